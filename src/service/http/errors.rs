//! Errors as HTTP statuses with a JSON body.

use axum::{
    http::{HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};
use serde_json::{Value, json};

use crate::service::refusal::Refusal;

pub const JSON: &str = "application/json";

pub struct HttpError {
    status: StatusCode,
    message: String,
    refusal: Option<Refusal>,
}

impl HttpError {
    /// An error that has no gRPC counterpart, such as an unknown path.
    pub fn plain(status: StatusCode, message: impl Into<String>) -> Self {
        Self { status, message: message.into(), refusal: None }
    }

    /// `{"error": {code, status, message}}`, with `field` and `cause` where the input is at fault.
    pub fn body(&self) -> Value {
        let name = match self.status {
            StatusCode::UNAUTHORIZED => "UNAUTHENTICATED",
            StatusCode::FORBIDDEN => "PERMISSION_DENIED",
            StatusCode::NOT_FOUND => "NOT_FOUND",
            StatusCode::REQUEST_TIMEOUT => "DEADLINE_EXCEEDED",
            StatusCode::TOO_MANY_REQUESTS => "RESOURCE_EXHAUSTED",
            StatusCode::INTERNAL_SERVER_ERROR => "INTERNAL",
            StatusCode::SERVICE_UNAVAILABLE => "UNAVAILABLE",
            _ => "INVALID_ARGUMENT",
        };
        let mut error = json!({"code": self.status.as_u16(), "status": name, "message": self.message});
        if let Some(Refusal::Input { error: fault, columns }) = &self.refusal {
            error["field"] = fault.field().into();
            error["cause"] = fault.cause().into();
            if let Some(columns) = columns {
                error["columns"] = json!(columns);
            }
        }
        json!({"error": error})
    }
}

impl From<Refusal> for HttpError {
    fn from(refusal: Refusal) -> Self {
        let status = match refusal {
            Refusal::Input { .. } => StatusCode::BAD_REQUEST,
            Refusal::Unauthenticated => StatusCode::UNAUTHORIZED,
            Refusal::Full => StatusCode::TOO_MANY_REQUESTS,
            Refusal::Draining => StatusCode::SERVICE_UNAVAILABLE,
            Refusal::SlowUpload => StatusCode::REQUEST_TIMEOUT,
            Refusal::Internal => StatusCode::INTERNAL_SERVER_ERROR,
        };
        Self { status, message: refusal.to_string(), refusal: Some(refusal) }
    }
}

impl IntoResponse for HttpError {
    fn into_response(self) -> Response {
        let mut response = (self.status, [(header::CONTENT_TYPE, JSON)], format!("{}\n", self.body())).into_response();
        if let Some(delay) = self.refusal.as_ref().and_then(Refusal::retry_delay) {
            response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from(delay.as_secs_f64().ceil() as u64));
        }
        if self.status == StatusCode::UNAUTHORIZED {
            response.headers_mut().insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
        response
    }
}
