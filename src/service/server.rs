//! The life of a server: bind, serve until a signal, drain.

use std::{sync::Arc, time::Duration};

use tokio::time::timeout;
use tokio_util::{sync::CancellationToken, task::TaskTracker};

use super::{
    Settings, StartError, TlsFiles,
    admin::{self, Health},
    dispatcher::Dispatcher,
    grpc, http,
    listener::Connections,
    machine::{reap_orphans, release_free_memory},
    open_files::connections_per_port,
    security::Tokens,
    signals::StopSignals,
    telemetry::Telemetry,
};

/// The part at the end of the drain time that is kept for sending last messages. Solves are stopped when it begins.
const SENDING_TIME: Duration = Duration::from_secs(1);
/// How long a reader has, past the longest time limit, to take its last message.
const READING_TIME: Duration = Duration::from_secs(60);
const TIDYING_INTERVAL: Duration = Duration::from_millis(500);

/// Serves until SIGTERM or Ctrl-C, then drains.
pub async fn serve(settings: Settings) -> Result<(), StartError> {
    let mut signals = StopSignals::catch().map_err(StartError::other)?;
    let telemetry = Telemetry::start(settings.launcher.log_level, settings.otlp_endpoint.as_deref())?;
    let tls = settings.tls.clone().map(TlsFiles::watch).transpose()?;
    let tokens = settings.token_file.clone().map(Tokens::watch).transpose()?;
    let capacity = settings.capacity;
    tracing::info!(
        version = env!("CARGO_PKG_VERSION"),
        solves = capacity.solves,
        queue = capacity.queue_length,
        "starting"
    );
    warn_if_exposed(&settings);

    let longest_solve = settings.launcher.limits.time_limit;
    let dispatcher = Dispatcher::new(settings.launcher, capacity);
    let health = Health::serving().await;
    let ports = 1 + settings.http_listen.iter().chain(&settings.admin_listen).count();
    let connections = Connections {
        most: connections_per_port(capacity.connections, ports, dispatcher.most_workers()),
        age: capacity.connection_age,
        grace: longest_solve.saturating_add(READING_TIME),
        closing: CancellationToken::new(),
        open: TaskTracker::new(),
    };
    let router = grpc::router(health.routes.clone(), &dispatcher, tokens.clone())?;
    connections.listen("grpc", settings.listen, router, tls.clone()).await?;
    if let Some(address) = settings.http_listen {
        let router = http::router(&dispatcher, tokens, settings.http_allowed_hosts);
        connections.listen("http", address, router, tls).await?;
    }
    // Last, so that a replica is never ready before it can serve.
    if let Some(address) = settings.admin_listen {
        connections.listen("admin", address, admin::router(&health, &dispatcher), None).await?;
    }

    tokio::spawn(tidy(dispatcher.clone()));
    signals.next().await;
    health.fail_readiness().await;
    dispatcher.close();
    tracing::info!(seconds = settings.drain_time.as_secs_f64(), "draining");
    // A second signal does not wait for the solves.
    tokio::select! {
        _ = timeout(settings.drain_time.saturating_sub(SENDING_TIME), delivered(&dispatcher)) => {}
        () = signals.next() => {}
    }
    dispatcher.stop_solves();
    connections.closing.cancel();
    connections.open.close();
    let _ = timeout(SENDING_TIME, async { tokio::join!(dispatcher.idle(), connections.open.wait()) }).await;
    let _ = tokio::task::spawn_blocking(|| telemetry.flush()).await;
    tracing::info!("stopped");
    Ok(())
}

/// Waits until every call has ended, and its result has gone to the connection.
async fn delivered(dispatcher: &Dispatcher) {
    const POLL_INTERVAL: Duration = Duration::from_millis(20);
    dispatcher.idle().await;
    while !dispatcher.backlog.is_empty() {
        tokio::time::sleep(POLL_INTERVAL).await;
    }
}

/// Keeps the unread results within their limit, returns freed memory to the system, and reaps orphaned processes.
async fn tidy(dispatcher: Arc<Dispatcher>) {
    loop {
        tokio::time::sleep(TIDYING_INTERVAL).await;
        let sweep = dispatcher.backlog.sweep();
        dispatcher.metrics.unread_bytes.set(sweep.unread_bytes as i64);
        if sweep.dropped > 0 {
            dispatcher.metrics.dropped_results.inc_by(sweep.dropped as u64);
            tracing::warn!(count = sweep.dropped, "results that their callers did not read were dropped");
        }
        release_free_memory();
        if dispatcher.is_idle() {
            reap_orphans();
        }
    }
}

fn warn_if_exposed(settings: &Settings) {
    let has_client_certificates = settings.tls.as_ref().is_some_and(|tls| tls.client_authority.is_some());
    for address in
        [settings.listen].into_iter().chain(settings.http_listen).filter(|address| !address.ip().is_loopback())
    {
        if settings.token_file.is_none() && !has_client_certificates {
            tracing::warn!(%address, "listening beyond loopback without authentication; set --token-file or --tls-client-ca");
        } else if settings.tls.is_none() {
            tracing::warn!(%address, "tokens cross the network unencrypted; set --tls-cert and --tls-key");
        }
    }
}
