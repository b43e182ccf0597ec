//! The folder of a batch's results. It keeps a copy of each solved request, so that a later run can tell which requests
//! have changed.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use crate::{
    cli::{
        failure::Failure,
        files::{Destination, read_message},
    },
    formats::v1,
};

/// The subfolder for the copies of solved requests. Its name starts with a dot, so that it clashes with no request's
/// name.
const SOLVED_REQUESTS: &str = ".requests";

pub struct Results {
    pub folder: PathBuf,
}

impl Results {
    pub fn new(folder: PathBuf, requests: &Path) -> Result<Self, Failure> {
        if fs::canonicalize(&folder).ok() == fs::canonicalize(requests).ok() {
            return Err(Failure::file(&folder, "holds the requests, which their results would replace"));
        }
        fs::create_dir_all(folder.join(SOLVED_REQUESTS))
            .map_err(|error| Failure::file(&folder, format_args!("cannot be made: {}", error.kind())))?;
        Ok(Self { folder })
    }

    /// The saved result of the request at `path`, if the request has not changed since it was solved.
    pub fn finished(&self, path: &Path, request: &v1::SolveRequest) -> Option<v1::SolveResponse> {
        let solved: v1::SolveRequest = read_message(&self.request_of(path)).ok()?;
        if solved != *request {
            return None;
        }
        read_message(&self.result_of(path)).ok()
    }

    /// Removes the outdated result of the request at `path`.
    pub fn forget(&self, path: &Path) -> Result<(), Failure> {
        // A file without a saved copy of its request was not written by a batch, and must not be replaced.
        let result = self.result_of(path);
        if result.exists() && !self.request_of(path).exists() {
            return Err(Failure::file(&result, "is in the way, and was not written by a batch"));
        }
        remove(&result)
    }

    /// Saves the result of the request at `path`, and a copy of the request as it was solved.
    pub fn save(&self, path: &Path, request: &v1::SolveRequest, response: &v1::SolveResponse) -> Result<(), Failure> {
        write(&self.request_of(path), &serde_json::to_vec(request).map_err(Failure::other)?)?;
        write(&self.result_of(path), &serde_json::to_vec(response).map_err(Failure::other)?)
    }

    /// Removes the error file that an earlier run left for the request at `path`.
    pub fn clear_failure(&self, path: &Path) -> Result<(), Failure> {
        remove(&self.error_of(path))
    }

    pub fn record_failure(&self, path: &Path, failure: &Failure) {
        // A failed write is ignored, because the failure also goes to standard error.
        let _ = write(&self.error_of(path), format!("{failure}\n").as_bytes());
    }

    /// The folder for the drawings of the request at `path`.
    pub fn files_of(&self, path: &Path) -> PathBuf {
        self.folder.join(path.file_stem().unwrap_or_default())
    }

    fn result_of(&self, path: &Path) -> PathBuf {
        self.folder.join(path.file_name().unwrap_or_default())
    }

    fn request_of(&self, path: &Path) -> PathBuf {
        self.folder.join(SOLVED_REQUESTS).join(path.file_name().unwrap_or_default())
    }

    fn error_of(&self, path: &Path) -> PathBuf {
        self.result_of(path).with_extension("error.txt")
    }
}

fn write(path: &Path, content: &[u8]) -> Result<(), Failure> {
    Destination::new(path, &mut Vec::new())?.write(content)
}

fn remove(path: &Path) -> Result<(), Failure> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(Failure::file(path, error)),
        _ => Ok(()),
    }
}
