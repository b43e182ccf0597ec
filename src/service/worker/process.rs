//! The server's side of a call's worker: starts it, talks to it, and kills it on every way out.

use std::{
    io::{self, Read},
    num::NonZeroUsize,
    os::{
        fd::{AsFd, OwnedFd},
        unix::{net, process::CommandExt},
    },
    path::PathBuf,
    process::{self, Child, Stdio},
    time::SystemTime,
};

use bytes::Bytes;
use bytesize::ByteSize;
use tokio::{
    io::{AsyncWriteExt, BufReader},
    net::{
        UnixStream,
        unix::{OwnedReadHalf, OwnedWriteHalf},
    },
    task::spawn_blocking,
};

use super::protocol::{Assignment, CALL_WORKER_COMMAND, Command, Method, Reply, receive_sized, send_sized};
use crate::{Limits, milp::ran_out_of_memory, service::call::Call};

/// The most bytes of a dead worker's standard error that are read and logged.
const LONGEST_LAST_WORDS: u64 = 400;

/// What all workers are started with.
pub struct Launcher {
    /// A `roundel` binary of this version.
    pub program: PathBuf,
    pub limits: Limits,
    /// The most threads for each solve.
    pub threads: NonZeroUsize,
    /// The most bytes of memory for one worker.
    pub memory: u64,
    pub log_level: tracing::Level,
}

/// A running worker. Dropping it kills the process.
pub struct Worker {
    pub replies: Replies,
    pub commands: Commands,
    /// None once the process has been waited for.
    child: Option<Child>,
    memory: u64,
}

pub struct Replies(BufReader<OwnedReadHalf>);

pub struct Commands(OwnedWriteHalf);

/// Why a worker ended without its last reply.
#[derive(Debug, thiserror::Error)]
pub enum WorkerFailure {
    #[error("needs more than the limit of {} of memory for one call", ByteSize(*.0))]
    OutOfMemory(u64),
    #[error("ended with {0}")]
    Died(String),
}

impl Launcher {
    /// Starts a worker, which waits to be told its call.
    pub fn start(&self) -> io::Result<Worker> {
        let (ours, theirs) = net::UnixStream::pair()?;
        ours.set_nonblocking(true)?;
        let (replies, commands) = UnixStream::from_std(ours)?.into_split();
        let mut command = process::Command::new(&self.program);
        command.arg0("roundel").args([CALL_WORKER_COMMAND, &self.memory.to_string()]);
        // The worker's standard output is its log. Its standard error holds only what the runtime says of a crash,
        // which is not JSON.
        let log = io::stderr().as_fd().try_clone_to_owned()?;
        command.stdin(OwnedFd::from(theirs)).stdout(log).stderr(Stdio::piped());
        // In a process group of its own, the worker does not get a Ctrl-C that is meant for the server.
        let child = command.process_group(0).spawn()?;
        let replies = Replies(BufReader::new(replies));
        Ok(Worker { replies, commands: Commands(commands), child: Some(child), memory: self.memory })
    }

    /// Sends `call` to `worker`, and returns its first reply with the payload.
    pub async fn ask(
        &self,
        worker: &mut Worker,
        call: &Call,
        method: Method,
        request: Bytes,
    ) -> io::Result<(Reply, Bytes)> {
        let assignment = Assignment {
            method,
            arrived: SystemTime::now() - call.arrived.elapsed(),
            request_id: call.request_id.clone(),
            path: call.path.clone(),
            limits: self.limits.clone(),
            threads: self.threads,
            log_level: self.log_level.to_string(),
        };
        send_sized(&mut worker.commands.0, &postcard::to_stdvec(&assignment).map_err(io::Error::other)?).await?;
        send_sized(&mut worker.commands.0, &request).await?;
        drop(request);
        Ok((worker.replies.next().await?, worker.replies.payload().await?))
    }
}

impl Replies {
    /// The next reply. Its payload must be read before another.
    pub async fn next(&mut self) -> io::Result<Reply> {
        postcard::from_bytes(&receive_sized(&mut self.0).await?).map_err(io::Error::other)
    }

    pub async fn payload(&mut self) -> io::Result<Bytes> {
        receive_sized(&mut self.0).await.map(Bytes::from)
    }
}

impl Commands {
    pub async fn send(&mut self, command: Command) {
        // If the write fails the worker is gone, which shows when its next reply is read.
        let _ = self.0.write_u8(command as u8).await;
    }
}

impl Worker {
    /// Ends a worker that has stopped answering, and logs and returns the cause.
    pub async fn failure(mut self) -> WorkerFailure {
        let child = self.child.take();
        let (status, last_words) = spawn_blocking(|| child.map(end)).await.ok().flatten().unwrap_or_default();
        tracing::warn!(status, last_words, "the call's worker died");
        if ran_out_of_memory(&last_words) {
            WorkerFailure::OutOfMemory(self.memory)
        } else {
            WorkerFailure::Died(status)
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        if let Some(mut child) = self.child.take() {
            let _ = child.kill();
            spawn_blocking(move || child.wait());
        }
    }
}

/// Kills `child`, and returns its exit status and what it wrote to standard error.
fn end(mut child: Child) -> (String, String) {
    let _ = child.kill();
    let status = child.wait().map_or_else(|error| error.to_string(), |status| status.to_string());
    let mut last_words = String::new();
    if let Some(errors) = child.stderr.take() {
        let _ = errors.take(LONGEST_LAST_WORDS).read_to_string(&mut last_words);
    }
    (status, last_words)
}
