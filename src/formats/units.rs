//! Units of length and of weight.

/// A unit with its size: in micrometres for a length, in grams for a weight.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    pub symbol: &'static str,
    size: f64,
    pub dimension: Dimension,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimension {
    Length,
    Weight,
}

const fn length(symbol: &'static str, size: f64) -> Unit {
    Unit { symbol, size, dimension: Dimension::Length }
}

const fn weight(symbol: &'static str, size: f64) -> Unit {
    Unit { symbol, size, dimension: Dimension::Weight }
}

pub const INCH: Unit = length("in", 25_400.0);
pub const KILOGRAM: Unit = weight("kg", 1e3);

/// Each unit with its other spellings, in the singular.
const UNITS: [(Unit, &[&str]); 10] = [
    (length("µm", 1.0), &["um", "μm", "micron", "micrometre", "micrometer"]),
    (length("mm", 1e3), &["millimetre", "millimeter"]),
    (length("cm", 1e4), &["centimetre", "centimeter"]),
    (length("m", 1e6), &["metre", "meter"]),
    (INCH, &["inch", "inches", "\"", "″", "”", "''"]),
    (length("ft", 304_800.0), &["foot", "feet", "'", "′"]),
    (weight("g", 1.0), &["gram"]),
    (KILOGRAM, &["kilogram", "kgs"]),
    (weight("t", 1e6), &["tonne"]),
    (weight("lb", 453.592_37), &["lbs", "pound"]),
];

impl Unit {
    /// The unit that `text` names, in any case.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim().trim_end_matches('.').to_lowercase();
        let is_named = |name: &&str| text == *name || (name.len() > 3 && text.strip_suffix('s') == Some(name));
        UNITS.iter().find(|(unit, names)| text == unit.symbol || names.iter().any(is_named)).map(|(unit, _)| *unit)
    }

    /// `amount` of this unit, in `other`.
    pub fn convert(self, amount: f64, other: Self) -> f64 {
        if self == other { amount } else { tidied(amount * self.size / other.size) }
    }
}

/// `number` without the last digits, which arithmetic on decimals leaves as noise.
pub fn tidied(number: f64) -> f64 {
    format!("{number:.13e}").parse().unwrap_or(number)
}
