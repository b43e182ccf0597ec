//! Rewrites any proto3 JSON in the spelling that the generated readers take, or says in a sentence what is wrong.
//!
//! It streams. Reading through dynamic messages instead would hold a million placements as a million maps.

use std::fmt::{self, Display, Write};

use prost_types::{
    DescriptorProto, FieldDescriptorProto,
    field_descriptor_proto::{Label, Type},
};
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::json;

use crate::formats::descriptors::{self, DURATION};

/// What a value has to be.
#[derive(Clone, Copy)]
enum Expected {
    Message(&'static DescriptorProto),
    List(&'static FieldDescriptorProto),
    Scalar(&'static FieldDescriptorProto),
}

/// Reads one value, appends it to `output`, and yields whether it was anything but null.
pub struct Canonical<'a> {
    expected: Expected,
    may_be_null: bool,
    output: &'a mut String,
}

impl Expected {
    fn one_of(field: &'static FieldDescriptorProto) -> Self {
        descriptors::message(field.type_name())
            .filter(|_| field.type_name() != DURATION)
            .map_or(Self::Scalar(field), Self::Message)
    }

    fn scalar(self) -> Option<(Type, &'static str)> {
        if let Self::Scalar(field) = self { Some((field.r#type(), field.type_name())) } else { None }
    }
}

impl Display for Expected {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let field = match self {
            Self::Message(_) => return formatter.write_str("an object"),
            Self::List(_) => return formatter.write_str("a list"),
            Self::Scalar(field) => field,
        };
        if let Some(choices) = descriptors::enumeration(field.type_name()) {
            let names: Vec<&str> = choices.value.iter().map(|choice| choice.name()).collect();
            return write!(formatter, "one of {}", names.join(", "));
        }
        match (field.r#type(), largest_whole(field.r#type())) {
            (_, Some(largest)) => write!(formatter, "a whole number from 0 to {largest}"),
            (Type::Bool, _) => formatter.write_str("true or false"),
            (Type::String, _) => formatter.write_str("text in quotation marks"),
            (Type::Bytes, _) => formatter.write_str("text in base64"),
            (Type::Message, _) => formatter.write_str("a duration in seconds, such as \"1.5s\""),
            _ => formatter.write_str("a number"),
        }
    }
}

/// The protocol's whole numbers have no sign.
fn largest_whole(kind: Type) -> Option<u64> {
    match kind {
        Type::Uint32 => Some(u32::MAX.into()),
        Type::Uint64 => Some(u64::MAX),
        _ => None,
    }
}

impl<'a> Canonical<'a> {
    pub fn message(descriptor: &'static DescriptorProto, output: &'a mut String) -> Self {
        Self { expected: Expected::Message(descriptor), may_be_null: false, output }
    }

    fn mismatch<E: Error>(&self, found: impl Display) -> E {
        E::custom(format_args!("must be {}, not {found}", self.expected))
    }

    fn emit<E: Error>(self, value: impl Display) -> Result<bool, E> {
        write!(self.output, "{value}").map(|()| true).map_err(E::custom)
    }

    /// Takes a number, which is `whole` if it is one, and was written as `found`.
    fn number<E: Error>(self, number: f64, whole: Option<u64>, found: impl Display) -> Result<bool, E> {
        let whole =
            whole.or((number.fract() == 0.0 && (0.0..u64::MAX as f64).contains(&number)).then_some(number as u64));
        let is_listed = |name: &str, whole: u64| {
            descriptors::enumeration(name)
                .is_some_and(|choices| choices.value.iter().any(|choice| choice.number() as u64 == whole))
        };
        match (self.expected.scalar(), whole) {
            // As text, since JSON has no number for infinity.
            (Some((Type::Double, _)), _) => self.emit(format_args!("\"{number:e}\"")),
            (Some((kind, name)), Some(whole)) if largest_whole(kind) >= Some(whole) || is_listed(name, whole) => {
                self.emit(whole)
            }
            _ => Err(self.mismatch(found)),
        }
    }
}

impl<'de> DeserializeSeed<'de> for Canonical<'_> {
    type Value = bool;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<bool, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Canonical<'_> {
    type Value = bool;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.expected.fmt(formatter)
    }

    fn visit_unit<E: Error>(self) -> Result<bool, E> {
        if self.may_be_null { Ok(false) } else { Err(self.mismatch("null")) }
    }

    fn visit_bool<E: Error>(self, truth: bool) -> Result<bool, E> {
        if matches!(self.expected.scalar(), Some((Type::Bool, _))) {
            self.emit(truth)
        } else {
            Err(self.mismatch(truth))
        }
    }

    fn visit_u64<E: Error>(self, whole: u64) -> Result<bool, E> {
        self.number(whole as f64, Some(whole), whole)
    }

    fn visit_i64<E: Error>(self, whole: i64) -> Result<bool, E> {
        self.number(whole as f64, None, whole)
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<bool, E> {
        self.number(number, None, format_args!("{number:?}"))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<bool, E> {
        let is_valid = match self.expected.scalar() {
            Some((Type::String | Type::Bytes, _)) => true,
            Some((Type::Message, _)) => serde_json::from_value::<pbjson_types::Duration>(text.into()).is_ok(),
            Some((_, name)) => descriptors::enumeration(name)
                .is_some_and(|choices| choices.value.iter().any(|choice| choice.name() == text)),
            None => false,
        };
        match text.parse() {
            _ if is_valid => self.emit(json!(text)),
            Ok(number) => self.number(number, text.parse().ok(), format_args!("the text {text:?}")),
            Err(_) => Err(self.mismatch(format_args!("the text {text:?}"))),
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut entries: A) -> Result<bool, A::Error> {
        let Expected::List(field) = self.expected else { return Err(self.mismatch("a list")) };
        let expected = Expected::one_of(field);
        self.output.push('[');
        while entries.next_element_seed(Canonical { expected, may_be_null: false, output: self.output })?.is_some() {
            self.output.push(',');
        }
        close(self.output, ']');
        Ok(true)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<bool, A::Error> {
        let Expected::Message(message) = self.expected else { return Err(self.mismatch("an object")) };
        let mut given: Vec<&FieldDescriptorProto> = Vec::new();
        self.output.push('{');
        while let Some(key) = entries.next_key::<String>()? {
            let Some(field) = message.field.iter().find(|field| key == field.json_name() || key == field.name()) else {
                let names: Vec<&str> = message.field.iter().map(FieldDescriptorProto::json_name).collect();
                return Err(A::Error::custom(format_args!(
                    "has the unknown field `{key}`; its fields are {}",
                    names.join(", ")
                )));
            };
            let expected =
                if field.label() == Label::Repeated { Expected::List(field) } else { Expected::one_of(field) };
            let before = self.output.len();
            self.output.extend(["\"", field.name(), "\":"]);
            if !entries.next_value_seed(Canonical { expected, may_be_null: true, output: self.output })? {
                self.output.truncate(before);
                continue;
            }
            let excludes = |other: &&&FieldDescriptorProto| {
                other.number == field.number || (field.oneof_index.is_some() && other.oneof_index == field.oneof_index)
            };
            if let Some(other) = given.iter().find(excludes) {
                return Err(A::Error::custom(format_args!("may have only one of `{}` and `{key}`", other.json_name())));
            }
            given.push(field);
            self.output.push(',');
        }
        close(self.output, '}');
        Ok(true)
    }
}

/// Puts `bracket` in place of the comma after the last entry.
fn close(output: &mut String, bracket: char) {
    if output.ends_with(',') {
        output.pop();
    }
    output.push(bracket);
}
