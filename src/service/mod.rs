//! gRPC and HTTP, admission, shutdown and telemetry. With `cli`, the only home of tokio and tonic.

mod admin;
mod admission;
mod backlog;
mod call;
mod dispatcher;
mod grpc;
mod http;
mod listener;
mod machine;
mod mailbox;
mod metrics;
mod open_files;
mod otlp;
mod refusal;
mod relay;
mod renewal;
mod request_checks;
mod security;
mod server;
mod settings;
pub mod signals;
mod start_error;
mod telemetry;
mod upload;
mod worker;

pub use machine::Machine;
pub use request_checks::{HEARTBEAT_SECONDS, SOLVE_SLOTS};
pub use security::{TlsFiles, read_tokens};
pub use server::serve;
pub use settings::{Capacity, Settings};
pub use start_error::StartError;
pub use worker::{CALL_WORKER_COMMAND, Launcher, serve_call};
