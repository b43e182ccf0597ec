//! Reloads certificates and tokens when their files change.

use std::{fs, path::PathBuf, sync::Arc, time::Duration};

use ring::digest::{SHA256, digest};
use tokio::{sync::watch, task::spawn_blocking, time::sleep};

use super::StartError;

/// The time between two readings of the files. A change is loaded at the second reading that shows it, so that a file
/// that is still being written is not taken for a whole one.
const POLL_INTERVAL: Duration = Duration::from_secs(2);

/// The latest value that could be loaded.
pub struct Renewed<T>(watch::Receiver<Arc<T>>);

/// A digest of each file, or none where it cannot be read.
type Fingerprint = Vec<Option<Vec<u8>>>;

impl<T> Clone for Renewed<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Send + Sync + 'static> Renewed<T> {
    /// Calls `load` now, and again whenever one of `files` changes. `what` names the value in the log.
    pub fn start(
        what: &'static str,
        files: Vec<PathBuf>,
        load: impl Fn() -> Result<T, StartError> + Send + Sync + 'static,
    ) -> Result<Self, StartError> {
        // Only regular files are watched, since a pipe can be read only once.
        let loaded = files.iter().all(|file| file.is_file()).then(|| fingerprint(&files));
        let (sender, receiver) = watch::channel(Arc::new(load()?));
        if let Some(loaded) = loaded {
            tokio::spawn(Watcher { what, files, load, sender, seen: loaded.clone(), tried: loaded }.run());
        }
        Ok(Self(receiver))
    }

    pub fn current(&self) -> Arc<T> {
        self.0.borrow().clone()
    }
}

struct Watcher<T, F> {
    what: &'static str,
    files: Vec<PathBuf>,
    load: F,
    sender: watch::Sender<Arc<T>>,
    /// The files' fingerprint at the last reading.
    seen: Fingerprint,
    /// The files' fingerprint at the last attempt to load them.
    tried: Fingerprint,
}

impl<T: Send + Sync + 'static, F: Fn() -> Result<T, StartError> + Send + Sync + 'static> Watcher<T, F> {
    async fn run(mut self) {
        loop {
            sleep(POLL_INTERVAL).await;
            let polled = spawn_blocking(move || {
                self.poll();
                self
            });
            let Ok(watcher) = polled.await else { return };
            self = watcher;
        }
    }

    fn poll(&mut self) {
        let before = std::mem::replace(&mut self.seen, fingerprint(&self.files));
        if self.seen != before || self.seen == self.tried {
            return;
        }
        self.tried = before;
        let what = self.what;
        match (self.load)() {
            Ok(value) => {
                self.sender.send_replace(Arc::new(value));
                tracing::info!(what, "changed files were loaded");
            }
            Err(error) => tracing::warn!(what, %error, "changed files cannot be used, so the earlier ones stay in use"),
        }
    }
}

fn fingerprint(files: &[PathBuf]) -> Fingerprint {
    files.iter().map(|file| Some(digest(&SHA256, &fs::read(file).ok()?).as_ref().to_vec())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_is_still_changing_is_not_loaded() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let files = vec![file.path().to_owned()];
        let (sender, loaded) = watch::channel(Arc::new(String::from("old")));
        let path = files[0].clone();
        let load = move || fs::read_to_string(&path).map_err(StartError::other);
        let start = fingerprint(&files);
        let mut watcher = Watcher { what: "text", files, load, sender, seen: start.clone(), tried: start };
        for (written, in_use) in [("ne", "old"), ("new", "old"), ("new", "new")] {
            fs::write(file.path(), written).unwrap();
            watcher.poll();
            assert_eq!(**loaded.borrow(), in_use);
        }
    }
}
