//! Solves on a server.

use tonic::Code;

use super::{failure::Failure, progress::Progress};
use crate::{formats::v1, service::stubs::packing_service_client::PackingServiceClient};

#[derive(clap::Args)]
#[command(next_help_heading = "Server")]
pub struct RemoteFlags {
    /// Solve on this server, such as http://127.0.0.1:50051
    #[arg(long, value_name = "URL")]
    server: Option<String>,
}

impl RemoteFlags {
    pub fn is_given(&self) -> bool {
        self.server.is_some()
    }

    pub async fn solve(
        &self,
        request: &v1::SolveRequest,
        progress: &Progress,
        interrupt: impl Future<Output = ()>,
    ) -> Result<v1::SolveResponse, Failure> {
        let refused = |status: tonic::Status| match status.code() {
            Code::InvalidArgument | Code::Unimplemented => Failure::Input(status.message().into()),
            _ => Failure::other(status.message()),
        };
        let client =
            PackingServiceClient::connect(self.server.clone().unwrap_or_default()).await.map_err(Failure::other)?;
        let mut stream =
            client.max_decoding_message_size(usize::MAX).solve(request.clone()).await.map_err(refused)?.into_inner();
        let mut latest = v1::SolveResponse::default();
        tokio::pin!(interrupt);
        while latest.outcome.is_none() {
            tokio::select! {
                message = stream.message() => {
                    let response = message.map_err(refused)?.ok_or_else(|| Failure::other("the stream ended early"))?;
                    progress.show(&response);
                    latest = v1::SolveResponse { packing: response.packing.or(latest.packing), ..response };
                }
                () = &mut interrupt => {
                    let status = if latest.packing.is_some() { v1::Status::Feasible } else { v1::Status::NoSolutionFound };
                    latest.outcome = Some(v1::Outcome { status: status.into(), stop: v1::Stop::Cancelled.into(), detail: String::new() });
                }
            }
        }
        Ok(latest)
    }
}
