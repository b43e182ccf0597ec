//! `GET /openapi.json`. The messages come from the protos, and what only HTTP has from `routes.json`.

mod schemas;

use std::sync::LazyLock;

use axum::{Router, http::header::CONTENT_TYPE, routing::get};
use serde_json::{Value, json};

use self::schemas::Protos;
use super::errors::JSON;

/// Marks an operation with the RPC that it stands for.
const RPC: &str = "x-rpc";

static DESCRIPTION: LazyLock<String> = LazyLock::new(|| format!("{:#}\n", description()));

pub fn router() -> Router {
    Router::new().route("/openapi.json", get(async || ([(CONTENT_TYPE, JSON)], DESCRIPTION.as_str())))
}

fn description() -> Value {
    let mut document: Value = serde_json::from_str(include_str!("routes.json")).unwrap_or_default();
    let protos = Protos::new();
    document["info"]["version"] = env!("CARGO_PKG_VERSION").into();
    let mut schemas = protos.schemas();
    // `/v1/order` and `/v1/stock` answer with a ReadResponse in which nothing is left out, and a unit that is not known
    // is null.
    let mut file = schemas.remove("ReadResponse").unwrap_or_default();
    for unit in ["unit", "weightUnit"] {
        file["properties"][unit]["nullable"] = true.into();
    }
    schemas.insert("ReadResponse".into(), file);
    schemas.remove("ReadRequest");
    schemas.into_iter().for_each(|(name, schema)| document["components"]["schemas"][name] = schema);

    let errors = take(&mut document, "x-errors");
    let options = take(&mut document, "x-reading-options");
    let calls = document["paths"].as_object_mut().into_iter().flat_map(|paths| paths.values_mut());
    for operation in calls.filter_map(|path| path.get_mut("post")) {
        let rpc = take(operation, RPC);
        operation["description"] = protos.method_comment(rpc.as_str().unwrap_or_default()).into();
        operation["security"] = json!([{}, {"token": []}]);
        if rpc == "Read" {
            operation["parameters"] = options.clone();
        }
        for (status, name) in errors.as_object().into_iter().flatten() {
            operation["responses"][status] =
                json!({"$ref": format!("#/components/responses/{}", name.as_str().unwrap_or_default())});
        }
    }
    document
}

/// Removes and returns `key`, an extension in `routes.json` that is expanded here and is not served.
fn take(object: &mut Value, key: &str) -> Value {
    object.as_object_mut().and_then(|fields| fields.remove(key)).unwrap_or_default()
}
