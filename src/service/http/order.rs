//! `POST /v1/order`: reads an order sheet into items.

use axum::response::Response;
use encoding_rs::Encoding;
use serde::de::{DeserializeOwned, IntoDeserializer, value};
use serde_json::{Value, json};

use super::{
    calls::{Posted, json_response, line},
    errors::HttpError,
};
use crate::{
    formats::{
        measure::Measure,
        sheet::{ColumnReading, SheetError, SheetOptions, read_order},
        units::{Dimension, Unit},
        v1,
    },
    model::InputError,
    service::refusal::Refusal,
};

/// The query as pairs, since `column` may be given many times.
type Query = Vec<(String, String)>;

pub async fn order(Posted { dispatcher, call, query, body, .. }: Posted<Query>) -> Result<Response, HttpError> {
    let read = dispatcher.errand(call, move |solver| {
        let order = read_order(&body, &options(query)?, solver.limits());
        Ok(order.map(|order| {
            line(&json!({
                "items": order.items,
                "unit": order.unit.map(|unit| unit.symbol),
                "weightUnit": order.weight_unit.map(|unit| unit.symbol),
                "reading": order.reading(),
                "columns": columns(&order.columns),
                "warnings": order.warnings,
            }))
        }))
    });
    read.await?.map(json_response).map_err(|SheetError { error, columns: known }| {
        HttpError::from(dispatcher.noted(Refusal::Input(error))).with_detail("columns", columns(&known))
    })
}

fn columns(columns: &[ColumnReading]) -> Value {
    let describe = |ColumnReading { number, heading, role, unit }: &ColumnReading| json!({"number": number, "heading": heading, "role": role.to_string(), "unit": unit});
    columns.iter().map(describe).collect()
}

fn options(query: Query) -> Result<SheetOptions, InputError> {
    let mut options = SheetOptions { maximizes: true, ..SheetOptions::default() };
    for (name, text) in query {
        set(&mut options, &name, text)?;
    }
    Ok(options)
}

fn set(options: &mut SheetOptions, name: &str, text: String) -> Result<(), InputError> {
    let fault = |cause: String| InputError::new(name, cause);
    let unit = |dimension: Dimension, of: &str| {
        Unit::parse_as(&text, dimension).ok_or_else(|| fault(format!("is not a known unit of {of}")))
    };
    match name {
        "objective" => {
            let objective: v1::Objective = variant(&text).map_err(fault)?;
            options.maximizes = v1::Problem { objective: objective.into(), ..v1::Problem::default() }.maximizes();
        }
        "mode" => options.mode = variant(&text).map_err(fault)?,
        "unit" => options.length_unit = Some(unit(Dimension::Length, "length")?),
        "weightUnit" => options.weight_unit = Some(unit(Dimension::Weight, "weight")?),
        "maxWeight" => options.weight_limit = Some(Measure::weight(&text).map_err(fault)?),
        "pieceLength" => options.piece_length = Some(Measure::length(&text).map_err(fault)?),
        "column" => options.columns.push(text.parse().map_err(|error| InputError::new(name, error))?),
        "decimalMark" => options.decimal_mark = Some(variant(&text).map_err(fault)?),
        "encoding" => {
            let encoding = Encoding::for_label_no_replacement(text.as_bytes());
            options.encoding = Some(encoding.ok_or_else(|| fault("is not a known encoding".into()))?);
        }
        "worksheet" => options.worksheet = Some(text),
        _ => return Err(InputError::new("(query)", format!("{name:?} is not an option of this route"))),
    }
    Ok(())
}

/// The value of an enum that has this name.
fn variant<T: DeserializeOwned>(name: &str) -> Result<T, String> {
    T::deserialize(name.into_deserializer()).map_err(|error: value::Error| error.to_string())
}
