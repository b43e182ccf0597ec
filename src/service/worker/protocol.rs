//! What the server and a call's worker say to each other, over one socket.
//!
//! Each message is preceded by its size in bytes. The server sends an [`Assignment`], then the request's bytes, and
//! later single [`Command`] bytes. The worker sends each [`Reply`] and then a payload, which may be empty.

use std::{
    io::{self, Read, Write},
    num::NonZeroUsize,
    time::{Duration, SystemTime},
};

use serde::{Deserialize, Serialize};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};

use crate::{
    formats::import::Contents,
    model::{ErrorKind, InputError, Limits},
};

/// The subcommand under which the `roundel` binary serves one call.
pub const CALL_WORKER_COMMAND: &str = "call-worker";

/// The encoding of a request and of its answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Encoding {
    Protobuf,
    Json,
}

/// What a call asks for.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Method {
    /// The search must end within `time_limit` of the call's arrival, if that is sooner than the request says.
    Solve {
        encoding: Encoding,
        time_limit: Option<Duration>,
    },
    Check(Encoding),
    Render(Encoding),
    /// A `RenderRequest` as JSON, answered with the file itself.
    RenderFile,
    /// A `ReadRequest` as protobuf.
    Read,
    /// A file of items or of stock, answered as JSON. The options are names and values.
    ReadFile {
        contents: Contents,
        options: Vec<(String, String)>,
    },
}

/// One call, and the server's settings that apply to it.
#[derive(Serialize, Deserialize)]
pub struct Assignment {
    pub method: Method,
    pub arrived: SystemTime,
    pub request_id: String,
    pub path: String,
    #[serde(with = "LimitFields")]
    pub limits: Limits,
    pub threads: NonZeroUsize,
    pub log_level: String,
}

/// Keeps serde out of the public interface of [`Limits`].
#[derive(Serialize, Deserialize)]
#[serde(remote = "Limits")]
struct LimitFields {
    item_types: usize,
    container_types: usize,
    placements: usize,
    polygon_points: usize,
    keep_outs: usize,
    grid_size: usize,
    model_size: usize,
    output_size: usize,
    time_limit: Duration,
    worker_memory: u64,
}

/// What the server tells the worker of a solve. Closing the socket cancels any call.
#[derive(Clone, Copy)]
#[repr(u8)]
pub enum Command {
    /// The solve has its slot.
    Start,
    ShutDown,
    Cancel,
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    /// The request is at fault. For a sheet, the payload may list its columns as JSON.
    Refused { field: String, cause: String, is_past_limit: bool },
    /// The payload is the whole answer.
    Answer { media_type: String },
    /// A solve is valid, and waits for [`Command::Start`].
    Ready { time_left: Duration, labels: SolveLabels },
    /// `state` is a `SolveResponse` as protobuf, without the fields that come with a packing. Where the packing is new,
    /// the payload is a `SolveResponse` of those fields alone, in the call's encoding.
    Update {
        state: Vec<u8>,
        /// How many invalid packings the searches have offered.
        invalid_packings: u64,
    },
}

/// The attributes of a solve's span in a trace.
#[derive(Serialize, Deserialize)]
pub struct SolveLabels {
    pub items: usize,
    pub backend: String,
    pub objective: String,
}

impl Reply {
    pub fn refusing(error: &InputError) -> Self {
        let is_past_limit = error.kind() == ErrorKind::PastLimit;
        Self::Refused { field: error.field().into(), cause: error.cause().into(), is_past_limit }
    }
}

pub fn write_sized(socket: &mut impl Write, bytes: &[u8]) -> io::Result<()> {
    socket.write_all(&(bytes.len() as u64).to_le_bytes())?;
    socket.write_all(bytes)
}

pub fn read_sized(socket: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut length = [0; size_of::<u64>()];
    socket.read_exact(&mut length)?;
    let mut bytes = vec![0; u64::from_le_bytes(length) as usize];
    socket.read_exact(&mut bytes)?;
    Ok(bytes)
}

pub async fn send_sized(socket: &mut (impl AsyncWrite + Unpin), bytes: &[u8]) -> io::Result<()> {
    socket.write_u64_le(bytes.len() as u64).await?;
    socket.write_all(bytes).await
}

pub async fn receive_sized(socket: &mut (impl AsyncRead + Unpin)) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; socket.read_u64_le().await? as usize];
    socket.read_exact(&mut bytes).await?;
    Ok(bytes)
}
