//! A length or a weight as an option gives it.

use super::{
    quantity::{DecimalMark, Quantity},
    units::{Dimension, Unit},
};

/// A number, perhaps with a unit.
#[derive(Clone, Copy, Debug)]
pub struct Measure {
    /// As it was written.
    pub number: f64,
    /// None for a bare number.
    pub unit: Option<Unit>,
}

impl Measure {
    /// Reads a length such as `12m`, or says what is wrong with it.
    pub fn length(text: &str) -> Result<Self, String> {
        Self::parse(text, Dimension::Length)
    }

    /// Reads a weight such as `24t`, likewise.
    pub fn weight(text: &str) -> Result<Self, String> {
        Self::parse(text, Dimension::Weight)
    }

    fn parse(text: &str, dimension: Dimension) -> Result<Self, String> {
        let quantity = Quantity::parse(text)
            .filter(|found| found.prefix.is_empty())
            .ok_or_else(|| format!("{text:?} is not a number"))?;
        if quantity.ambiguity().is_some() && text.contains(',') {
            return Err(format!(
                "{text:?} could have a decimal comma or a thousands separator; write it without the comma"
            ));
        }
        let unit = Unit::parse_as(&quantity.suffix, dimension);
        if unit.is_none() && !quantity.suffix.is_empty() {
            return Err(format!("{:?} is not a unit that this can be in", quantity.suffix));
        }
        Ok(Self { number: quantity.number(DecimalMark::Point), unit })
    }

    /// The number in `unit`, which a bare number is taken to be in already.
    pub fn within(self, unit: Option<Unit>) -> f64 {
        self.unit.zip(unit).map_or(self.number, |(own, unit)| own.convert(self.number, unit))
    }
}
