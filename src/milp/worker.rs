//! The child's side of a HiGHS worker, and the framing that both sides use.

use std::{
    io::{self, BufWriter, Read, Write},
    thread,
};

use rustix::process::{Resource, Rlimit, Signal, getpid, kill_process, setrlimit};
use serde::{Serialize, de::DeserializeOwned};

use super::{Event, Program, highs};

/// The most bytes in one part of a frame.
const PART: usize = 1 << 16;

/// Puts each part that is written to it behind its length.
struct Parts<W>(W);

impl<W: Write> Write for Parts<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write_all(&(bytes.len() as u64).to_le_bytes())?;
        self.0.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Writes `message` in parts as it is encoded, so that a large one ends as soon as its reader does. An empty part ends it.
pub fn write_frame(pipe: &mut impl Write, message: &impl Serialize) -> io::Result<()> {
    let parts = BufWriter::with_capacity(PART, Parts(&mut *pipe));
    postcard::to_io(message, parts).map_err(io::Error::other)?.flush()?;
    pipe.write_all(&0_u64.to_le_bytes())?;
    pipe.flush()
}

/// Reads what [`write_frame`] wrote.
pub fn read_frame<T: DeserializeOwned>(pipe: &mut impl Read) -> io::Result<T> {
    let mut bytes = Vec::new();
    let mut length = [0; size_of::<u64>()];
    loop {
        pipe.read_exact(&mut length)?;
        if pipe.take(u64::from_le_bytes(length)).read_to_end(&mut bytes)? == 0 {
            return postcard::from_bytes(&bytes).map_err(io::Error::other);
        }
    }
}

/// Holds this process to `bytes` of one kind of memory, and keeps it from leaving a core file when it passes them.
pub fn limit_memory(kind: Resource, bytes: u64) {
    let ceiling = rustix::process::getrlimit(kind).maximum;
    // Not every system enforces these limits, and one that refuses them should still solve.
    let _ = setrlimit(kind, Rlimit { current: Some(bytes.min(ceiling.unwrap_or(bytes))), maximum: ceiling });
    let _ = setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) });
}

/// Solves the program on standard input within `memory` bytes of address space, with events on standard output.
pub fn serve_parent(memory: u64) -> io::Result<()> {
    limit_memory(Resource::As, memory);
    // This replaces the limit that it inherits from a call's worker.
    limit_memory(Resource::Data, memory);
    let program: Program = read_frame(&mut io::stdin())?;
    // The parent holds the pipe open, so its end of file is the parent's death, however it died.
    thread::Builder::new().spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        let _ = kill_process(getpid(), Signal::KILL);
    })?;
    let mut output = io::stdout();
    let finish =
        highs::solve(&program, None, &mut |event| event.is_none_or(|event| write_frame(&mut output, &event).is_ok()));
    write_frame(&mut output, &Event::Finished(finish))
}
