//! Keeps the server within the limit on open files, so that many connections on one port cannot lock out the health
//! probes.

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

/// Files reserved for the listeners, the runtime, the log, the trace exporter and the files that are read.
const BASIC_FILES: usize = 48;
/// Files for one worker: its socket and its standard error, and three more while it starts.
const FILES_PER_WORKER: usize = 5;

/// Raises the limit as far as `wanted` connections on each of `ports` need, and returns the number of connections that
/// each port can have.
pub fn connections_per_port(wanted: usize, ports: usize, workers: usize) -> usize {
    let reserved = BASIC_FILES + FILES_PER_WORKER * workers;
    let limit = raise_limit((reserved + wanted * ports) as u64);
    let allowed = (usize::try_from(limit).unwrap_or(usize::MAX).saturating_sub(reserved) / ports).max(1);
    if allowed < wanted {
        tracing::warn!(
            limit,
            allowed,
            "the limit on open files allows fewer connections on each port than --max-connections"
        );
    }
    allowed.min(wanted)
}

/// Raises the soft limit on open files toward `needed`, and returns the limit that is then in force.
fn raise_limit(needed: u64) -> u64 {
    let Rlimit { current, maximum } = getrlimit(Resource::Nofile);
    let current = current.unwrap_or(u64::MAX);
    let raised = needed.min(maximum.unwrap_or(u64::MAX));
    if raised > current && setrlimit(Resource::Nofile, Rlimit { current: Some(raised), maximum }).is_ok() {
        raised
    } else {
        current
    }
}
