//! Reads messages from proto3 JSON.

mod canonical;

use std::marker::PhantomData;

use prost_types::DescriptorProto;
use serde::de::{DeserializeOwned, DeserializeSeed, Deserializer, Visitor, value};

use self::canonical::Canonical;
use super::{
    descriptors,
    text::{decode_unicode, printable},
};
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
    // The generated readers are fast, but take only the usual spellings and explain no fault well.
    let fault = match read(&text, PhantomData) {
        Ok(message) => return Ok(message),
        Err(fault) => fault,
    };
    let Some(descriptor) = descriptor_of::<T>() else { return Err(fault) };
    let mut canonical = String::new();
    read(&text, Canonical::message(descriptor, &mut canonical))?;
    serde_json::from_str(&canonical).map_err(|_| fault)
}

fn read<'de, S: DeserializeSeed<'de>>(text: &'de str, seed: S) -> Result<S::Value, InputError> {
    let mut reader = serde_json::Deserializer::from_str(text);
    let mut track = serde_path_to_error::Track::new();
    let read = seed.deserialize(serde_path_to_error::Deserializer::new(&mut reader, &mut track));
    let value = read.map_err(|error| {
        let path = track.path().to_string();
        let field = if [".", "?"].contains(&&*path) { DOCUMENT.into() } else { shortened(&path) };
        InputError::new(field, shortened(&error.to_string()))
    })?;
    reader.end().map_err(|error| InputError::new(DOCUMENT, error))?;
    Ok(value)
}

/// The descriptor of `T`, if it is a message. A generated reader gives its message's name before it reads anything.
fn descriptor_of<T: DeserializeOwned>() -> Option<&'static DescriptorProto> {
    struct NameProbe<'a>(&'a mut &'static str);

    impl<'de> Deserializer<'de> for NameProbe<'_> {
        type Error = value::Error;

        fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Self::Error> {
            Err(serde::de::Error::custom("only a name is wanted"))
        }

        fn deserialize_struct<V: Visitor<'de>>(
            self,
            name: &'static str,
            _: &[&str],
            visitor: V,
        ) -> Result<V::Value, Self::Error> {
            *self.0 = name;
            self.deserialize_any(visitor)
        }

        serde::forward_to_deserialize_any! {
            bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct
            newtype_struct seq tuple tuple_struct map enum identifier ignored_any
        }
    }

    let mut name = "";
    let _ = T::deserialize(NameProbe(&mut name));
    descriptors::message(&format!(".{name}"))
}

/// A parser's message quotes the input, which may be of any length.
fn shortened(message: &str) -> String {
    const LONGEST: usize = 500;
    let end = message.floor_char_boundary(LONGEST);
    format!("{}{}", printable(&message[..end]), if end < message.len() { "..." } else { "" })
}
