//! The exporter of traces, set up from `--otlp-endpoint` and the standard `OTEL_` variables. The OpenTelemetry crates
//! read the variables for headers, timeouts, compression, batching, sampling and the resource; the others are read
//! here.

use std::{env, fs};

use opentelemetry_otlp::{SpanExporter, WithExportConfig, WithTonicConfig};
use opentelemetry_sdk::{Resource, trace::SdkTracerProvider};
use tonic::transport::{Certificate, ClientTlsConfig, Identity};

use super::StartError;

/// The collector's default endpoint in the OTLP specification.
const USUAL_ENDPOINT: &str = "http://localhost:4317";

/// The provider that exports traces. None unless an endpoint or `OTEL_TRACES_EXPORTER` asks for traces, and no variable
/// turns them off.
pub fn provider(flag: Option<&str>, service: &'static str) -> Result<Option<SdkTracerProvider>, StartError> {
    let exporters = variable("OTEL_TRACES_EXPORTER").map(|names| names.split(',').any(|name| name.trim() == "otlp"));
    let endpoint = flag.map(String::from).or_else(|| setting("ENDPOINT")).or(exporters.map(|_| USUAL_ENDPOINT.into()));
    let Some(endpoint) = endpoint.filter(|_| exporters != Some(false) && !is_true(variable("OTEL_SDK_DISABLED")))
    else {
        return Ok(None);
    };
    if let Some(protocol) = setting("PROTOCOL").filter(|protocol| protocol != "grpc" && flag.is_none()) {
        return Err(StartError::other(format!("the protocol {protocol:?} is not supported, only grpc")));
    }
    let scheme = if is_true(setting("INSECURE")) { "http" } else { "https" };
    let endpoint = if endpoint.contains("://") { endpoint } else { format!("{scheme}://{endpoint}") };
    let mut exporter = SpanExporter::builder().with_tonic();
    if endpoint.to_lowercase().starts_with("https://") {
        exporter = exporter.with_tls_config(tls()?);
    }
    // The endpoint may hold a password, and the exporter's error would repeat it.
    let unusable = |_| {
        StartError::other("the OTLP endpoint is not a usable URL, or its certificates or compression are not usable")
    };
    let exporter = exporter.with_endpoint(endpoint).build().map_err(unusable)?;

    let is_named = variable("OTEL_SERVICE_NAME").is_some()
        || variable("OTEL_RESOURCE_ATTRIBUTES")
            .is_some_and(|pairs| pairs.split(',').any(|pair| pair.trim().starts_with("service.name=")));
    let resource = if is_named { Resource::builder() } else { Resource::builder().with_service_name(service) };
    Ok(Some(SdkTracerProvider::builder().with_batch_exporter(exporter).with_resource(resource.build()).build()))
}

/// Trusts the given authority or else the system's, and shows a client certificate if one is given.
fn tls() -> Result<ClientTlsConfig, StartError> {
    let read = |name: &str| {
        setting(name).map(|path| fs::read(&path).map_err(|error| StartError::file(path.as_ref(), error))).transpose()
    };
    let config = match read("CERTIFICATE")? {
        Some(authority) => ClientTlsConfig::new().ca_certificate(Certificate::from_pem(authority)),
        None => ClientTlsConfig::new().with_native_roots(),
    };
    match (read("CLIENT_CERTIFICATE")?, read("CLIENT_KEY")?) {
        (Some(certificate), Some(key)) => Ok(config.identity(Identity::from_pem(certificate, key))),
        (None, None) => Ok(config),
        _ => Err(StartError::other(
            "OTEL_EXPORTER_OTLP_CLIENT_CERTIFICATE and OTEL_EXPORTER_OTLP_CLIENT_KEY go together",
        )),
    }
}

/// An exporter's setting for traces, or else for all signals.
fn setting(name: &str) -> Option<String> {
    variable(&format!("OTEL_EXPORTER_OTLP_TRACES_{name}")).or_else(|| variable(&format!("OTEL_EXPORTER_OTLP_{name}")))
}

/// An empty variable counts as unset.
fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

fn is_true(value: Option<String>) -> bool {
    value.is_some_and(|value| value.eq_ignore_ascii_case("true"))
}
