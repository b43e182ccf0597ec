//! gRPC and HTTP, admission, shutdown and telemetry. With `cli`, the only home of tokio and tonic.

mod desk;
mod grpc;
mod mailbox;
mod refusal;
mod server;

pub use grpc::stubs;
pub use server::{Settings, serve};
