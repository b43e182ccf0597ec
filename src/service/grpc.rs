//! The service's gRPC interface.

use std::{pin::Pin, sync::Arc, time::Duration};

use axum::{Router, middleware};
use bytes::{Buf, BufMut, Bytes};
use tokio_stream::{Stream, StreamExt};
use tonic::{
    Request, Response, Status,
    codec::{Codec, CompressionEncoding::Gzip, DecodeBuf, Decoder, EncodeBuf, Encoder},
    service::Routes,
};

use self::stubs::packing_service_server::{PackingService, PackingServiceServer};
use super::{
    StartError,
    call::Call,
    dispatcher::{Dispatcher, Work},
    refusal::Refusal,
    renewal::Renewed,
    request_checks::{self, RequestChecks},
    security::Tokens,
    worker::{Encoding::Protobuf, Method},
};
use crate::formats::descriptors::DESCRIPTORS;

#[allow(clippy::all, reason = "generated code")]
mod stubs {
    include!(concat!(env!("OUT_DIR"), "/server/roundel.v1.rs"));
}

pub use stubs::packing_service_server::SERVICE_NAME;

/// Adds the packing service and reflection to `routes`, all behind the token check and admission.
pub fn router(
    routes: Routes,
    dispatcher: &Arc<Dispatcher>,
    tokens: Option<Renewed<Tokens>>,
) -> Result<Router, StartError> {
    let reflection = || {
        let builder = tonic_reflection::server::Builder::configure().register_encoded_file_descriptor_set(DESCRIPTORS);
        builder.register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    let packing = PackingServiceServer::new(Service(dispatcher.clone()))
        .max_decoding_message_size(dispatcher.capacity.message_size);
    let routes = routes
        .add_service(packing.accept_compressed(Gzip).send_compressed(Gzip))
        .add_service(reflection().build_v1().map_err(StartError::other)?.accept_compressed(Gzip))
        .add_service(reflection().build_v1alpha().map_err(StartError::other)?.accept_compressed(Gzip));
    let work_of = |path: &str| match path.strip_prefix('/')?.strip_prefix(SERVICE_NAME)? {
        "/Solve" => Some(Work::Solve),
        _ => Some(Work::ShortCall),
    };
    let checks = RequestChecks {
        dispatcher: dispatcher.clone(),
        tokens,
        work_of,
        refuse: |refusal| Status::from(refusal).into_http(),
    };
    let router = routes.into_axum_router().layer(middleware::map_request(compress_only_if_request_is));
    Ok(router.layer(middleware::from_fn_with_state(checks, request_checks::pass)))
}

/// Most clients accept gzip without wanting it, so a response is compressed only if its request was.
async fn compress_only_if_request_is(mut request: axum::extract::Request) -> axum::extract::Request {
    if request.headers().get("grpc-encoding").is_none_or(|encoding| encoding == "identity") {
        request.headers_mut().remove("grpc-accept-encoding");
    }
    request
}

struct Service(Arc<Dispatcher>);

impl Service {
    async fn answer(&self, request: Request<Bytes>, method: Method) -> Result<Response<Encoded>, Status> {
        let (call, bytes) = open(request)?;
        Ok(Response::new(Encoded(vec![self.0.short_call(call, bytes, method).await?.content])))
    }
}

#[tonic::async_trait]
impl PackingService for Service {
    type SolveStream = Pin<Box<dyn Stream<Item = Result<Encoded, Status>> + Send>>;

    async fn solve(&self, request: Request<Bytes>) -> Result<Response<Self::SolveStream>, Status> {
        let timeout = request.metadata().get("grpc-timeout").and_then(|header| parse_timeout(header.to_str().ok()?));
        let (call, bytes) = open(request)?;
        let updates = self.0.solve(call, bytes, Protobuf, timeout.map(search_time)).await?;
        Ok(Response::new(Box::pin(updates.map(|update| Ok(Encoded(update?.into_protobuf()))))))
    }

    async fn check(&self, request: Request<Bytes>) -> Result<Response<Encoded>, Status> {
        self.answer(request, Method::Check(Protobuf)).await
    }

    async fn render(&self, request: Request<Bytes>) -> Result<Response<Encoded>, Status> {
        self.answer(request, Method::Render(Protobuf)).await
    }

    async fn read(&self, request: Request<Bytes>) -> Result<Response<Encoded>, Status> {
        self.answer(request, Method::Read).await
    }
}

/// Splits `request` into the [`Call`] that admission attached to it, and its encoded message.
fn open(mut request: Request<Bytes>) -> Result<(Call, Bytes), Refusal> {
    Ok((request.extensions_mut().remove().ok_or(Refusal::Internal)?, request.into_inner()))
}

/// How long a search may take for its last message to arrive within the call's `timeout`.
fn search_time(timeout: Duration) -> Duration {
    const MARGIN: std::ops::Range<Duration> = Duration::from_millis(60)..Duration::from_millis(500);
    timeout - (timeout / 10).clamp(MARGIN.start, MARGIN.end).min(timeout / 2)
}

/// Reads a `grpc-timeout` header, which tonic does not apply to a stream.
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

/// The parts of a message that a worker has encoded.
pub struct Encoded(Vec<Bytes>);

/// Leaves messages as bytes. Only workers decode and encode them.
#[derive(Default)]
pub struct BytesCodec;

impl Codec for BytesCodec {
    type Encode = Encoded;
    type Decode = Bytes;
    type Encoder = Self;
    type Decoder = Self;

    fn encoder(&mut self) -> Self {
        Self
    }

    fn decoder(&mut self) -> Self {
        Self
    }
}

impl Encoder for BytesCodec {
    type Item = Encoded;
    type Error = Status;

    fn encode(&mut self, message: Encoded, target: &mut EncodeBuf<'_>) -> Result<(), Status> {
        target.reserve(message.0.iter().map(Bytes::len).sum());
        message.0.into_iter().for_each(|part| target.put(part));
        Ok(())
    }
}

impl Decoder for BytesCodec {
    type Item = Bytes;
    type Error = Status;

    fn decode(&mut self, source: &mut DecodeBuf<'_>) -> Result<Option<Bytes>, Status> {
        Ok(Some(source.copy_to_bytes(source.remaining())))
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

    #[test]
    fn the_search_ends_before_the_deadline() {
        let allowed = |timeout: u64| search_time(Duration::from_millis(timeout)).as_millis();
        assert_eq!([100, 300, 2_000, 60_000].map(allowed), [50, 240, 1_800, 59_500]);
    }
}
