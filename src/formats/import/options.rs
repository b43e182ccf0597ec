//! The options for reading a file, as the service's callers name them.

use encoding_rs::Encoding;
use serde::de::{DeserializeOwned, IntoDeserializer, value};

use crate::{
    formats::{
        import::sheet::SheetOptions,
        measure::Measure,
        units::{Dimension, Unit},
        v1,
    },
    model::InputError,
};

/// The most bytes in an option's value, which may be compared with every heading or copied to every part.
const LONGEST_VALUE: usize = 2_048;

/// Parses options from pairs of a name and a value.
pub fn parse_options(pairs: impl IntoIterator<Item = (String, String)>) -> Result<SheetOptions, InputError> {
    let mut options = SheetOptions { maximizes: true, ..SheetOptions::default() };
    for (name, text) in pairs {
        if text.len() > LONGEST_VALUE {
            return Err(InputError::past_limit(name, format!("is past the limit of {LONGEST_VALUE} bytes")));
        }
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
            options.minimizes_cost = objective == v1::Objective::MinCost;
        }
        "mode" => options.mode = variant(&text).map_err(fault)?,
        "unit" => options.length_unit = Some(unit(Dimension::Length, "length")?),
        "weightUnit" => options.weight_unit = Some(unit(Dimension::Weight, "weight")?),
        "maxWeight" => options.weight_limit = Some(Measure::weight(&text).map_err(fault)?),
        "pieceLength" => options.piece_length = Some(Measure::length(&text).map_err(fault)?),
        "containerCost" => {
            let cost = text.parse().ok().filter(|cost: &f64| cost.is_finite() && *cost >= 0.0);
            options.container_cost = Some(cost.ok_or_else(|| fault("is not a number of 0 or more".into()))?);
        }
        "column" => options.columns.push(text.parse().map_err(|error| InputError::new(name, error))?),
        "decimalMark" => options.decimal_mark = Some(variant(&text).map_err(fault)?),
        "encoding" => {
            let encoding = Encoding::for_label_no_replacement(text.as_bytes());
            options.encoding = Some(encoding.ok_or_else(|| fault("is not a known encoding".into()))?);
        }
        "worksheet" => options.worksheet = Some(text),
        "splitBy" => options.split_by = Some(text),
        "layer" => options.layers.push(text),
        "quantity" => options.quantity = Some(text.parse().map_err(|_| fault("is not a whole number".into()))?),
        "name" => options.name = text,
        _ => return Err(InputError::new("(query)", format!("{name:?} is not an option of this route"))),
    }
    Ok(())
}

/// The value of an enum that has this name.
fn variant<T: DeserializeOwned>(name: &str) -> Result<T, String> {
    T::deserialize(name.into_deserializer()).map_err(|error: value::Error| error.to_string())
}
