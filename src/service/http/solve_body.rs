//! The responses of a solve as an HTTP body.

use std::{
    convert::Infallible,
    pin::Pin,
    task::{Context, Poll, ready},
    vec,
};

use axum::body::Body;
use bytes::Bytes;
use tokio_stream::{Stream, StreamExt};

use super::errors::HttpError;
use crate::service::{
    mailbox::{Update, Updates},
    refusal::Refusal,
    worker::json_line,
};

/// A heartbeat in front of a single JSON value, which every parser skips as white space.
const WHITE_SPACE: &[u8] = b" ";

/// One line for each response.
pub fn lines(updates: Updates) -> Body {
    Body::from_stream(Parts { updates, encode: Update::into_json, ready: Vec::new().into_iter() })
}

/// The last response alone. If the first heartbeat is due before it, the body begins with a space for each heartbeat.
pub async fn last_alone(updates: Updates) -> Result<Body, Refusal> {
    let mut updates = updates.only_the_last();
    let first = updates.next().await.ok_or(Refusal::Internal)??;
    if first.is_last() {
        return Ok(first.into_json().concat().into());
    }
    let encode = |update: Update| if update.is_last() { update.into_json() } else { vec![WHITE_SPACE.into()] };
    Ok(Body::from_stream(Parts { updates, encode, ready: encode(first).into_iter() }))
}

/// The parts of each response in turn, so that no packing is copied.
struct Parts {
    updates: Updates,
    encode: fn(Update) -> Vec<Bytes>,
    ready: vec::IntoIter<Bytes>,
}

impl Stream for Parts {
    type Item = Result<Bytes, Infallible>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        if self.ready.as_slice().is_empty() {
            let parts = match ready!(Pin::new(&mut self.updates).poll_next(context)) {
                Some(Ok(update)) => (self.encode)(update),
                Some(Err(refusal)) => vec![json_line(&HttpError::from(refusal).body()).into()],
                None => Vec::new(),
            };
            self.ready = parts.into_iter();
        }
        Poll::Ready(self.ready.next().map(Ok))
    }
}
