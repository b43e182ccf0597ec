//! The service's HTTP interface: the gRPC calls as JSON, and the page that uses them.

mod calls;
mod errors;
mod openapi;
mod origin;
mod page;
mod solve_body;

use std::sync::Arc;

use axum::{
    Router,
    extract::DefaultBodyLimit,
    http::{HeaderValue, StatusCode, header},
    middleware,
    response::{IntoResponse, Response},
    routing::post,
};
use tower_http::{CompressionLevel, compression::CompressionLayer, decompression::RequestDecompressionLayer};

use self::errors::HttpError;
use super::{
    dispatcher::{Dispatcher, Work},
    renewal::Renewed,
    request_checks::{self, RequestChecks},
    security::Tokens,
};

const SOLVE: &str = "/v1/solve";
const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

/// All HTTP routes. The calls pass the token check and admission. The OpenAPI description and the page hold no secret,
/// and pass neither.
pub fn router(dispatcher: &Arc<Dispatcher>, tokens: Option<Renewed<Tokens>>, allowed_hosts: Vec<String>) -> Router {
    let message_size = dispatcher.capacity.message_size;
    let work_of = |path: &str| Some(if path == SOLVE { Work::Solve } else { Work::ShortCall });
    let checks = RequestChecks {
        dispatcher: dispatcher.clone(),
        tokens,
        work_of,
        refuse: |refusal| HttpError::from(refusal).into_response(),
    };
    let calls = Router::new()
        .route(SOLVE, post(calls::solve))
        .route("/v1/check", post(calls::check))
        .route("/v1/render", post(calls::render))
        .route("/v1/order", post(calls::order))
        .route("/v1/stock", post(calls::stock))
        .route_layer(RequestDecompressionLayer::new().pass_through_unaccepted(true))
        .route_layer(middleware::from_fn_with_state(checks, request_checks::pass))
        .layer(DefaultBodyLimit::max(message_size))
        .with_state(calls::Shared { dispatcher: dispatcher.clone(), message_size });
    calls
        .merge(page::router())
        .merge(openapi::router())
        .fallback(async || HttpError::plain(StatusCode::NOT_FOUND, "there is nothing at this path"))
        .method_not_allowed_fallback(async || {
            HttpError::plain(StatusCode::METHOD_NOT_ALLOWED, "this path does not take this method")
        })
        .layer(middleware::from_fn_with_state(Arc::from(allowed_hosts), origin::guard))
        .layer(CompressionLayer::new().quality(CompressionLevel::Fastest))
        .layer(middleware::map_response(async |response| with_security_headers(response)))
}

/// `response` with the security headers that every response carries.
fn with_security_headers(mut response: Response) -> Response {
    let headers = [
        (header::CONTENT_SECURITY_POLICY, CONTENT_SECURITY_POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "no-store"),
    ];
    response.headers_mut().extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}
