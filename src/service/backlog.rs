//! Bounds the memory that finished calls hold for callers that do not read.
//!
//! A response's body stays here, and goes to the connection a small copy at a time. So dropping it frees its memory,
//! whatever the connection does.

use std::{
    pin::Pin,
    sync::{Arc, Mutex, Weak},
    task::{Context, Poll, ready},
    time::Duration,
};

use axum::body::Body;
use bytes::Bytes;
use hyper::body::{Body as HttpBody, Frame, SizeHint};
use tokio::time::Instant;

use crate::search::lock;

/// The most bytes that a connection is given at once.
const CHUNK_SIZE: usize = 32 << 10;
/// A result counts as unread from this long after its call ended.
const READING_TIME: Duration = Duration::from_secs(1);

/// The responses that are on their way.
pub struct Backlog {
    most_bytes: usize,
    deliveries: Mutex<Vec<Weak<Mutex<State>>>>,
}

/// One call's response.
#[derive(Clone)]
pub struct Delivery(Arc<Mutex<State>>);

struct State {
    /// None before the response begins, and once it has been dropped.
    body: Option<Body>,
    /// What is left of the body's latest frame.
    rest: Bytes,
    last_read: Instant,
    /// When the call's work ended.
    finished: Option<Instant>,
    /// The bytes that the call then left in memory.
    size: usize,
}

/// What one sweep found.
#[derive(Debug, PartialEq, Eq)]
pub struct Sweep {
    pub unread_bytes: usize,
    pub dropped: usize,
}

impl Backlog {
    pub fn new(most_bytes: usize) -> Self {
        Self { most_bytes, deliveries: Mutex::default() }
    }

    pub fn open(&self) -> Delivery {
        let state = State { body: None, rest: Bytes::new(), last_read: Instant::now(), finished: None, size: 0 };
        let state = Arc::new(Mutex::new(state));
        lock(&self.deliveries).push(Arc::downgrade(&state));
        Delivery(state)
    }

    /// Drops unread results until the rest are within the limit, first those whose callers have been idle longest.
    /// One is always kept, so that a result of any size can be read slowly.
    pub fn sweep(&self) -> Sweep {
        let mut deliveries = lock(&self.deliveries);
        deliveries.retain(|delivery| delivery.strong_count() > 0);
        let mut unread: Vec<_> =
            deliveries.iter().filter_map(Weak::upgrade).filter(|state| lock(state).is_unread()).collect();
        drop(deliveries);
        unread.sort_by_cached_key(|state| lock(state).last_read);
        let mut sweep = Sweep { unread_bytes: unread.iter().map(|state| lock(state).size).sum(), dropped: 0 };
        while sweep.unread_bytes > self.most_bytes && sweep.dropped + 1 < unread.len() {
            let mut state = lock(&unread[sweep.dropped]);
            state.body = None;
            state.rest = Bytes::new();
            sweep.unread_bytes -= state.size;
            sweep.dropped += 1;
        }
        sweep
    }
}

impl State {
    fn is_unread(&self) -> bool {
        self.body.is_some() && self.finished.is_some_and(|finished| finished.elapsed() >= READING_TIME)
    }
}

impl Delivery {
    /// Notes that the call's work has ended, and left `size` bytes to be read.
    pub fn finish(&self, size: usize) {
        let mut state = lock(&self.0);
        state.finished = Some(Instant::now());
        state.size = size;
    }

    /// A body that yields what `body` does, until a sweep drops it. It then fails.
    pub fn carry(self, body: Body) -> Body {
        lock(&self.0).body = Some(body);
        Body::new(Carried(self))
    }
}

/// The connection's end of a delivery.
struct Carried(Delivery);

impl HttpBody for Carried {
    type Data = Bytes;
    type Error = axum::Error;

    fn poll_frame(self: Pin<&mut Self>, context: &mut Context) -> Poll<Option<Result<Frame<Bytes>, axum::Error>>> {
        let state = &mut *lock(&self.0.0);
        let Some(body) = &mut state.body else {
            return Poll::Ready(Some(Err(axum::Error::new("the result went unread, and was dropped"))));
        };
        state.last_read = Instant::now();
        if state.rest.is_empty() {
            match ready!(Pin::new(body).poll_frame(context)) {
                Some(Ok(frame)) if frame.is_data() => state.rest = frame.into_data().unwrap_or_default(),
                other => return Poll::Ready(other),
            }
        }
        let chunk = state.rest.split_to(state.rest.len().min(CHUNK_SIZE));
        Poll::Ready(Some(Ok(Frame::data(Bytes::copy_from_slice(&chunk)))))
    }

    fn is_end_stream(&self) -> bool {
        let state = lock(&self.0.0);
        state.rest.is_empty() && state.body.as_ref().is_some_and(Body::is_end_stream)
    }

    fn size_hint(&self) -> SizeHint {
        let state = lock(&self.0.0);
        let exact = state.body.as_ref().and_then(|body| body.size_hint().exact());
        exact.map(|size| SizeHint::with_exact(size + state.rest.len() as u64)).unwrap_or_default()
    }
}

impl Drop for Carried {
    /// The running solve holds the delivery too, and must hear that its reader has left.
    fn drop(&mut self) {
        let mut state = lock(&self.0.0);
        state.body = None;
        state.rest = Bytes::new();
    }
}

#[cfg(test)]
mod tests {
    use http_body_util::BodyExt;
    use tokio::time::advance;

    use super::*;

    const SIZE: usize = 3 * CHUNK_SIZE;

    fn finished(backlog: &Backlog) -> Body {
        let delivery = backlog.open();
        delivery.finish(SIZE);
        delivery.carry(vec![7; SIZE].into())
    }

    #[tokio::test(start_paused = true)]
    async fn the_result_whose_caller_has_been_idle_longest_is_dropped_first() {
        let backlog = Backlog::new(2 * SIZE);
        let mut slow = finished(&backlog);
        let idle = finished(&backlog);
        advance(READING_TIME / 2).await;
        let young = finished(&backlog);
        advance(READING_TIME / 2).await;
        assert_eq!(backlog.sweep(), Sweep { unread_bytes: 2 * SIZE, dropped: 0 });

        advance(READING_TIME).await;
        slow.frame().await.unwrap().unwrap();
        assert_eq!(backlog.sweep(), Sweep { unread_bytes: 2 * SIZE, dropped: 1 });
        assert!(idle.collect().await.is_err());
        assert_eq!(slow.collect().await.unwrap().to_bytes().len(), SIZE - CHUNK_SIZE);
        assert_eq!(young.collect().await.unwrap().to_bytes(), vec![7; SIZE]);
        assert_eq!(backlog.sweep(), Sweep { unread_bytes: 0, dropped: 0 });
    }

    #[tokio::test(start_paused = true)]
    async fn one_result_past_the_limit_can_still_be_read() {
        let backlog = Backlog::new(1);
        let only = finished(&backlog);
        advance(READING_TIME).await;
        assert_eq!(backlog.sweep(), Sweep { unread_bytes: SIZE, dropped: 0 });
        assert_eq!(only.collect().await.unwrap().to_bytes().len(), SIZE);
    }
}
