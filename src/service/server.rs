//! Binds and serves.

use std::net::SocketAddr;

use tonic::transport::{Server, server::TcpIncoming};

use super::{desk::Desk, grpc::stubs::packing_service_server::PackingServiceServer};
use crate::Solver;

const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));
const LARGEST_MESSAGE: usize = 64 << 20;

pub struct Settings {
    pub listen: SocketAddr,
    pub solver: Solver,
}

/// Serves until the process is stopped.
pub async fn serve(settings: Settings) -> Result<(), Box<dyn std::error::Error>> {
    let incoming = TcpIncoming::bind(settings.listen)?.with_nodelay(Some(true));
    let (reporter, health) = tonic_health::server::health_reporter();
    reporter.set_serving::<PackingServiceServer<Desk>>().await;
    let reflection =
        || tonic_reflection::server::Builder::configure().register_encoded_file_descriptor_set(DESCRIPTORS);
    tracing::info!(port = "grpc", address = %incoming.local_addr()?, "listening");
    Server::builder()
        .add_service(health)
        .add_service(reflection().build_v1()?)
        .add_service(reflection().build_v1alpha()?)
        .add_service(
            PackingServiceServer::new(Desk { solver: settings.solver }).max_decoding_message_size(LARGEST_MESSAGE),
        )
        .serve_with_incoming(incoming)
        .await?;
    Ok(())
}
