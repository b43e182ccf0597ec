//! Writes lines to standard output and standard error.

use std::io::{self, Write};

use super::failure::Failure;
use crate::formats::text::printable;

/// Writes a line to standard output. A closed pipe, as when `head` exits, is not an error.
pub fn print(text: &str) -> Result<(), Failure> {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::other(format!("standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error. A failed write is ignored, since there is nowhere to report it.
pub fn say(line: &str) {
    let _ = writeln!(io::stderr(), "{}", printable(line));
}
