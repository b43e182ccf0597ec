//! The middleware that runs before a request's body is read. It gives the call an id, checks its token and admits it.

use std::{sync::Arc, time::Instant};

use axum::{
    extract::{Request, State},
    http::HeaderValue,
    middleware::Next,
    response::Response,
};
use tokio_util::sync::CancellationToken;
use tracing::Instrument;

use super::{
    Capacity,
    call::Call,
    dispatcher::{Dispatcher, Work},
    refusal::Refusal,
    renewal::Renewed,
    security::Tokens,
    telemetry::continue_trace,
    upload::UPLOAD_TIME,
};

const REQUEST_ID: &str = "x-request-id";
/// The response header with the number of solves that the replica runs at once.
pub const SOLVE_SLOTS: &str = "roundel-solve-slots";
/// The response header with the most seconds between two messages of a stream.
pub const HEARTBEAT_SECONDS: &str = "roundel-heartbeat-seconds";
const LONGEST_REQUEST_ID: usize = 128;
const LONGEST_LOGGED_PATH: usize = 100;

/// The state of [`pass`] for one transport.
#[derive(Clone)]
pub struct RequestChecks {
    pub dispatcher: Arc<Dispatcher>,
    pub tokens: Option<Renewed<Tokens>>,
    /// What kind of work a path asks for. A path that asks for none, such as reflection, needs a token but no ticket.
    pub work_of: fn(&str) -> Option<Work>,
    /// Turns a refusal into the transport's response.
    pub refuse: fn(Refusal) -> Response,
}

/// The middleware. It hands an admitted request on with its [`Call`].
pub async fn pass(State(checks): State<RequestChecks>, request: Request, next: Next) -> Response {
    let is_plain = |id: &&str| {
        (1..=LONGEST_REQUEST_ID).contains(&id.len())
            && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.:".contains(&byte))
    };
    let given = request.headers().get(REQUEST_ID).and_then(|id| id.to_str().ok()).filter(is_plain);
    let request_id = given.map_or_else(|| uuid::Uuid::new_v4().to_string(), String::from);
    let path = request.uri().path();
    let path = path[..path.floor_char_boundary(LONGEST_LOGGED_PATH)].to_owned();
    // The span has error level, so that every log line carries the id at any log level.
    let span = tracing::error_span!("call", request_id, path, otel.kind = "server");
    continue_trace(&span, request.headers());

    let answered = async {
        let admitted = admit(&checks, request, next, &request_id, path).await;
        admitted.unwrap_or_else(|refusal| (checks.refuse)(checks.dispatcher.record_refusal(refusal)))
    };
    let mut response = answered.instrument(span).await;
    response
        .headers_mut()
        .extend(HeaderValue::try_from(request_id).ok().map(|id| (axum::http::HeaderName::from_static(REQUEST_ID), id)));
    response
}

async fn admit(
    checks: &RequestChecks,
    mut request: Request,
    next: Next,
    request_id: &str,
    path: String,
) -> Result<Response, Refusal> {
    if checks.tokens.as_ref().is_some_and(|tokens| !tokens.current().admit(request.headers())) {
        return Err(Refusal::Unauthenticated);
    }
    let capacity = &checks.dispatcher.capacity;
    let Some(work) = (checks.work_of)(request.uri().path()) else {
        return Ok(with_capacity_headers(capacity, next.run(request).await));
    };
    let ticket = checks.dispatcher.ticket(work)?;
    let delivery = checks.dispatcher.backlog.open();
    let received = CancellationToken::new();
    request.extensions_mut().insert(Call {
        arrived: Instant::now(),
        request_id: request_id.into(),
        path,
        ticket,
        delivery: delivery.clone(),
        received: received.clone(),
    });
    // A call holds its place in the queue while its request arrives, but only for the upload time.
    tokio::select! {
        response = next.run(request) => Ok(with_capacity_headers(capacity, delivery.carry(response))),
        Err(_) = tokio::time::timeout(UPLOAD_TIME, received.cancelled()) => Err(Refusal::SlowUpload),
    }
}

/// `response` with the headers that let a client fill the replica, and tell a quiet stream from a dead one.
fn with_capacity_headers(capacity: &Capacity, mut response: Response) -> Response {
    let headers = response.headers_mut();
    headers.insert(SOLVE_SLOTS, capacity.solves.into());
    headers.insert(HEARTBEAT_SECONDS, (capacity.heartbeat.as_secs_f64().ceil() as u64).into());
    response
}
