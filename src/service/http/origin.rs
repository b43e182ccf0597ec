//! Keeps another site's page from driving the server through the user's browser.

use std::{net::IpAddr, sync::Arc};

use axum::{
    extract::{Request, State},
    http::{Method, StatusCode, header, uri::Authority},
    middleware::Next,
    response::Response,
};

use super::errors::HttpError;
use crate::service::listener::LocalAddress;

/// The middleware. `allowed_hosts` are the names under which a proxy on this machine serves the page.
pub async fn guard(
    State(allowed_hosts): State<Arc<[String]>>,
    request: Request,
    next: Next,
) -> Result<Response, HttpError> {
    match objection(&request, &allowed_hosts) {
        Some(objection) => Err(HttpError::plain(StatusCode::FORBIDDEN, objection)),
        None => Ok(next.run(request).await),
    }
}

/// Why `request` is refused, or None if it may pass.
fn objection(request: &Request, allowed_hosts: &[String]) -> Option<&'static str> {
    let text = |name: &str| request.headers().get(name).map(|value| value.to_str().unwrap_or_default());
    let authority =
        request.uri().authority().map(Authority::as_str).or(text(header::HOST.as_str())).unwrap_or_default();
    let is_allowed =
        |authority: &str| allowed_hosts.iter().any(|allowed| allowed.eq_ignore_ascii_case(&host_of(authority)));

    // DNS rebinding: a site can point its own name at 127.0.0.1. Its requests then look same-origin, and only the name
    // gives them away.
    let is_on_loopback =
        request.extensions().get::<LocalAddress>().is_none_or(|local| local.0.ip().to_canonical().is_loopback());
    if is_on_loopback && !(is_own_name(&host_of(authority)) || is_allowed(authority)) {
        return Some("this host name is not one of the server's; add it with --http-allowed-host");
    }
    let origin = text(header::ORIGIN.as_str()).map(|origin| origin.split_once("://").unwrap_or_default().1);
    let is_foreign = origin.is_some_and(|origin| !(origin.eq_ignore_ascii_case(authority) || is_allowed(origin)))
        || text("sec-fetch-site").is_some_and(|site| !["same-origin", "none"].contains(&site));
    // A link from elsewhere to the page is fine.
    let is_reading = [Method::GET, Method::HEAD].contains(request.method());
    (is_foreign && !is_reading).then_some("requests from another site's page are refused")
}

fn host_of(authority: &str) -> String {
    authority.parse::<Authority>().map(|authority| authority.host().to_ascii_lowercase()).unwrap_or_default()
}

/// Whether no other site can own `host`.
fn is_own_name(host: &str) -> bool {
    host == "localhost" || host.ends_with(".localhost") || host.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
}
