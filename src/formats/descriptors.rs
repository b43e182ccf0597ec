//! What the protos say of each message and enum.

use std::{collections::HashMap, sync::LazyLock};

use prost::Message;
use prost_types::{DescriptorProto, EnumDescriptorProto, FileDescriptorSet};

/// The encoded descriptors of the protocol.
pub const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));

/// The one message from elsewhere. JSON writes it as text.
pub const DURATION: &str = ".google.protobuf.Duration";

#[derive(Default)]
struct Types {
    messages: HashMap<String, DescriptorProto>,
    enums: HashMap<String, EnumDescriptorProto>,
}

static TYPES: LazyLock<Types> = LazyLock::new(|| {
    let mut types = Types::default();
    for file in FileDescriptorSet::decode(DESCRIPTORS).unwrap_or_default().file {
        let full_name = |name: &str| format!(".{}.{name}", file.package());
        types.messages.extend(file.message_type.iter().map(|message| (full_name(message.name()), message.clone())));
        types.enums.extend(file.enum_type.iter().map(|choices| (full_name(choices.name()), choices.clone())));
    }
    types
});

/// The message with this full name, such as `.roundel.v1.Item`.
pub fn message(name: &str) -> Option<&'static DescriptorProto> {
    TYPES.messages.get(name)
}

/// The enum with this full name.
pub fn enumeration(name: &str) -> Option<&'static EnumDescriptorProto> {
    TYPES.enums.get(name)
}
