//! Why a server may fail to start.

use std::{
    io,
    net::SocketAddr,
    path::{Path, PathBuf},
};

#[derive(Debug, thiserror::Error)]
pub enum StartError {
    /// The cause never quotes the file, which may be a secret.
    #[error("{}: {cause}", path.display())]
    File { path: PathBuf, cause: String },
    #[error("cannot listen on {address}: {source}")]
    Listen { address: SocketAddr, source: io::Error },
    #[error("{0}")]
    Other(String),
}

impl StartError {
    pub(super) fn file(path: &Path, cause: impl ToString) -> Self {
        Self::File { path: path.into(), cause: cause.to_string() }
    }

    pub(super) fn other(cause: impl ToString) -> Self {
        Self::Other(cause.to_string())
    }
}
