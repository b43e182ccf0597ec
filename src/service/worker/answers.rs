//! The short calls, from a request's bytes to its answer's: check, render and read.

use prost::Message;
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Value, json};

use super::protocol::{Encoding, Method, Reply};
use crate::{
    InputError, Solver,
    formats::{
        import::{Contents, export_column, parse_options, read_file, sheet::SheetError},
        json::DOCUMENT,
        v1,
        wire::{decode_json, decode_protobuf},
    },
};

const JSON: &str = "application/json";
/// The bytes reserved for the keys of a `RenderResponse`.
const JSON_KEYS: usize = 64;

/// A payload and its media type.
struct Answer(Vec<u8>, String);

/// The reply to a short call, and its payload.
pub fn answer(solver: &Solver, method: Method, request: &[u8]) -> (Reply, Vec<u8>) {
    let answered = match method {
        Method::Check(encoding) => check(solver, request, encoding),
        Method::Render(encoding) => render(solver, request, encoding).map(|file| message(&file, encoding)),
        Method::RenderFile => render(solver, request, Encoding::Json).map(|file| Answer(file.content, file.media_type)),
        Method::Read => read(solver, request),
        Method::ReadFile { contents, options } => return read_as_json(solver, request, contents, options),
        Method::Solve { .. } => Err(InputError::new(DOCUMENT, "is a solve, which has no single answer")),
    };
    match answered {
        Ok(Answer(payload, media_type)) => (Reply::Answer { media_type }, payload),
        Err(error) => (Reply::refusing(&error), Vec::new()),
    }
}

/// Decodes `bytes` as the message type called `name`, within the solver's limits.
pub fn decode<T: Message + Default + DeserializeOwned>(
    bytes: &[u8],
    name: &str,
    encoding: Encoding,
    solver: &Solver,
) -> Result<T, InputError> {
    match encoding {
        Encoding::Protobuf => decode_protobuf(bytes, name, solver.limits()),
        Encoding::Json => decode_json(bytes, solver.limits()),
    }
}

/// Encodes `message`. As JSON, it ends with a line break.
pub fn encode(message: &(impl Message + Serialize), encoding: Encoding) -> Vec<u8> {
    match encoding {
        Encoding::Protobuf => message.encode_to_vec(),
        // Room for a file in base64, since a buffer that doubles as it grows could pass the cap on memory.
        Encoding::Json => append_json_line(Vec::with_capacity(message.encoded_len() / 3 * 4 + JSON_KEYS), message),
    }
}

pub fn json_line(message: &impl Serialize) -> Vec<u8> {
    append_json_line(Vec::new(), message)
}

fn append_json_line(mut bytes: Vec<u8>, message: &impl Serialize) -> Vec<u8> {
    // Only a map with keys that are not strings could fail, and no message has one.
    let _ = serde_json::to_writer(&mut bytes, message);
    bytes.push(b'\n');
    bytes
}

fn message(message: &(impl Message + Serialize), encoding: Encoding) -> Answer {
    Answer(encode(message, encoding), JSON.into())
}

fn check(solver: &Solver, request: &[u8], encoding: Encoding) -> Result<Answer, InputError> {
    let verdict = solver.check(&decode(request, "CheckRequest", encoding, solver)?)?;
    if encoding == Encoding::Protobuf {
        return Ok(message(&verdict, encoding));
    }
    // Proto3 JSON leaves out a false, which is the one answer that a caller must not miss.
    let mut answer = json!(verdict);
    answer["valid"] = verdict.valid.into();
    Ok(Answer(json_line(&answer), JSON.into()))
}

fn render(solver: &Solver, request: &[u8], encoding: Encoding) -> Result<v1::RenderResponse, InputError> {
    solver.render(&decode(request, "RenderRequest", encoding, solver)?)
}

fn read(solver: &Solver, request: &[u8]) -> Result<Answer, InputError> {
    let file = solver.read(&decode(request, "ReadRequest", Encoding::Protobuf, solver)?)?;
    Ok(message(&file, Encoding::Protobuf))
}

/// Reads `file`, and answers in JSON. A refusal comes with the file's columns, as far as they were understood.
fn read_as_json(solver: &Solver, file: &[u8], contents: Contents, options: Vec<(String, String)>) -> (Reply, Vec<u8>) {
    let options = match parse_options(options) {
        Ok(options) => options,
        Err(error) => return (Reply::refusing(&error), Vec::new()),
    };
    match read_file(file, contents, &options, solver.limits()) {
        Ok(file) => (Reply::Answer { media_type: JSON.into() }, json_line(&file_as_json(&file, contents))),
        Err(SheetError { error, columns }) => {
            let columns: Vec<v1::Column> = columns.iter().map(export_column).collect();
            (Reply::refusing(&error), json_line(&columns_as_json(&columns)))
        }
    }
}

/// `file` as JSON with every key present. Proto3 JSON would leave out the empty ones.
fn file_as_json(file: &v1::ReadResponse, contents: Contents) -> Value {
    let [unit, weight_unit] = [&file.unit, &file.weight_unit].map(|unit| Some(unit).filter(|unit| !unit.is_empty()));
    let mut answer = json!({
        "unit": unit,
        "weightUnit": weight_unit,
        "reading": file.reading,
        "columns": columns_as_json(&file.columns),
        "warnings": file.warnings,
    });
    if contents == Contents::Stock {
        answer["containers"] = json!(file.containers);
    } else {
        answer["items"] = json!(file.items);
    }
    answer
}

fn columns_as_json(columns: &[v1::Column]) -> Value {
    let describe = |column: &v1::Column| {
        let v1::Column { number, heading, role, unit } = column;
        json!({"number": number, "heading": heading, "role": role, "unit": unit})
    };
    columns.iter().map(describe).collect()
}
