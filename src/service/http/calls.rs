//! The handlers. Each takes in a request's bytes, and passes them to the dispatcher that gRPC uses too.

use std::sync::Arc;

use axum::{
    extract::{FromRequest, Query, Request},
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use bytes::Bytes;
use serde::{Deserialize, de::DeserializeOwned};

use super::{
    errors::{HttpError, JSON},
    solve_body::{last_alone, lines},
};
use crate::{
    formats::import::Contents,
    model::InputError,
    service::{
        call::Call,
        dispatcher::Dispatcher,
        refusal::Refusal,
        worker::{Encoding, Method},
    },
};

const JSON_LINES: &str = "application/x-ndjson";
/// With the value `no`, this header keeps nginx from holding back a stream's lines.
const PROXY_BUFFERING: &str = "x-accel-buffering";

#[derive(Clone)]
pub struct Shared {
    pub dispatcher: Arc<Dispatcher>,
    pub message_size: usize,
}

/// An admitted request with its query `Q` and its whole body.
pub struct Posted<Q> {
    pub dispatcher: Arc<Dispatcher>,
    pub call: Call,
    pub query: Q,
    pub body: Bytes,
    is_json: bool,
}

impl<Q: DeserializeOwned + Send> FromRequest<Shared> for Posted<Q> {
    type Rejection = HttpError;

    async fn from_request(mut request: Request, shared: &Shared) -> Result<Self, HttpError> {
        let call = request.extensions_mut().remove().ok_or(Refusal::Internal)?;
        let Query(query) = Query::try_from_uri(request.uri())
            .map_err(|error| Refusal::from(InputError::new("(query)", error.body_text())))?;
        let headers = request.headers().clone();
        let text = |name| headers.get(name).and_then(|value| value.to_str().ok()).unwrap_or_default();
        let is_json =
            text(header::CONTENT_TYPE).split(';').next().is_some_and(|kind| kind.trim().eq_ignore_ascii_case(JSON));
        // The decompression layer removes the header of an encoding that it supports.
        if !["", "identity"].contains(&text(header::CONTENT_ENCODING)) {
            return Err(HttpError::plain(
                StatusCode::UNSUPPORTED_MEDIA_TYPE,
                "the Content-Encoding must be gzip, or none",
            ));
        }
        let too_large = || {
            let message = format!("the request is past the message size limit of {} bytes", shared.message_size);
            HttpError::plain(StatusCode::PAYLOAD_TOO_LARGE, message)
        };
        if text(header::CONTENT_LENGTH).parse().is_ok_and(|length: usize| length > shared.message_size) {
            return Err(too_large());
        }
        let body = Bytes::from_request(request, shared).await.map_err(|error| match error.status() {
            StatusCode::PAYLOAD_TOO_LARGE => too_large(),
            status => HttpError::plain(status, error.body_text()),
        })?;
        Ok(Self { dispatcher: shared.dispatcher.clone(), call, query, body, is_json })
    }
}

impl<Q> Posted<Q> {
    /// Refuses a body that is not declared as JSON. A browser sends JSON to another site only after a CORS preflight,
    /// which this server never grants.
    fn json(self) -> Result<Self, HttpError> {
        let refusal =
            || HttpError::plain(StatusCode::UNSUPPORTED_MEDIA_TYPE, "the Content-Type must be application/json");
        if self.is_json { Ok(self) } else { Err(refusal()) }
    }

    async fn answer(self, method: Method) -> Result<Response, HttpError> {
        let answer = self.dispatcher.short_call(self.call, self.body, method).await?;
        Ok(([(header::CONTENT_TYPE, answer.media_type)], answer.content).into_response())
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NoQuery {}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SolveQuery {
    stream: Option<bool>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RenderQuery {
    /// Whether to answer with the file itself.
    #[serde(default)]
    raw: bool,
}

/// The query of a file to read, as pairs, since `column` may be given many times.
type ReadQuery = Vec<(String, String)>;

pub async fn solve(posted: Posted<SolveQuery>) -> Result<Response, HttpError> {
    let Posted { dispatcher, call, query, body, .. } = posted.json()?;
    let updates = dispatcher.solve(call, body, Encoding::Json, None).await?;
    let (media_type, body) =
        if query.stream.unwrap_or(true) { (JSON_LINES, lines(updates)) } else { (JSON, last_alone(updates).await?) };
    Ok(([(header::CONTENT_TYPE.as_str(), media_type), (PROXY_BUFFERING, "no")], body).into_response())
}

pub async fn check(posted: Posted<NoQuery>) -> Result<Response, HttpError> {
    posted.json()?.answer(Method::Check(Encoding::Json)).await
}

pub async fn render(posted: Posted<RenderQuery>) -> Result<Response, HttpError> {
    let method = if posted.query.raw { Method::RenderFile } else { Method::Render(Encoding::Json) };
    posted.json()?.answer(method).await
}

pub async fn order(posted: Posted<ReadQuery>) -> Result<Response, HttpError> {
    let method = Method::ReadFile { contents: Contents::Items, options: posted.query.clone() };
    posted.answer(method).await
}

pub async fn stock(posted: Posted<ReadQuery>) -> Result<Response, HttpError> {
    let method = Method::ReadFile { contents: Contents::Stock, options: posted.query.clone() };
    posted.answer(method).await
}
