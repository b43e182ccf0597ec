//! `POST /v1/order` and `POST /v1/stock`: read a file into items or into containers.

use axum::response::Response;
use serde_json::{Value, json};

use super::{
    calls::{Posted, json_response, line},
    errors::HttpError,
};
use crate::{
    formats::{
        reading::{export_column, parse_options, read_file},
        sheet::SheetError,
        v1,
    },
    service::refusal::Refusal,
};

/// The query as pairs, since `column` may be given many times.
type Query = Vec<(String, String)>;

pub async fn order(posted: Posted<Query>) -> Result<Response, HttpError> {
    read(posted, false).await
}

pub async fn stock(posted: Posted<Query>) -> Result<Response, HttpError> {
    read(posted, true).await
}

async fn read(Posted { dispatcher, call, query, body, .. }: Posted<Query>, stock: bool) -> Result<Response, HttpError> {
    let read = dispatcher.errand(call, move |solver| {
        let file = read_file(&body, stock, &parse_options(query)?, solver.limits());
        Ok(file.map(|file| line(&answer(&file, stock))))
    });
    read.await?.map(json_response).map_err(|SheetError { error, columns: known }| {
        let known: Vec<v1::Column> = known.iter().map(export_column).collect();
        HttpError::from(dispatcher.noted(Refusal::Input(error))).with_detail("columns", columns(&known))
    })
}

/// With every key there, which proto3 JSON would leave out where it is empty.
fn answer(file: &v1::ReadResponse, stock: bool) -> Value {
    let [unit, weight_unit] = [&file.unit, &file.weight_unit].map(|unit| Some(unit).filter(|unit| !unit.is_empty()));
    let mut answer = json!({
        "unit": unit,
        "weightUnit": weight_unit,
        "reading": file.reading,
        "columns": columns(&file.columns),
        "warnings": file.warnings,
    });
    if stock {
        answer["containers"] = json!(file.containers);
    } else {
        answer["items"] = json!(file.items);
    }
    answer
}

fn columns(columns: &[v1::Column]) -> Value {
    let describe = |v1::Column { number, heading, role, unit }: &v1::Column| json!({"number": number, "heading": heading, "role": role, "unit": unit});
    columns.iter().map(describe).collect()
}
