//! `POST /v1/order`: reads an order sheet into items.

use axum::response::Response;
use encoding_rs::Encoding;
use serde::Deserialize;
use serde_json::json;

use super::{
    calls::{Posted, json_response, line},
    errors::HttpError,
};
use crate::{
    formats::{
        quantity::DecimalMark,
        sheet::{SheetOptions, read_order},
        units::{Dimension, Unit},
        v1,
    },
    model::InputError,
};

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub struct OrderQuery {
    #[serde(default)]
    objective: v1::Objective,
    unit: Option<String>,
    decimal_mark: Option<DecimalMark>,
    encoding: Option<String>,
    worksheet: Option<String>,
}

pub async fn order(Posted { desk, call, query, body, .. }: Posted<OrderQuery>) -> Result<Response, HttpError> {
    let order = desk.errand(call, move |solver| read_order(&body, &query.options()?, solver.limits())).await?;
    Ok(json_response(line(
        &json!({"items": order.items, "unit": order.unit.map(|unit| unit.symbol), "warnings": order.warnings}),
    )))
}

impl OrderQuery {
    fn options(self) -> Result<SheetOptions, InputError> {
        let unit = |name: String| {
            Unit::parse(&name)
                .filter(|unit| unit.dimension == Dimension::Length)
                .ok_or_else(|| InputError::new("unit", "is not a known unit of length"))
        };
        let encoding = |label: String| {
            Encoding::for_label_no_replacement(label.as_bytes())
                .ok_or_else(|| InputError::new("encoding", "is not a known encoding"))
        };
        Ok(SheetOptions {
            maximizes: v1::Problem { objective: self.objective.into(), ..v1::Problem::default() }.maximizes(),
            length_unit: self.unit.map(unit).transpose()?,
            weight_unit: None,
            decimal_mark: self.decimal_mark,
            encoding: self.encoding.map(encoding).transpose()?,
            worksheet: self.worksheet,
        })
    }
}
