//! Drains the body of a request that was answered before it was read. Closing a connection with bytes still to come
//! resets it, and a client that is still sending then loses the answer.

use std::{
    pin::Pin,
    task::{Context, Poll},
    time::Duration,
};

use bytes::Bytes;
use http_body_util::BodyExt;
use hyper::{
    Request, Version,
    body::{Body, Frame, Incoming, SizeHint},
    header::EXPECT,
};

/// The most time that a request may take to arrive, whether it is served or refused.
pub const UPLOAD_TIME: Duration = Duration::from_secs(30);

/// A request's body, which is drained in the background if it is dropped before its end.
pub struct Upload {
    /// None once the body has ended.
    body: Option<Incoming>,
    /// Whether the client is sending the body. One that sent `Expect: 100-continue` waits until the body is first
    /// polled.
    is_coming: bool,
}

impl Upload {
    pub fn of(request: Request<Incoming>) -> Request<Self> {
        let is_coming = request.version() != Version::HTTP_11 || !request.headers().contains_key(EXPECT);
        request.map(|body| Self { body: Some(body), is_coming })
    }
}

impl Body for Upload {
    type Data = Bytes;
    type Error = hyper::Error;

    fn poll_frame(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<Option<hyper::Result<Frame<Bytes>>>> {
        self.is_coming = true;
        let polled = self.body.as_mut().map_or(Poll::Ready(None), |body| Pin::new(body).poll_frame(context));
        if matches!(polled, Poll::Ready(None | Some(Err(_)))) {
            self.body = None;
        }
        polled
    }

    fn is_end_stream(&self) -> bool {
        self.body.as_ref().is_none_or(Incoming::is_end_stream)
    }

    fn size_hint(&self) -> SizeHint {
        self.body.as_ref().map_or(SizeHint::with_exact(0), Incoming::size_hint)
    }
}

impl Drop for Upload {
    fn drop(&mut self) {
        if let Some(mut body) = self.body.take().filter(|body| self.is_coming && !body.is_end_stream())
            && let Ok(runtime) = tokio::runtime::Handle::try_current()
        {
            runtime
                .spawn(tokio::time::timeout(UPLOAD_TIME, async move { while let Some(Ok(_)) = body.frame().await {} }));
        }
    }
}
