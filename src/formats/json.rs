//! Reads messages from proto3 JSON.

use serde::de::DeserializeOwned;

use super::text::{decode_unicode, printable};
use crate::model::InputError;

/// The field name for a fault in a document as a whole.
pub const DOCUMENT: &str = "(document)";

/// Reads a message from proto3 JSON in UTF-8 or UTF-16, with or without a byte-order mark.
///
/// # Errors
/// When the text is not JSON, or has a field or a value that the message does not.
pub fn from_json<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, InputError> {
    let text = decode_unicode(bytes)
        .ok_or_else(|| InputError::new(DOCUMENT, "is not UTF-8 or UTF-16 text; save it as UTF-8"))?;
    let mut reader = serde_json::Deserializer::from_str(&text);
    let message = serde_path_to_error::deserialize(&mut reader).map_err(|error| {
        let path = error.path().to_string();
        InputError::new(
            if [".", "?"].contains(&&*path) { DOCUMENT.into() } else { shortened(&path) },
            shortened(&error.inner().to_string()),
        )
    })?;
    reader.end().map_err(|error| InputError::new(DOCUMENT, error))?;
    Ok(message)
}

/// A parser's message quotes the input, which may be of any length.
fn shortened(message: &str) -> String {
    const LONGEST: usize = 500;
    let end = message.floor_char_boundary(LONGEST);
    format!("{}{}", printable(&message[..end]), if end < message.len() { "..." } else { "" })
}
