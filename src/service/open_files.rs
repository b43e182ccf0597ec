//! Keeps the server within the limit on open files, so that a crowd on one port cannot lock out the probes.

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

/// For the listeners, the runtime, the log, the trace exporter and the files that are read.
const BASIC_FILES: usize = 48;
/// A worker's socket and its standard error, and three more while it starts.
const FILES_PER_WORKER: usize = 5;

/// Raises the limit as far as `wanted` connections on each of `ports` need, and returns how many each can have.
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

/// Returns the limit that then holds.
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
