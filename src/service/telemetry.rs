//! JSON logs, and traces over OTLP.

use std::{collections::HashMap, time::Duration};

use axum::http::HeaderMap;
use opentelemetry::{propagation::TextMapPropagator, trace::TracerProvider};
use opentelemetry_sdk::{propagation::TraceContextPropagator, trace::SdkTracerProvider};
use tracing::{Level, Span};
use tracing_opentelemetry::OpenTelemetrySpanExt;
use tracing_subscriber::{
    Layer, Registry, filter::Targets, fmt::MakeWriter, layer::SubscriberExt, util::SubscriberInitExt,
};

use super::{StartError, otlp};

const NAME: &str = env!("CARGO_CRATE_NAME");
/// How long an exit waits for the last spans to be sent.
const FLUSH_TIME: Duration = Duration::from_secs(2);

/// The process's logging and tracing.
pub struct Telemetry(Option<SdkTracerProvider>);

impl Telemetry {
    /// Starts the logs and the traces. Call it once, inside the runtime.
    pub fn start(level: Level, otlp_endpoint: Option<&str>) -> Result<Self, StartError> {
        let (provider, fault) = match otlp::provider(otlp_endpoint, NAME) {
            Ok(provider) => (provider, None),
            // The `OTEL_` variables may be set for a whole cluster, so a fault in them stops the server only if
            // `--otlp-endpoint` asked for traces.
            Err(fault) if otlp_endpoint.is_none() => (None, Some(fault)),
            Err(fault) => return Err(fault),
        };
        let traces = provider.as_ref().map(|provider| {
            tracing_opentelemetry::layer()
                .with_tracer(provider.tracer(NAME))
                .with_filter(Targets::new().with_target(NAME, Level::INFO))
        });
        tracing_subscriber::registry()
            .with(json_logs(level, std::io::stderr))
            .with(traces)
            .try_init()
            .map_err(StartError::other)?;
        log_panics();
        if let Some(fault) = fault {
            tracing::error!(%fault, "no traces are sent");
        }
        Ok(Self(provider))
    }

    /// Sends the spans that are still waiting. It blocks.
    pub fn flush(self) {
        if let Some(Err(error)) = self.0.map(|provider| provider.shutdown_with_timeout(FLUSH_TIME)) {
            tracing::warn!(%error, "the last traces were not sent");
        }
    }
}

/// Starts the logs of a call's worker. Its standard output is the server's standard error.
pub fn start_worker_logs(level: &str) {
    // It fails only if called twice.
    let _ = tracing_subscriber::registry()
        .with(json_logs(level.parse().unwrap_or(Level::INFO), std::io::stdout))
        .try_init();
    log_panics();
}

fn json_logs(level: Level, writer: impl for<'a> MakeWriter<'a> + 'static) -> impl Layer<Registry> {
    // Libraries stay at warnings whatever the level: below that, they may log headers, and so tokens.
    let wanted = Targets::new().with_default(Level::WARN).with_target(NAME, level);
    let logs = tracing_subscriber::fmt::layer().json().flatten_event(true).with_current_span(false);
    logs.with_writer(writer).with_filter(wanted)
}

fn log_panics() {
    std::panic::set_hook(Box::new(|panic| tracing::error!(%panic, "a call panicked")));
}

/// Makes `span` part of the trace that the caller's `traceparent` names.
pub fn continue_trace(span: &Span, headers: &HeaderMap) {
    let header = |name: &str| Some((name.to_owned(), headers.get(name)?.to_str().ok()?.to_owned()));
    let carrier: HashMap<String, String> = ["traceparent", "tracestate"].into_iter().filter_map(header).collect();
    // It fails only where tracing is off.
    let _ = span.set_parent(TraceContextPropagator::new().extract(&carrier));
}
