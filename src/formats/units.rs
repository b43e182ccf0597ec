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

pub const MILLIMETRE: Unit = length("mm", 1e3);
pub const METRE: Unit = length("m", 1e6);
pub const INCH: Unit = length("in", 25_400.0);
pub const FOOT: Unit = length("ft", 304_800.0);
pub const KILOGRAM: Unit = weight("kg", 1e3);

/// Each unit with its other spellings, in the singular.
const UNITS: [(Unit, &[&str]); 11] = [
    (length("µm", 1.0), &["um", "μm", "micron", "micrometre", "micrometer"]),
    (MILLIMETRE, &["millimetre", "millimeter", "мм", "毫米", "ミリ", "㎜"]),
    (length("cm", 1e4), &["centimetre", "centimeter", "см", "厘米", "㎝"]),
    (METRE, &["metre", "meter", "mètre", "metro", "metri", "mtr", "mtrs", "lm", "lfm", "mb", "м", "米"]),
    (length("km", 1e9), &["kilometre", "kilometer", "км"]),
    (
        INCH,
        &[
            "inch",
            "inches",
            "\"",
            "″",
            "”",
            "''",
            "zoll",
            "pouce",
            "pulgada",
            "pulg",
            "pollici",
            "polegada",
            "inç",
            "дюйм",
            "英寸",
            "インチ",
        ],
    ),
    (FOOT, &["foot", "feet", "lf", "'", "′"]),
    (weight("g", 1.0), &["gram", "г", "克"]),
    (KILOGRAM, &["kilogram", "kgs", "кг", "千克", "公斤", "㎏"]),
    (weight("t", 1e6), &["tonne", "tonnen", "т", "吨", "トン"]),
    (weight("lb", 453.592_37), &["lbs", "pound"]),
];

impl Unit {
    /// The unit that `text` names, in any case.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim().trim_end_matches('.').to_lowercase();
        let is_named = |name: &&str| text == *name || (name.len() > 3 && text.strip_suffix('s') == Some(name));
        UNITS.iter().find(|(unit, names)| text == unit.symbol || names.iter().any(is_named)).map(|(unit, _)| *unit)
    }

    /// The unit of `dimension` that `text` names.
    pub fn parse_as(text: &str, dimension: Dimension) -> Option<Self> {
        Self::parse(text).filter(|unit| unit.dimension == dimension)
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
