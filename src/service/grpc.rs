//! The gRPC face of the service.

use std::{
    pin::Pin,
    time::{Duration, Instant},
};

use tokio_stream::{Stream, StreamExt};
use tonic::{Request, Response, Status};

use super::desk::Desk;
use crate::formats::v1;

/// The generated client and server.
#[allow(clippy::all, reason = "generated code")]
pub mod stubs {
    include!(concat!(env!("OUT_DIR"), "/stubs/roundel.v1.rs"));
}

/// The search ends this long before a call's deadline, so that the last message arrives in time.
fn deadline_margin(timeout: Duration) -> Duration {
    (timeout / 10).clamp(Duration::from_millis(60), Duration::from_millis(500)).min(timeout / 2)
}

/// Reads a `grpc-timeout` header, which tonic stops applying once a stream has begun.
fn parse_timeout(header: &str) -> Option<Duration> {
    let (number, unit) = header.split_at_checked(header.len().checked_sub(1)?)?;
    let units = [
        ("H", 3_600_000_000_000),
        ("M", 60_000_000_000),
        ("S", 1_000_000_000),
        ("m", 1_000_000),
        ("u", 1_000),
        ("n", 1),
    ];
    let (_, nanoseconds) = units.into_iter().find(|&(name, _)| name == unit)?;
    Duration::from_nanos(nanoseconds).checked_mul(number.parse().ok()?)
}

#[tonic::async_trait]
impl stubs::packing_service_server::PackingService for Desk {
    type SolveStream = Pin<Box<dyn Stream<Item = Result<v1::SolveResponse, Status>> + Send>>;

    async fn solve(&self, request: Request<v1::SolveRequest>) -> Result<Response<Self::SolveStream>, Status> {
        let timeout = request.metadata().get("grpc-timeout").and_then(|header| parse_timeout(header.to_str().ok()?));
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout - deadline_margin(timeout)));
        let updates = Desk::solve(self, request.into_inner(), deadline).await?;
        Ok(Response::new(Box::pin(updates.map(|update| update.map_err(Status::from)))))
    }

    async fn check(&self, request: Request<v1::CheckRequest>) -> Result<Response<v1::CheckResponse>, Status> {
        Ok(Response::new(self.answer(move |solver| solver.check(request.get_ref())).await?))
    }

    async fn render(&self, request: Request<v1::RenderRequest>) -> Result<Response<v1::RenderResponse>, Status> {
        Ok(Response::new(self.answer(move |solver| solver.render(request.get_ref())).await?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn timeouts_are_read_in_every_unit() {
        assert_eq!(parse_timeout("2H"), Some(Duration::from_secs(7_200)));
        assert_eq!(parse_timeout("1500m"), Some(Duration::from_millis(1_500)));
        assert_eq!(parse_timeout("99999999n"), Some(Duration::from_nanos(99_999_999)));
        assert_eq!(["", "S", "5", "5é", "-1S"].map(parse_timeout), [None; 5]);
    }
}
