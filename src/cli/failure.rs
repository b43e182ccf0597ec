//! Why a command failed, and the exit status that says so.

use std::{fmt::Display, path::Path, process::ExitCode};

use crate::model::InputError;

/// The exit status of a solve without a packing, and of a check that found one invalid.
pub const NO_PACKING: u8 = 1;
const BAD_INPUT: u8 = 2;
const OTHER_FAILURE: u8 = 3;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    Input(String),
    #[error("{0}")]
    Other(String),
}

impl Failure {
    /// A fault in, or with, a file that the user named.
    pub fn file(path: &Path, cause: impl Display) -> Self {
        Self::Input(format!("{}: {cause}", path.display()))
    }

    pub fn other(cause: impl Display) -> Self {
        Self::Other(cause.to_string())
    }

    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(match self {
            Self::Input(_) => BAD_INPUT,
            Self::Other(_) => OTHER_FAILURE,
        })
    }
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        Self::Input(error.to_string())
    }
}
