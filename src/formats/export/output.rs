//! The buffer that every format is written to. It refuses to grow past the limit on output.

use std::{fmt, io};

/// The bytes of a file that is being written. After one write has been refused, all later writes are refused too.
pub struct Output {
    bytes: Vec<u8>,
    limit: usize,
    is_full: bool,
}

impl Output {
    /// An empty file that may grow to `limit` bytes.
    pub fn new(limit: usize) -> Self {
        Self { bytes: Vec::new(), limit, is_full: false }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Whether a write has been refused.
    pub fn is_full(&self) -> bool {
        self.is_full
    }

    pub fn into_bytes(mut self) -> Vec<u8> {
        self.bytes.shrink_to_fit();
        self.bytes
    }

    /// Moves the bytes from offset `start` onward to the earlier offset `place`. A header that depends on the body can
    /// so be written after the body.
    pub fn move_back(&mut self, start: usize, place: usize) {
        let moved = self.bytes.len() - start;
        self.bytes[place..].rotate_right(moved);
    }

    fn push(&mut self, bytes: &[u8]) -> fmt::Result {
        self.is_full |= bytes.len() > self.limit - self.bytes.len();
        if self.is_full {
            return Err(fmt::Error);
        }
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }
}

impl fmt::Write for Output {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push(text.as_bytes())
    }
}

impl io::Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.push(bytes).map(|()| bytes.len()).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
