//! Accepts connections and serves HTTP/1 and HTTP/2 on them, with limits on their number and age. tonic's own server
//! has no such limits, and could not serve the other ports.

use std::{net::SocketAddr, sync::Arc, time::Duration};

use axum::{Router, extract::Request};
use hyper::body::Incoming;
use hyper_util::{
    rt::{TokioExecutor, TokioIo, TokioTimer},
    server::conn::auto::Builder,
};
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::{TcpListener, TcpStream},
    sync::Semaphore,
    time::{sleep, timeout},
};
use tokio_rustls::TlsAcceptor;
use tokio_util::{sync::CancellationToken, task::TaskTracker};
use tower::ServiceExt;

use super::{StartError, renewal::Renewed, upload::Upload};

/// How long a new connection may take over its TLS handshake, and then over its first request.
const HANDSHAKE_TIME: Duration = Duration::from_secs(20);
/// A client that vanishes without closing its connection is noticed within the keepalive interval plus the timeout.
const KEEPALIVE_INTERVAL: Duration = Duration::from_secs(10);
const KEEPALIVE_TIMEOUT: Duration = Duration::from_secs(10);
/// The most concurrent HTTP/2 streams on one connection.
const MOST_STREAMS: u32 = 256;
const PAUSE_AFTER_ERROR: Duration = Duration::from_millis(50);

/// The address at which a request reached this machine.
#[derive(Clone, Copy, Debug)]
pub struct LocalAddress(pub SocketAddr);

/// What the connections of all ports share.
#[derive(Clone)]
pub struct Connections {
    /// The most open connections on each port.
    pub most: usize,
    /// At this age a connection takes no new calls, so that clients spread over new replicas.
    pub age: Duration,
    /// How long a connection stays open past that age, for the calls under way.
    pub grace: Duration,
    /// Cancelled when the server stops accepting connections.
    pub closing: CancellationToken,
    /// Tracks the open connections.
    pub open: TaskTracker,
}

impl Connections {
    /// Binds `address`, and serves `router` there until the connections are closing. `name` is for the log.
    pub async fn listen(
        &self,
        name: &str,
        address: SocketAddr,
        router: Router,
        tls: Option<Renewed<TlsAcceptor>>,
    ) -> Result<(), StartError> {
        let failed = |source| StartError::Listen { address, source };
        let listener = TcpListener::bind(address).await.map_err(failed)?;
        tracing::info!(port = name, address = %listener.local_addr().map_err(failed)?, tls = tls.is_some(), "listening");
        let accepting = self.clone().accept(listener, router, tls);
        tokio::spawn(self.closing.clone().run_until_cancelled_owned(accepting));
        Ok(())
    }

    async fn accept(self, listener: TcpListener, router: Router, tls: Option<Renewed<TlsAcceptor>>) {
        let places = Arc::new(Semaphore::new(self.most));
        loop {
            match listener.accept().await {
                Ok((stream, _)) => match places.clone().try_acquire_owned() {
                    Ok(place) => {
                        let serving = self.clone().handshake_and_serve(stream, router.clone(), tls.clone());
                        self.open.spawn(async move { (serving.await, drop(place)) });
                    }
                    Err(_) => tracing::warn!(limit = self.most, "a connection was closed at the limit on connections"),
                },
                Err(error) => {
                    tracing::warn!(%error, "a connection could not be accepted");
                    sleep(PAUSE_AFTER_ERROR).await;
                }
            }
        }
    }

    /// Completes the TLS handshake, if the port has TLS, and then serves the connection.
    async fn handshake_and_serve(self, stream: TcpStream, router: Router, tls: Option<Renewed<TlsAcceptor>>) {
        let Ok(local) = stream.set_nodelay(true).and(stream.local_addr()).map(LocalAddress) else { return };
        let Some(tls) = tls else { return self.serve(stream, router, local).await };
        match self.closing.run_until_cancelled(timeout(HANDSHAKE_TIME, tls.current().accept(stream))).await {
            Some(Ok(Ok(stream))) => self.serve(stream, router, local).await,
            Some(Ok(Err(error))) => tracing::info!(%error, "a TLS handshake failed"),
            _ => {}
        }
    }

    async fn serve(
        &self,
        stream: impl AsyncRead + AsyncWrite + Unpin + Send + 'static,
        router: Router,
        local: LocalAddress,
    ) {
        let used = CancellationToken::new();
        let service = hyper::service::service_fn(|mut request: Request<Incoming>| {
            used.cancel();
            request.extensions_mut().insert(local);
            router.clone().oneshot(Upload::of(request))
        });
        let mut builder = Builder::new(TokioExecutor::new());
        builder.http1().timer(TokioTimer::new()).header_read_timeout(HANDSHAKE_TIME);
        let mut http2 = builder.http2();
        http2.timer(TokioTimer::new()).max_concurrent_streams(MOST_STREAMS);
        http2.keep_alive_interval(KEEPALIVE_INTERVAL).keep_alive_timeout(KEEPALIVE_TIMEOUT);
        let mut connection = std::pin::pin!(builder.serve_connection(TokioIo::new(stream), service));
        tokio::select! {
            _ = connection.as_mut() => return,
            Err(_) = timeout(HANDSHAKE_TIME, used.cancelled()) => return,
            _ = timeout(self.age, self.closing.cancelled()) => connection.as_mut().graceful_shutdown(),
        }
        let _ = timeout(self.grace, connection).await;
    }
}
