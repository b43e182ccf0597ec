//! Reads the user's files, and writes files atomically.

use std::{
    fs::{self, File, OpenOptions, Permissions},
    io::{self, Read, Write},
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
};

use serde::de::DeserializeOwned;
use tempfile::NamedTempFile;

use super::failure::Failure;
use crate::formats::{json::from_json, v1};

const LARGEST_INPUT: u64 = 1 << 30;

/// The bytes of `path`, or of standard input for `-`.
pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let fail = |error| Failure::file(path, error);
    let source: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path).map_err(fail)?) };
    let mut bytes = Vec::new();
    if source.take(LARGEST_INPUT).read_to_end(&mut bytes).map_err(fail)? as u64 == LARGEST_INPUT {
        return Err(Failure::file(path, "is larger than 1 GiB"));
    }
    Ok(bytes)
}

pub fn read_message<T: DeserializeOwned>(path: &Path) -> Result<T, Failure> {
    from_json(&read(path)?).map_err(|error| Failure::file(path, error))
}

/// The packing in a saved result, or in a file that holds only a packing.
pub fn read_packing(path: &Path) -> Result<v1::Packing, Failure> {
    let bytes = read(path)?;
    let of_response = match from_json::<v1::SolveResponse>(&bytes) {
        Ok(response) => return response.packing.ok_or_else(|| Failure::file(path, "holds no packing")),
        Err(error) => error,
    };
    from_json(&bytes).map_err(|of_packing| {
        Failure::file(path, if of_packing.field().starts_with("layouts") { of_packing } else { of_response })
    })
}

/// An output path that was checked to be writable before the work began.
pub struct Destination {
    path: PathBuf,
}

impl Destination {
    /// Refuses `path` if it cannot be written or is among the `taken` paths. Otherwise adds it to `taken`.
    pub fn new<'a>(path: &'a Path, taken: &mut Vec<&'a Path>) -> Result<Self, Failure> {
        // Through a symbolic link, replace the file and keep the link.
        let destination = Self { path: fs::canonicalize(path).unwrap_or_else(|_| path.into()) };
        let trial = match fs::metadata(path) {
            Ok(existing) if existing.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            Ok(_) if destination.is_stream() => Ok(()),
            Ok(_) => OpenOptions::new().append(true).open(path).and_then(|_| destination.temporary().map(drop)),
            Err(_) if path.as_os_str().as_encoded_bytes().ends_with(b"/") => Err(io::ErrorKind::IsADirectory.into()),
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
            Err(_) => destination.temporary().map(drop),
        };
        trial.map_err(|error| Failure::file(path, format_args!("cannot be written: {}", error.kind())))?;
        if taken.iter().any(|other| destination.collides_with(other)) {
            return Err(Failure::file(path, "is named twice, and writing it would lose what else it is for"));
        }
        taken.push(path);
        Ok(destination)
    }

    /// Whether this destination and `other` are the same regular file.
    fn collides_with(&self, other: &Path) -> bool {
        let resolve = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
        !self.is_stream() && resolve(&self.path) == resolve(other)
    }

    pub fn write(&self, content: &[u8]) -> Result<(), Failure> {
        let replace = || {
            let mut file = self.temporary()?;
            file.write_all(content)?;
            file.as_file().sync_all()?;
            file.persist(&self.path).map(drop).map_err(|error| error.error)
        };
        let written = if self.is_stream() { fs::write(&self.path, content) } else { replace() };
        written.map_err(|error| Failure::other(format!("{}: {error}", self.path.display())))
    }

    /// Whether the path is a device or a pipe, which must be written in place and never replaced.
    fn is_stream(&self) -> bool {
        fs::metadata(&self.path).is_ok_and(|existing| !existing.is_file())
    }

    fn temporary(&self) -> io::Result<NamedTempFile> {
        const ORDINARY_FILE: u32 = 0o666;
        let folder = self.path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let permissions =
            fs::metadata(&self.path).map_or(Permissions::from_mode(ORDINARY_FILE), |existing| existing.permissions());
        tempfile::Builder::new().prefix(".roundel-").permissions(permissions).tempfile_in(folder)
    }
}
