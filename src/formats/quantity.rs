//! Reads numbers as people write them: with decimal commas, grouped thousands, fractions and units.

/// Which mark separates the decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum DecimalMark {
    Point,
    Comma,
}

/// A number with the text around it.
#[derive(Clone, Debug, PartialEq)]
pub struct Quantity {
    /// What it is worth with a decimal point, and with a decimal comma. At least one is set.
    with_point: Option<f64>,
    with_comma: Option<f64>,
    pub is_fraction: bool,
    /// Such as a diameter sign or a currency.
    pub prefix: String,
    /// Such as a unit.
    pub suffix: String,
}

/// Each fraction that has a character of its own.
const FRACTIONS: [(char, &str); 7] =
    [('½', "1/2"), ('¼', "1/4"), ('¾', "3/4"), ('⅛', "1/8"), ('⅜', "3/8"), ('⅝', "5/8"), ('⅞', "7/8")];

impl Quantity {
    pub fn exact(number: f64) -> Self {
        Self {
            with_point: Some(number),
            with_comma: Some(number),
            is_fraction: false,
            prefix: String::new(),
            suffix: String::new(),
        }
    }

    /// None unless `text` holds exactly one number.
    pub fn parse(text: &str) -> Option<Self> {
        let text = normalized(text);
        let first = text.find(|character: char| character.is_ascii_digit())?;
        let last = text.rfind(|character: char| character.is_ascii_digit())?;
        let prefix = text[..first].trim_end_matches(['.', ',']).trim_end().trim_end_matches(['-', '+']);
        let body = text[prefix.len()..=last].trim();
        let suffix = text[last + 1..].trim_start_matches(['.', ',']);
        let (sign, body) = body.strip_prefix('-').map_or((1.0, body.trim_start_matches('+')), |rest| (-1.0, rest));
        let is_fraction = body.contains('/');
        let read = |mark: DecimalMark| {
            let number = if is_fraction { fraction(body.trim()) } else { decimal(body.trim(), mark) };
            number.filter(|number| number.is_finite()).map(|number| sign * number)
        };
        let with_point = read(DecimalMark::Point);
        let with_comma = read(DecimalMark::Comma);
        with_point.or(with_comma)?;
        Some(Self { with_point, with_comma, is_fraction, prefix: prefix.trim().into(), suffix: suffix.trim().into() })
    }

    /// The decimal mark that this number can only have been written with.
    pub fn evidence(&self) -> Option<DecimalMark> {
        match (self.with_point, self.with_comma) {
            (Some(_), None) => Some(DecimalMark::Point),
            (None, Some(_)) => Some(DecimalMark::Comma),
            _ => None,
        }
    }

    /// Its two readings, with a decimal point and with a decimal comma, where they differ.
    pub fn ambiguity(&self) -> Option<(f64, f64)> {
        self.with_point.zip(self.with_comma).filter(|(point, comma)| point != comma)
    }

    /// Its only reading, or else the one under `mark`.
    pub fn number(&self, mark: DecimalMark) -> f64 {
        let (preferred, other) = match mark {
            DecimalMark::Point => (self.with_point, self.with_comma),
            DecimalMark::Comma => (self.with_comma, self.with_point),
        };
        preferred.or(other).unwrap_or(f64::NAN)
    }
}

/// With one kind of space, minus and slash, and fractions spelled out.
fn normalized(text: &str) -> String {
    let mut plain = String::new();
    for character in text.trim().chars() {
        match FRACTIONS.iter().find(|(sign, _)| *sign == character) {
            Some((_, spelled)) => plain.extend([" ", spelled]),
            None => plain.push(match character {
                '−' | '–' => '-',
                '⁄' => '/',
                '’' => '\'',
                '０'..='９' | '．' | '，' => char::from_u32(u32::from(character) - 0xfee0).unwrap_or(character),
                space if space.is_whitespace() => ' ',
                other => other,
            }),
        }
    }
    plain
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `3/4`, `1 1/2` or `1-1/2`. The denominator is a power of two, which tells it from a date or a pair of sizes.
fn fraction(text: &str) -> Option<f64> {
    const FINEST: u32 = 128;
    let (front, denominator) = text.split_once('/')?;
    let (whole, numerator) = front.trim().rsplit_once([' ', '-']).unwrap_or(("0", front));
    let [whole, numerator, denominator] = [whole, numerator, denominator]
        .map(|part| Some(part.trim()).filter(|part| is_digits(part))?.parse::<u32>().ok());
    let whole = whole?;
    let numerator = numerator?;
    let denominator = denominator?;
    let is_proper = numerator < denominator && denominator.is_power_of_two() && denominator <= FINEST;
    is_proper.then(|| f64::from(whole) + f64::from(numerator) / f64::from(denominator))
}

fn decimal(text: &str, mark: DecimalMark) -> Option<f64> {
    const GROUP: usize = 3;
    let (mark, grouping) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, decimals) = mantissa.split_once(mark).unwrap_or((mantissa, "0"));
    let groups: Vec<&str> = whole.split([grouping, ' ', '\'']).collect();
    let is_sound = match groups[..] {
        [only] => only.is_empty() || is_digits(only),
        [first, ..] => {
            let is_leading = is_digits(first) && first.len() <= GROUP && !first.starts_with('0');
            is_leading && mantissa == text && groups[1..].iter().all(|group| is_digits(group) && group.len() == GROUP)
        }
        [] => false,
    };
    (is_sound && is_digits(decimals)).then(|| format!("0{}.{decimals}e{exponent}", groups.concat()).parse().ok())?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_with_one_reading_are_read() {
        let cases = [
            ("12,5", 12.5),
            ("0,125", 0.125),
            ("1.234,5", 1234.5),
            ("1,234.5", 1234.5),
            ("1\u{a0}250", 1250.0),
            ("1'250", 1250.0),
            (".5", 0.5),
            ("1.25E+02", 125.0),
            ("−3", -3.0),
            ("1 1/2", 1.5),
            ("1-1/2\"", 1.5),
            ("2¾ in", 2.75),
            ("Ø 12 mm", 12.0),
        ];
        for (text, expected) in cases {
            let quantity = Quantity::parse(text).unwrap();
            assert_eq!((quantity.ambiguity(), quantity.number(DecimalMark::Comma)), (None, expected), "{text}");
        }
    }

    #[test]
    fn three_digits_after_one_mark_have_two_readings() {
        assert_eq!(Quantity::parse("1,250").unwrap().ambiguity(), Some((1250.0, 1.25)));
    }

    #[test]
    fn anything_but_one_number_is_refused() {
        for text in ["", "abc", "1.2.3", "10-20", "12 5", "110/96", "11/2", "1/0", "1/2/2026", "5' 6\"", "1e999", "2x3"]
        {
            assert_eq!(Quantity::parse(text), None, "{text}");
        }
    }
}
