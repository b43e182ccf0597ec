//! The JSON schema of each message and enum, from the protos and their comments.

use prost::Message;
use prost_types::{
    DescriptorProto, EnumDescriptorProto, FieldDescriptorProto, FileDescriptorProto, FileDescriptorSet,
    field_descriptor_proto::{Label, Type},
};
use serde_json::{Map, Value, json};

use crate::formats::descriptors::{DESCRIPTORS, DURATION};

const PACKAGE: &str = "roundel.v1";
/// The field numbers in descriptor.proto that make up the path of a comment: of a file's messages, enums and services,
/// and of the members of each.
const MESSAGES: i32 = 4;
const ENUMS: i32 = 5;
const SERVICES: i32 = 6;
const MEMBERS: i32 = 2;

/// The files of the protocol.
pub struct Protos(Vec<FileDescriptorProto>);

/// A `$ref` to the schema called `name`.
pub fn reference(name: &str) -> Value {
    json!({"$ref": format!("#/components/schemas/{name}")})
}

impl Protos {
    pub fn new() -> Self {
        let mut files = FileDescriptorSet::decode(DESCRIPTORS).unwrap_or_default().file;
        files.retain(|file| file.package() == PACKAGE);
        Self(files)
    }

    pub fn schemas(&self) -> Map<String, Value> {
        let mut schemas = Map::new();
        for file in &self.0 {
            let messages = (0..).zip(&file.message_type);
            schemas.extend(messages.map(|(place, own)| (own.name().into(), message(file, place, own))));
            let enums = (0..).zip(&file.enum_type);
            schemas.extend(enums.map(|(place, own)| (own.name().into(), enumeration(file, place, own))));
        }
        schemas
    }

    /// The comment on the RPC called `name`.
    pub fn method_comment(&self, name: &str) -> String {
        let find = |file: &FileDescriptorProto| {
            let place = file.service.first()?.method.iter().position(|method| method.name() == name)?;
            Some(comment(file, &[SERVICES, 0, MEMBERS, place as i32]))
        };
        self.0.iter().find_map(find).unwrap_or_default()
    }
}

/// The comment before the element at `path`, with each paragraph on one line.
fn comment(file: &FileDescriptorProto, path: &[i32]) -> String {
    let place = file.source_code_info.iter().flat_map(|info| &info.location).find(|place| place.path == path);
    let paragraphs = place.map_or("", |place| place.leading_comments()).split("\n\n");
    paragraphs.map(|text| text.split_whitespace().collect::<Vec<_>>().join(" ")).collect::<Vec<_>>().join("\n\n")
}

fn message(file: &FileDescriptorProto, place: i32, own: &DescriptorProto) -> Value {
    let property = |(index, field): (i32, &FieldDescriptorProto)| {
        let mut schema = match (field.label(), value_of(field)) {
            (Label::Repeated, each) => json!({"type": "array", "items": each}),
            // OpenAPI 3.0 ignores whatever stands beside a reference.
            (_, one) if one.get("$ref").is_some() => json!({"allOf": [one]}),
            (_, one) => one,
        };
        schema["description"] = comment(file, &[MESSAGES, place, MEMBERS, index]).into();
        (field.json_name().to_owned(), schema)
    };
    let properties: Map<String, Value> = (0..).zip(&own.field).map(property).collect();
    // A later release may add fields, so a client must not refuse those that it does not know.
    let mut schema =
        json!({"type": "object", "description": comment(file, &[MESSAGES, place]), "properties": properties});
    if own.field.iter().all(|field| field.oneof_index.is_some() && !field.proto3_optional()) {
        schema["minProperties"] = 1.into();
        schema["maxProperties"] = 1.into();
    }
    schema
}

fn value_of(field: &FieldDescriptorProto) -> Value {
    match field.r#type() {
        Type::Double => json!({"type": "number", "format": "double"}),
        Type::Uint32 => json!({"type": "integer", "format": "int64", "minimum": 0, "maximum": u32::MAX}),
        Type::Uint64 => json!({"type": "string", "pattern": "^[0-9]{1,20}$", "example": "7"}),
        Type::Bool => json!({"type": "boolean"}),
        Type::String => json!({"type": "string"}),
        Type::Bytes => json!({"type": "string", "format": "byte"}),
        _ if field.type_name() == DURATION => {
            json!({"type": "string", "pattern": r"^[0-9]+(\.[0-9]{1,9})?s$", "example": "1.5s"})
        }
        _ => reference(field.type_name().rsplit('.').next().unwrap_or_default()),
    }
}

fn enumeration(file: &FileDescriptorProto, place: i32, own: &EnumDescriptorProto) -> Value {
    let names: Vec<&str> = own.value.iter().map(|value| value.name()).collect();
    let entry =
        |(index, name): (i32, &&str)| format!("\n- `{name}`: {}", comment(file, &[ENUMS, place, MEMBERS, index]));
    let entries: String = (0..).zip(&names).map(entry).collect();
    json!({"type": "string", "enum": names, "description": format!("{}\n{entries}", comment(file, &[ENUMS, place]))})
}
