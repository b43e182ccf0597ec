//! `roundel serve`. Every flag has an environment variable.

use std::{
    net::SocketAddr,
    num::NonZeroUsize,
    ops::RangeInclusive,
    path::{Path, PathBuf},
    process::ExitCode,
    time::Duration,
};

use bytesize::ByteSize;
use clap::builder::RangedU64ValueParser;

use super::{failure::Failure, options::parse_duration};
use crate::{
    Limits,
    service::{Capacity, Launcher, Machine, Settings, StartError, TlsFiles, serve, serve_call},
};

/// Core count from which each solve gets two threads by default.
const CORES_FOR_TWO_THREADS: usize = 4;
const LEAST_QUEUE: usize = 4;
const HEARTBEATS: RangeInclusive<Duration> = Duration::from_millis(10)..=Duration::from_secs(3_600);
/// The async workers only move bytes, so a few serve any machine.
const MOST_ASYNC_WORKERS: usize = 4;

#[derive(clap::Args)]
pub struct Arguments {
    /// Where to serve gRPC
    #[arg(long, env = "ROUNDEL_LISTEN", default_value = "127.0.0.1:50051", value_name = "ADDRESS")]
    listen: SocketAddr,
    /// Where to serve JSON over HTTP, and the page
    #[arg(long, env = "ROUNDEL_HTTP_LISTEN", value_name = "ADDRESS")]
    http_listen: Option<SocketAddr>,
    /// A host name under which a proxy serves the HTTP port; repeat it or use commas
    #[arg(long, env = "ROUNDEL_HTTP_ALLOWED_HOST", value_delimiter = ',', value_name = "NAME")]
    http_allowed_host: Vec<String>,
    /// Where to serve health and metrics, in plaintext and without a token
    #[arg(long, env = "ROUNDEL_ADMIN_LISTEN", value_name = "ADDRESS")]
    admin_listen: Option<SocketAddr>,
    /// After SIGTERM, how long running solves may go on
    #[arg(long, env = "ROUNDEL_DRAIN_TIME", default_value = "20s", value_parser = parse_duration, value_name = "DURATION")]
    drain_time: Duration,
    /// The most time between two messages of a solve; keep it below the idle timeout of any proxy
    #[arg(long, env = "ROUNDEL_HEARTBEAT", default_value = "10s", value_parser = parse_heartbeat, value_name = "DURATION")]
    heartbeat: Duration,
    /// error, warn, info or debug
    #[arg(long, env = "ROUNDEL_LOG_LEVEL", default_value = "info", value_name = "LEVEL")]
    log_level: tracing::Level,
    /// Send traces to this OTLP gRPC collector [default: as the standard OTEL_ variables say]
    #[arg(long, env = "ROUNDEL_OTLP_ENDPOINT", value_name = "URL", hide_env_values = true)]
    otlp_endpoint: Option<String>,
    #[command(flatten)]
    security: SecurityFlags,
    #[command(flatten)]
    capacity: CapacityFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Security")]
struct SecurityFlags {
    /// Serve TLS with this certificate chain, in PEM
    #[arg(long, env = "ROUNDEL_TLS_CERT", requires = "tls_key", value_name = "FILE")]
    tls_cert: Option<PathBuf>,
    /// The certificate's private key, in PEM
    #[arg(long, env = "ROUNDEL_TLS_KEY", requires = "tls_cert", value_name = "FILE")]
    tls_key: Option<PathBuf>,
    /// Require client certificates signed by this authority, in PEM
    #[arg(long, env = "ROUNDEL_TLS_CLIENT_CA", requires = "tls_cert", value_name = "FILE")]
    tls_client_ca: Option<PathBuf>,
    /// Require one of the bearer tokens in this file, one a line
    #[arg(long, env = "ROUNDEL_TOKEN_FILE", value_name = "FILE")]
    token_file: Option<PathBuf>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Capacity")]
struct CapacityFlags {
    /// Solves that run at once [default: as many as the cgroup's cores and memory allow]
    #[arg(long, env = "ROUNDEL_MAX_SOLVES", value_parser = count(1), value_name = "N")]
    max_solves: Option<usize>,
    /// Threads for each solve [default: 1, or 2 from four cores up]
    #[arg(long, env = "ROUNDEL_THREADS_PER_SOLVE", value_name = "N")]
    threads_per_solve: Option<NonZeroUsize>,
    /// The memory that each solve is planned to need
    #[arg(long, env = "ROUNDEL_MEMORY_PER_SOLVE", default_value = "1GiB", value_name = "SIZE")]
    memory_per_solve: ByteSize,
    /// The most memory for one call, without HiGHS [default: an equal share, and at least --memory-per-solve]
    #[arg(long, env = "ROUNDEL_CALL_MEMORY", value_name = "SIZE")]
    call_memory: Option<ByteSize>,
    /// The most memory for finished results that their callers have not read
    #[arg(long, env = "ROUNDEL_UNREAD_MEMORY", default_value = "256MiB", value_name = "SIZE")]
    unread_memory: ByteSize,
    /// Address space for each HiGHS worker [default: a share of the memory that the server does not keep, up to 4GiB]
    #[arg(long, env = "ROUNDEL_WORKER_MEMORY", value_name = "SIZE")]
    worker_memory: Option<ByteSize>,
    /// Solves that may wait for a slot [default: twice --max-solves, and at least 4]
    #[arg(long, env = "ROUNDEL_QUEUE_LENGTH", value_parser = count(0), value_name = "N")]
    queue_length: Option<usize>,
    /// How long one may wait
    #[arg(long, env = "ROUNDEL_QUEUE_TIME", default_value = "2s", value_parser = parse_duration, value_name = "DURATION")]
    queue_time: Duration,
    /// Open connections on each port
    #[arg(long, env = "ROUNDEL_MAX_CONNECTIONS", default_value_t = 900, value_parser = count(1), value_name = "N")]
    max_connections: usize,
    /// The age at which a connection takes no new calls, so that clients spread over new replicas
    #[arg(long, env = "ROUNDEL_MAX_CONNECTION_AGE", default_value = "5m", value_parser = parse_duration, value_name = "DURATION")]
    max_connection_age: Duration,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits on a request")]
struct LimitFlags {
    /// Its encoded size
    #[arg(long, env = "ROUNDEL_MAX_MESSAGE_SIZE", default_value = "64MiB", value_name = "SIZE")]
    max_message_size: ByteSize,
    /// The size of a file that it asks for, and of its packing as JSON
    #[arg(long, env = "ROUNDEL_MAX_OUTPUT_SIZE", default_value = "256MiB", value_name = "SIZE")]
    max_output_size: ByteSize,
    /// Item types; items that differ only in id and counts are one, and 25 times as many may be listed
    #[arg(long, env = "ROUNDEL_MAX_ITEM_TYPES", default_value_t = Limits::default().item_types, value_name = "N")]
    max_item_types: usize,
    /// Container types
    #[arg(long, env = "ROUNDEL_MAX_CONTAINER_TYPES", default_value_t = Limits::default().container_types, value_name = "N")]
    max_container_types: usize,
    /// Items that a packing holds or could come to hold
    #[arg(long, env = "ROUNDEL_MAX_PLACEMENTS", default_value_t = Limits::default().placements, value_parser = count(1), value_name = "N")]
    max_placements: usize,
    /// Polygon corners, over all shapes
    #[arg(long, env = "ROUNDEL_MAX_POLYGON_POINTS", default_value_t = Limits::default().polygon_points, value_name = "N")]
    max_polygon_points: usize,
    /// Keep-outs, and zones
    #[arg(long, env = "ROUNDEL_MAX_KEEP_OUTS", default_value_t = Limits::default().keep_outs, value_name = "N")]
    max_keep_outs: usize,
    /// Grid nodes times item types
    #[arg(long, env = "ROUNDEL_MAX_GRID_SIZE", default_value_t = Limits::default().grid_size, value_parser = count(1), value_name = "N")]
    max_grid_size: usize,
    /// Coefficients in the exact backend's model
    #[arg(long, env = "ROUNDEL_MAX_MODEL_SIZE", default_value_t = Limits::default().model_size, value_name = "N")]
    max_model_size: usize,
    /// Its time limit
    #[arg(long, env = "ROUNDEL_MAX_TIME_LIMIT", default_value = "1h", value_parser = parse_duration, value_name = "DURATION")]
    max_time_limit: Duration,
    /// The time to check, render or read it, or to validate a solve
    #[arg(long, env = "ROUNDEL_MAX_SHORT_CALL_TIME", default_value = "30s", value_parser = parse_duration, value_name = "DURATION")]
    max_short_call_time: Duration,
}

/// Parses a count from `least` up to `i32::MAX`, which fits every counter that the flags size.
fn count(least: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least..=i32::MAX as u64)
}

fn parse_heartbeat(text: &str) -> Result<Duration, String> {
    let heartbeat = parse_duration(text)?;
    if HEARTBEATS.contains(&heartbeat) { Ok(heartbeat) } else { Err("must be from 10ms to 1h".into()) }
}

fn bytes(size: ByteSize) -> usize {
    usize::try_from(size.as_u64()).unwrap_or(usize::MAX)
}

pub fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    let machine = Machine::detect();
    let settings = arguments.settings(machine)?;
    let mut builder = tokio::runtime::Builder::new_multi_thread();
    let runtime =
        builder.worker_threads(machine.cores.min(MOST_ASYNC_WORKERS)).enable_all().build().map_err(Failure::other)?;
    let served = runtime.block_on(serve(settings));
    runtime.shutdown_background();
    served.map(|()| ExitCode::SUCCESS).map_err(Failure::from)
}

/// The path by which a server starts its workers. On Linux the path still names the running version after an upgrade
/// has replaced the file.
fn own_program() -> Result<PathBuf, Failure> {
    let running = Path::new("/proc/self/exe");
    if running.exists() { Ok(running.into()) } else { std::env::current_exe().map_err(Failure::other) }
}

/// Serves one call, as a child process of the server.
pub fn run_call_worker(memory: u64) -> Result<ExitCode, Failure> {
    serve_call(own_program()?, memory).map(|()| ExitCode::SUCCESS).map_err(Failure::other)
}

impl From<StartError> for Failure {
    fn from(error: StartError) -> Self {
        if matches!(error, StartError::File { .. }) { Self::Input(error.to_string()) } else { Self::other(error) }
    }
}

impl Arguments {
    fn settings(self, machine: Machine) -> Result<Settings, Failure> {
        let Self { security, capacity, limits, .. } = self;
        let usual_threads = NonZeroUsize::MIN.saturating_add(usize::from(machine.cores >= CORES_FOR_TWO_THREADS));
        let threads = capacity.threads_per_solve.unwrap_or(usual_threads);
        let solves = capacity.max_solves.unwrap_or(machine.solves(threads.get(), capacity.memory_per_solve.as_u64()));
        let share = machine.worker_memory(solves.saturating_mul(threads.get()));
        let request_limits = Limits {
            item_types: limits.max_item_types,
            container_types: limits.max_container_types,
            placements: limits.max_placements,
            polygon_points: limits.max_polygon_points,
            keep_outs: limits.max_keep_outs,
            grid_size: limits.max_grid_size,
            model_size: limits.max_model_size,
            output_size: bytes(limits.max_output_size),
            time_limit: limits.max_time_limit,
            worker_memory: capacity
                .worker_memory
                .map_or(share.min(Limits::default().worker_memory), |size| size.as_u64()),
        };
        let usual_memory = machine.call_memory(solves, capacity.memory_per_solve.as_u64());
        let launcher = Launcher {
            program: own_program()?,
            limits: request_limits,
            threads,
            memory: capacity.call_memory.map_or(usual_memory, |size| size.as_u64()),
            log_level: self.log_level,
        };
        let identity = security.tls_cert.zip(security.tls_key);
        Ok(Settings {
            listen: self.listen,
            http_listen: self.http_listen,
            http_allowed_hosts: self.http_allowed_host,
            admin_listen: self.admin_listen,
            tls: identity.map(|(certificate, key)| TlsFiles {
                certificate,
                key,
                client_authority: security.tls_client_ca,
            }),
            token_file: security.token_file,
            launcher,
            capacity: Capacity {
                solves,
                queue_length: capacity.queue_length.unwrap_or(LEAST_QUEUE.max(2 * solves)),
                queue_time: capacity.queue_time,
                message_size: bytes(limits.max_message_size),
                short_call_time: limits.max_short_call_time,
                unread_size: bytes(capacity.unread_memory),
                heartbeat: self.heartbeat,
                connections: capacity.max_connections,
                connection_age: capacity.max_connection_age,
            },
            drain_time: self.drain_time,
            otlp_endpoint: self.otlp_endpoint,
        })
    }
}

#[cfg(test)]
mod tests {
    use clap::{Args, Command};

    #[test]
    fn every_flag_has_the_variable_of_its_name() {
        for flag in super::Arguments::augment_args(Command::new("serve")).get_arguments() {
            let expected = format!("ROUNDEL_{}", flag.get_long().unwrap().replace('-', "_").to_uppercase());
            assert_eq!(flag.get_env().and_then(|name| name.to_str()), Some(&*expected));
        }
    }
}
