//! Why a call is not served, independent of the transport. gRPC and HTTP each map a refusal to their own status.

use std::time::Duration;

use tonic::{Code, Status};
use tonic_types::{ErrorDetails, StatusExt};

use crate::model::{ErrorKind, InputError};

/// How long a refused client is told to wait before it tries this replica again.
const RETRY_DELAY: Duration = Duration::from_millis(500);

#[derive(Clone, Debug, thiserror::Error)]
pub enum Refusal {
    /// The request is at fault. For a sheet, `columns` lists its columns as far as they were understood.
    #[error("{error}")]
    Input { error: InputError, columns: Option<Box<serde_json::Value>> },
    #[error("a valid bearer token is required")]
    Unauthenticated,
    #[error("the server is full; try another replica, or again shortly")]
    Full,
    #[error("the server is shutting down; try another replica")]
    Draining,
    #[error("the request took too long to arrive")]
    SlowUpload,
    #[error("the call failed inside the server; its log has the cause")]
    Internal,
}

impl Refusal {
    /// Every [`Self::reason`].
    pub const REASONS: [&str; 7] =
        ["past_limit", "invalid", "unauthenticated", "full", "draining", "slow_upload", "internal"];

    pub fn code(&self) -> Code {
        match self {
            Self::Input { .. } => Code::InvalidArgument,
            Self::Unauthenticated => Code::Unauthenticated,
            Self::Full => Code::ResourceExhausted,
            Self::Draining => Code::Unavailable,
            Self::SlowUpload => Code::DeadlineExceeded,
            Self::Internal => Code::Internal,
        }
    }

    /// The refusal's label in metrics and logs.
    pub fn reason(&self) -> &'static str {
        match self {
            Self::Input { error, .. } if error.kind() == ErrorKind::PastLimit => "past_limit",
            Self::Input { .. } => "invalid",
            Self::Unauthenticated => "unauthenticated",
            Self::Full => "full",
            Self::Draining => "draining",
            Self::SlowUpload => "slow_upload",
            Self::Internal => "internal",
        }
    }

    pub fn retry_delay(&self) -> Option<Duration> {
        matches!(self, Self::Full | Self::Draining).then_some(RETRY_DELAY)
    }
}

impl From<InputError> for Refusal {
    fn from(error: InputError) -> Self {
        Self::Input { error, columns: None }
    }
}

impl From<Refusal> for Status {
    fn from(refusal: Refusal) -> Self {
        let mut details = ErrorDetails::new();
        if let Refusal::Input { error, .. } = &refusal {
            details.add_bad_request_violation(error.field(), error.cause());
        }
        if let Some(delay) = refusal.retry_delay() {
            details.set_retry_info(Some(delay));
        }
        Self::with_error_details(refusal.code(), refusal.to_string(), details)
    }
}
