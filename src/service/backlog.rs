//! Bounds the memory that finished calls hold for callers that do not read.
//!
//! A response's body stays here, and goes to the connection a small copy at a time. So dropping the body frees its
//! memory, whatever the connection does.

use std::{
    pin::Pin,
    sync::{Arc, Mutex, Weak},
    task::{Context, Poll, ready},
    time::Duration,
};

use axum::{body::Body, response::Response};
use bytes::Bytes;
use hyper::body::{Body as HttpBody, Frame, SizeHint};
use tokio::{task::block_in_place, time::Instant};

use crate::engine::lock;

/// The most bytes that a connection is given at once.
const CHUNK_SIZE: usize = 32 << 10;
/// The time after a call's end from which its result counts as unread. A caller that reads nothing for this time counts
/// as stalled.
const UNREAD_AFTER: Duration = Duration::from_secs(2);
/// The multiple of the limit past which even callers that are still reading lose their results.
const ALLOWANCE_FOR_READERS: usize = 2;

/// The responses that have not yet been sent in full.
pub struct Backlog {
    /// The limit on the total size of unread results.
    most_bytes: usize,
    deliveries: Mutex<Vec<Weak<Shared>>>,
}

/// One call's response.
#[derive(Clone)]
pub struct Delivery(Arc<Shared>);

struct Shared {
    /// None before the response begins, and once it has been dropped. The lock may be held for seconds while a message
    /// is compressed.
    content: Mutex<Option<Content>>,
    status: Mutex<Status>,
}

struct Content {
    body: Body,
    /// What is left of the body's latest frame.
    rest: Bytes,
}

#[derive(Clone, Copy)]
struct Status {
    last_read: Instant,
    /// When the call's work ended. None while it runs, and once its result has been dropped.
    finished: Option<Instant>,
    /// The bytes that the call left in memory. They are freed only when all have been read.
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

    /// Registers the response of a new call.
    pub fn open(&self) -> Delivery {
        let status = Status { last_read: Instant::now(), finished: None, size: 0 };
        let shared = Arc::new(Shared { content: Mutex::default(), status: Mutex::new(status) });
        lock(&self.deliveries).push(Arc::downgrade(&shared));
        Delivery(shared)
    }

    /// Whether the result of every finished call has been sent or dropped.
    pub fn is_empty(&self) -> bool {
        self.finished().is_empty()
    }

    /// Drops unread results until the rest are within the limit, starting with the caller that has been idle longest.
    /// One result is always kept, so that a result of any size can be read slowly.
    pub fn sweep(&self) -> Sweep {
        let mut unread = self.finished();
        unread.retain(|(_, status)| status.finished.is_some_and(|finished| finished.elapsed() >= UNREAD_AFTER));
        unread.sort_by_key(|(_, status)| status.last_read);
        let mut sweep = Sweep { unread_bytes: unread.iter().map(|(_, status)| status.size).sum(), dropped: 0 };
        unread.pop();
        for (shared, status) in unread {
            let allowance = if status.last_read.elapsed() >= UNREAD_AFTER { 1 } else { ALLOWANCE_FOR_READERS };
            if sweep.unread_bytes > self.most_bytes.saturating_mul(allowance)
                && let Ok(mut content) = shared.content.try_lock()
            {
                *content = None;
                lock(&shared.status).finished = None;
                sweep.unread_bytes -= status.size;
                sweep.dropped += 1;
            }
        }
        sweep
    }

    fn finished(&self) -> Vec<(Arc<Shared>, Status)> {
        let mut deliveries = lock(&self.deliveries);
        deliveries.retain(|delivery| delivery.strong_count() > 0);
        let with_status = deliveries.iter().filter_map(Weak::upgrade).map(|shared| {
            let status = *lock(&shared.status);
            (shared, status)
        });
        with_status.filter(|(_, status)| status.finished.is_some()).collect()
    }
}

impl Delivery {
    /// Notes that the call's work has ended, and left `size` bytes to be read.
    pub fn finish(&self, size: usize) {
        let mut status = lock(&self.0.status);
        status.finished = Some(Instant::now());
        status.size = size;
    }

    /// Takes over the body of `response`. The returned response reads from this delivery, and fails if a sweep drops
    /// the result.
    pub fn carry(self, response: Response) -> Response {
        let compresses_whole_messages = response.headers().contains_key("grpc-encoding");
        response.map(|body| {
            *lock(&self.0.content) = Some(Content { body, rest: Bytes::new() });
            Body::new(DeliveryBody { shared: self.0, compresses_whole_messages })
        })
    }
}

