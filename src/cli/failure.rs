//! Why a command failed, and the exit status that says so.

use std::{fmt::Display, path::Path};

use crate::model::InputError;

/// The exit status of a solve without a packing, and of a check that found one invalid.
pub const NO_PACKING: u8 = 1;
const BAD_INPUT: u8 = 2;
pub const OTHER_FAILURE: u8 = 3;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// A fault in one field of a request.
    #[error(transparent)]
    Field(#[from] InputError),
    #[error("{0}")]
    Input(String),
    /// No server can be reached, or all of them refuse this client.
    #[error("{0}")]
    Unserved(String),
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

    pub fn status(&self) -> u8 {
        match self {
            Self::Field(_) | Self::Input(_) => BAD_INPUT,
            Self::Unserved(_) | Self::Other(_) => OTHER_FAILURE,
        }
    }
}
