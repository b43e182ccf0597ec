//! The framing of the messages between the parent and a HiGHS worker.

use std::io::{self, BufWriter, Read, Write};

use serde::{Serialize, de::DeserializeOwned};

/// The most bytes in one part of a frame.
const PART: usize = 1 << 16;

/// A writer that puts a length before each part.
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

/// Writes `message` in parts while it is being encoded, so that encoding a large message stops as soon as the reader is
/// gone. An empty part ends the frame.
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
