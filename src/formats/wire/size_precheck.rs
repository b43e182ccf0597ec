//! Counts the lists in an encoded request before it is decoded. Two bytes on the wire can become hundreds in
//! memory, so a limit on the message's size alone would not bound what decoding allocates.

use std::{collections::HashMap, fmt};

use prost::{
    Message,
    encoding::{DecodeContext, WireType, decode_key, decode_varint, skip_field},
};
use serde::de::{self, DeserializeOwned, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use crate::{
    formats::{
        descriptors,
        json::{DOCUMENT, from_json},
        text::decode_unicode,
    },
    model::{InputError, Limits},
};

/// The most fields in a request to read a file.
const MOST_OPTIONS: usize = 1_000;
/// The path of the known layouts. Their lists count apart from those of the containers and of a packing.
const KNOWN_LAYOUTS: &str = "problem.knownLayouts";

/// Decodes the protobuf message of the type called `name`, unless one of its lists is past a limit.
pub fn decode_protobuf<T: Message + Default>(bytes: &[u8], name: &str, limits: &Limits) -> Result<T, InputError> {
    let mut precheck = SizePrecheck::new(limits);
    precheck.walk(bytes, &format!(".roundel.v1.{name}"));
    precheck.verdict()?;
    T::decode(bytes).map_err(|error| InputError::new(DOCUMENT, error))
}

/// Decodes a JSON message, unless one of its lists is past a limit.
pub fn decode_json<T: DeserializeOwned>(bytes: &[u8], limits: &Limits) -> Result<T, InputError> {
    let mut precheck = SizePrecheck::new(limits);
    if let Some(text) = decode_unicode(bytes) {
        // The decoder reports bad syntax, and with the field's path.
        let _ = Walk { precheck: &mut precheck, list: "" }.deserialize(&mut serde_json::Deserializer::from_str(&text));
    }
    precheck.verdict()?;
    from_json(bytes)
}

struct SizePrecheck<'a> {
    limits: &'a Limits,
    /// The top-level field being read, or the known layouts.
    root: String,
    counts: HashMap<&'static str, usize>,
    refusal: Option<InputError>,
}

impl<'a> SizePrecheck<'a> {
    fn new(limits: &'a Limits) -> Self {
        Self { limits, root: String::new(), counts: HashMap::new(), refusal: None }
    }

    /// Notes `field` as the root of error paths, if it is a top-level field of a request or the known layouts.
    fn enter(&mut self, field: &str) {
        match field {
            "problem" | "start" | "packing" => self.root = field.into(),
            "knownLayouts" | "known_layouts" => self.root = KNOWN_LAYOUTS.into(),
            "containers" | "items" if self.root == KNOWN_LAYOUTS => self.root = "problem".into(),
            _ => {}
        }
    }

    /// Counts one more entry of `list`. Returns whether all lists are still within their limits.
    fn count(&mut self, list: &str) -> bool {
        let limits = self.limits;
        let (things, limit, place) = match (list, self.root == "problem") {
            ("knownLayouts" | "known_layouts", _) => ("known layouts", limits.placements, ""),
            ("placements", _) if self.root == KNOWN_LAYOUTS => ("known placements", limits.placements, ""),
            ("points", _) if self.root == KNOWN_LAYOUTS => ("corners of the known layouts", limits.placements, ""),
            ("items", _) => ("listed items", limits.listed_items(), ".items"),
            ("holes", _) => ("holes", limits.placements, ".items"),
            ("texts", _) => ("options", MOST_OPTIONS, "options"),
            ("containers", _) => ("container types", limits.container_types, ".containers"),
            ("keepOuts" | "keep_outs", _) => ("keep-outs", limits.keep_outs, ".containers"),
            ("zones", _) => ("zones", limits.keep_outs, ".containers"),
            ("fixed", _) => ("fixed placements", limits.placements, ".containers"),
            ("points", true) => ("polygon points", limits.polygon_points, ".containers"),
            ("points", false) => ("corners of the layouts' shapes", limits.placements, ".layouts"),
            ("layouts", _) => ("layouts", limits.placements, ".layouts"),
            ("placements", _) => ("placements", limits.placements, ".layouts"),
            _ => return true,
        };
        let count = self.counts.entry(things).or_default();
        *count += 1;
        if *count > limit {
            let cause = format!("is past the limit of {limit} {things}");
            self.refusal = Some(InputError::past_limit(format_args!("{}{place}", self.root), cause));
        }
        self.refusal.is_none()
    }

    /// Counts the lists in the protobuf message of the type `name`. Returns None at a limit, or at bytes that the
    /// decoder will refuse. No message contains its own type, so the recursion is as shallow as the protocol.
    fn walk(&mut self, mut bytes: &[u8], name: &str) -> Option<()> {
        let fields = &descriptors::message(name)?.field;
        while !bytes.is_empty() {
            let (tag, wire_type) = decode_key(&mut bytes).ok()?;
            match fields
                .iter()
                .find(|field| field.number() as u32 == tag && descriptors::message(field.type_name()).is_some())
            {
                Some(field) if wire_type == WireType::LengthDelimited => {
                    let length = usize::try_from(decode_varint(&mut bytes).ok()?).ok()?;
                    self.enter(field.name());
                    if !self.count(field.name()) {
                        return None;
                    }
                    self.walk(bytes.split_off(..length)?, field.type_name())?;
                }
                _ if name.ends_with("ReadRequest") && !self.count("texts") => return None,
                _ => skip_field(wire_type, tag, &mut bytes, DecodeContext::default()).ok()?,
            }
        }
        Some(())
    }

    fn verdict(self) -> Result<(), InputError> {
        self.refusal.map_or(Ok(()), Err)
    }
}

/// Visits a JSON value under the key `list`.
struct Walk<'a, 'b> {
    precheck: &'a mut SizePrecheck<'b>,
    list: &'a str,
}

impl<'de> DeserializeSeed<'de> for Walk<'_, '_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! pass_over {
    ($($method:ident: $kind:ty),*) => {$(
        fn $method<E>(self, _: $kind) -> Result<(), E> {
            Ok(())
        }
    )*};
}

impl<'de> Visitor<'de> for Walk<'_, '_> {
    type Value = ();

    pass_over!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_f64: f64, visit_str: &str);

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("any value")
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        while entries.next_element_seed(Walk { precheck: self.precheck, list: "" })?.is_some() {
            if !self.precheck.count(self.list) {
                return Err(de::Error::custom("past a limit"));
            }
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        while let Some(key) = fields.next_key::<String>()? {
            self.precheck.enter(&key);
            fields.next_value_seed(Walk { precheck: self.precheck, list: &key })?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::v1::SolveRequest;

    #[test]
    fn both_encodings_are_refused_just_past_a_limit() {
        let json = br#"{"problem": {"containers": [{"keepOuts": [{}, {}]}, {"keep_outs": [{}]}]}}"#;
        let protobuf = from_json::<SolveRequest>(json).unwrap().encode_to_vec();
        for (keep_outs, expected) in [(3, None), (2, Some("problem.containers: is past the limit of 2 keep-outs"))] {
            let limits = Limits { keep_outs, ..Limits::default() };
            for decoded in
                [decode_json::<SolveRequest>(json, &limits), decode_protobuf(&protobuf, "SolveRequest", &limits)]
            {
                assert_eq!(decoded.err().map(|error| error.to_string()).as_deref(), expected);
            }
        }
    }
}