/// The body through which the connection reads a delivery.
struct DeliveryBody {
    shared: Arc<Shared>,
    /// Whether tonic compresses each message whole while the body is polled. That blocks too long for a thread of the
    /// async runtime.
    compresses_whole_messages: bool,
}

impl HttpBody for DeliveryBody {
    type Data = Bytes;
    type Error = axum::Error;

    fn poll_frame(self: Pin<&mut Self>, context: &mut Context) -> Poll<Option<Result<Frame<Bytes>, axum::Error>>> {
        let Some(Content { body, rest }) = &mut *lock(&self.shared.content) else {
            return Poll::Ready(Some(Err(axum::Error::new("the result went unread, and was dropped"))));
        };
        if rest.is_empty() {
            let mut poll = || Pin::new(&mut *body).poll_frame(context);
            match ready!(if self.compresses_whole_messages { block_in_place(poll) } else { poll() }) {
                Some(Ok(frame)) if frame.is_data() => *rest = frame.into_data().unwrap_or_default(),
                other => return Poll::Ready(other),
            }
        }
        lock(&self.shared.status).last_read = Instant::now();
        let chunk = rest.split_to(rest.len().min(CHUNK_SIZE));
        Poll::Ready(Some(Ok(Frame::data(Bytes::copy_from_slice(&chunk)))))
    }

    fn is_end_stream(&self) -> bool {
        lock(&self.shared.content)
            .as_ref()
            .is_some_and(|content| content.rest.is_empty() && content.body.is_end_stream())
    }

    fn size_hint(&self) -> SizeHint {
        let exact = |content: &Content| Some(content.body.size_hint().exact()? + content.rest.len() as u64);
        lock(&self.shared.content).as_ref().and_then(exact).map(SizeHint::with_exact).unwrap_or_default()
    }
}

impl Drop for DeliveryBody {
    /// The running solve holds the delivery too, so the content is dropped here to tell the solve that its reader has
    /// left.
    fn drop(&mut self) {
        *lock(&self.shared.content) = None;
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
        delivery.carry(Response::new(vec![7; SIZE].into())).into_body()
    }

    #[tokio::test(start_paused = true)]
    async fn the_result_whose_caller_has_been_idle_longest_is_dropped_first() {
        let backlog = Backlog::new(2 * SIZE);
        let mut slow = finished(&backlog);
        let idle = finished(&backlog);
        advance(UNREAD_AFTER / 2).await;
        let young = finished(&backlog);
        advance(UNREAD_AFTER / 2).await;
        assert_eq!(backlog.sweep(), Sweep { unread_bytes: 2 * SIZE, dropped: 0 });

        advance(UNREAD_AFTER).await;
        slow.frame().await.unwrap().unwrap();
        assert_eq!(backlog.sweep(), Sweep { unread_bytes: 2 * SIZE, dropped: 1 });
        assert!(idle.collect().await.is_err());
        assert_eq!(slow.collect().await.unwrap().to_bytes().len(), SIZE - CHUNK_SIZE);
        assert_eq!(young.collect().await.unwrap().to_bytes(), vec![7; SIZE]);
        assert_eq!(backlog.sweep(), Sweep { unread_bytes: 0, dropped: 0 });
    }

    #[tokio::test(start_paused = true)]
    async fn callers_that_go_on_reading_keep_their_results_up_to_twice_the_limit() {
        for (readers, dropped) in [(2, 0), (3, 1)] {
            let backlog = Backlog::new(SIZE);
            let mut bodies: Vec<Body> = (0..readers).map(|_| finished(&backlog)).collect();
            advance(UNREAD_AFTER).await;
            for body in &mut bodies {
                body.frame().await.unwrap().unwrap();
            }
            assert_eq!(backlog.sweep(), Sweep { unread_bytes: 2 * SIZE, dropped });
        }
    }

    #[tokio::test(start_paused = true)]
    async fn one_result_past_the_limit_can_still_be_read() {
        let backlog = Backlog::new(1);
        let only = finished(&backlog);
        advance(UNREAD_AFTER).await;
        assert_eq!(backlog.sweep(), Sweep { unread_bytes: SIZE, dropped: 0 });
        assert_eq!(only.collect().await.unwrap().to_bytes().len(), SIZE);
    }
}
