//! Why a call is not served, in terms that every transport can put into its own.

use tonic::{Code, Status};
use tonic_types::{ErrorDetails, StatusExt};

use crate::model::{ErrorKind, InputError};

#[derive(Clone, Debug, thiserror::Error)]
pub enum Refusal {
    #[error(transparent)]
    Input(#[from] InputError),
    #[error("the call failed inside the server; its log has the cause")]
    Internal,
}

impl From<Refusal> for Status {
    fn from(refusal: Refusal) -> Self {
        let message = refusal.to_string();
        match refusal {
            Refusal::Input(error) if error.kind() == ErrorKind::Unimplemented => Self::unimplemented(message),
            Refusal::Input(error) => {
                let details = ErrorDetails::with_bad_request_violation(error.field(), error.cause());
                Self::with_error_details(Code::InvalidArgument, message, details)
            }
            Refusal::Internal => Self::internal(message),
        }
    }
}
