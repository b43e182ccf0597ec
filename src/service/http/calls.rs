//! The handlers. Each decodes JSON, and goes through the same dispatcher as gRPC.

use std::{convert::Infallible, sync::Arc};

use axum::{
    body::Body,
    extract::{FromRequest, Query, Request},
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use bytes::Bytes;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::json;
use tokio_stream::StreamExt;

use super::errors::{HttpError, JSON};
use crate::{
    formats::{v1, wire::decode_json},
    model::InputError,
    service::{
        dispatcher::{Call, Dispatcher},
        refusal::Refusal,
    },
};

const JSON_LINES: &str = "application/x-ndjson";
/// A response with more placements than this takes too long to write on an async worker.
const MOST_PLACEMENTS_INLINE: usize = 2_000;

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
        // The header is gone if the body is being unpacked.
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
    /// A browser sends this type to another site only if that site agrees first, which this one never does.
    fn json(self) -> Result<Self, HttpError> {
        let refusal =
            || HttpError::plain(StatusCode::UNSUPPORTED_MEDIA_TYPE, "the Content-Type must be application/json");
        if self.is_json { Ok(self) } else { Err(refusal()) }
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

pub async fn solve(posted: Posted<SolveQuery>) -> Result<Response, HttpError> {
    let Posted { dispatcher, call, query, body, .. } = posted.json()?;
    let mut updates = dispatcher.solve(call, None, move |limits| decode_json(&body, limits)).await?;
    if query.stream.unwrap_or(true) {
        let lines = updates.map(|update| {
            Ok::<_, Infallible>(
                update
                    .map_or_else(|refusal| line(&HttpError::from(refusal).body()), |response| response_line(&response)),
            )
        });
        return Ok(([(header::CONTENT_TYPE, JSON_LINES)], Body::from_stream(lines)).into_response());
    }
    while let Some(response) = updates.next().await.transpose()? {
        if response.outcome.is_some() {
            return Ok(json_response(response_line(&response)));
        }
    }
    Err(Refusal::Internal.into())
}

pub async fn check(posted: Posted<NoQuery>) -> Result<Response, HttpError> {
    let Posted { dispatcher, call, body, .. } = posted.json()?;
    let verdict = dispatcher.errand(call, move |solver| solver.check(&decode_json(&body, solver.limits())?)).await?;
    // Proto3 JSON leaves out a false, which is the one answer that a caller must not miss.
    let mut answer = json!(verdict);
    answer["valid"] = verdict.valid.into();
    Ok(json_response(line(&answer)))
}

pub async fn render(posted: Posted<RenderQuery>) -> Result<Response, HttpError> {
    let Posted { dispatcher, call, query, body, .. } = posted.json()?;
    let respond = dispatcher.errand(call, move |solver| {
        let file = solver.render(&decode_json(&body, solver.limits())?)?;
        Ok(if query.raw {
            ([(header::CONTENT_TYPE, file.media_type)], file.content).into_response()
        } else {
            json_response(line(&file))
        })
    });
    Ok(respond.await?)
}

pub fn json_response(body: Vec<u8>) -> Response {
    ([(header::CONTENT_TYPE, JSON)], body).into_response()
}

fn response_line(response: &v1::SolveResponse) -> Vec<u8> {
    let placements: usize =
        response.packing.iter().flat_map(|packing| &packing.layouts).map(|layout| layout.placements.len()).sum();
    if placements > MOST_PLACEMENTS_INLINE { tokio::task::block_in_place(|| line(response)) } else { line(response) }
}

pub fn line(message: &impl Serialize) -> Vec<u8> {
    // Only a map with keys that are not strings could fail, and no message has one.
    let mut bytes = serde_json::to_vec(message).unwrap_or_default();
    bytes.push(b'\n');
    bytes
}
