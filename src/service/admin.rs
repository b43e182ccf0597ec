//! Health and metrics, which need no token and have a plaintext port of their own.

use std::sync::Arc;

use axum::{
    Router,
    http::{
        HeaderMap, StatusCode,
        header::{ACCEPT, CONTENT_TYPE},
    },
    routing::get,
};
use tonic::{codec::CompressionEncoding, service::Routes};
use tonic_health::{ServingStatus, server::HealthReporter};

use super::{dispatcher::Dispatcher, grpc::SERVICE_NAME};

/// The name of the health service that stays SERVING during a drain, so that the kubelet does not kill a replica that
/// is finishing.
const LIVENESS: &str = "liveness";
const OPEN_METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";
const PROMETHEUS_TEXT: &str = "text/plain; version=0.0.4; charset=utf-8";

/// The standard gRPC health service.
pub struct Health {
    reporter: HealthReporter,
    pub routes: Routes,
}

impl Health {
    pub async fn serving() -> Self {
        let (reporter, service) = tonic_health::server::health_reporter();
        for name in ["", SERVICE_NAME, LIVENESS] {
            reporter.set_service_status(name, ServingStatus::Serving).await;
        }
        Self { reporter, routes: Routes::new(service.accept_compressed(CompressionEncoding::Gzip)) }
    }

    /// Reports NOT_SERVING for every service but liveness, so that no new calls are routed here.
    pub async fn fail_readiness(&self) {
        for name in ["", SERVICE_NAME] {
            self.reporter.set_service_status(name, ServingStatus::NotServing).await;
        }
    }
}

pub fn router(health: &Health, dispatcher: &Arc<Dispatcher>) -> Router {
    let measured = dispatcher.clone();
    let probed = dispatcher.clone();
    let metrics = async move |headers: HeaderMap| {
        let accepted = headers.get(ACCEPT).and_then(|value| value.to_str().ok()).unwrap_or_default();
        if accepted.contains("application/openmetrics-text") {
            ([(CONTENT_TYPE, OPEN_METRICS)], measured.metrics.open_metrics())
        } else {
            ([(CONTENT_TYPE, PROMETHEUS_TEXT)], measured.metrics.prometheus_text())
        }
    };
    let ready = async move || {
        if probed.is_closed() { (StatusCode::SERVICE_UNAVAILABLE, "draining\n") } else { (StatusCode::OK, "ready\n") }
    };
    health
        .routes
        .clone()
        .into_axum_router()
        .route("/metrics", get(metrics))
        .route("/readyz", get(ready))
        .fallback(StatusCode::NOT_FOUND)
}
