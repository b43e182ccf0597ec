//! `roundel serve`.

use std::{net::SocketAddr, process::ExitCode};

use super::failure::Failure;
use crate::service::{Settings, serve};

#[derive(clap::Args)]
pub struct Arguments {
    /// Where to serve gRPC
    #[arg(long, env = "ROUNDEL_LISTEN", default_value = "127.0.0.1:50051", value_name = "ADDRESS")]
    listen: SocketAddr,
}

pub fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    tracing_subscriber::fmt().json().flatten_event(true).with_writer(std::io::stderr).init();
    let settings = Settings { listen: arguments.listen, solver: super::solver()? };
    tokio::runtime::Runtime::new().map_err(Failure::other)?.block_on(serve(settings)).map_err(Failure::other)?;
    Ok(ExitCode::SUCCESS)
}
