//! Helpers for text: decodes Unicode files, escapes control characters, and formats numbers with their units.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The text of `bytes` if they are UTF-8 or UTF-16, with or without a byte-order mark.
pub fn decode_unicode(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..])
}

/// Guesses the encoding of text without a byte-order mark. UTF-8 text has no zero bytes. In UTF-16 every ASCII
/// character has one, at an even offset if the text is big-endian and at an odd offset otherwise.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    const SAMPLE: usize = 4_096;
    let zeros = |side: usize| bytes.iter().take(SAMPLE).skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (0, 0) => UTF_8,
        (even, odd) if even > odd => UTF_16BE,
        _ => UTF_16LE,
    }
}

/// `text` with its control characters escaped, so that it cannot control a terminal or break a line.
pub fn printable(text: &str) -> Cow<'_, str> {
    // U+FFFE and U+FFFF are noncharacters, which XML forbids.
    let is_unsafe = |character: char| character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}');
    if !text.contains(is_unsafe) {
        return Cow::Borrowed(text);
    }
    text.chars()
        .map(|character| if is_unsafe(character) { character.escape_default().to_string() } else { character.into() })
        .collect()
}

/// `number` to six significant digits, without trailing zeros.
pub fn rounded(number: f64) -> String {
    const DIGITS: i32 = 6;
    if number == 0.0 || !number.is_finite() {
        return number.abs().to_string();
    }
    let decimals = (DIGITS - 1 - number.abs().log10().floor() as i32).max(0) as usize;
    let text = format!("{number:.decimals$}");
    if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
}

/// Rounds `number` to the decimal places that would give `scale` four significant digits.
pub fn rounded_to(number: f64, scale: f64) -> String {
    const DIGITS: i32 = 4;
    let factor = 10_f64.powi((DIGITS - 1 - scale.max(f64::EPSILON).log10().floor() as i32).max(0));
    rounded((number * factor).round() / factor)
}

/// `number`, [rounded], followed by its `unit`, which may be empty.
pub fn measured(number: f64, unit: &str) -> String {
    with_unit(&rounded(number), unit)
}

/// `figure` followed by its `unit`, which may be empty.
pub fn with_unit(figure: &str, unit: &str) -> String {
    format!("{figure} {unit}").trim_end().to_owned()
}

/// A length `unit` raised to a `power` of up to 3, such as "mm²". Empty for the power 0, and for an empty unit.
pub fn raised_unit(unit: &str, power: u8) -> String {
    match power {
        1 => unit.into(),
        2 if !unit.is_empty() => format!("{unit}²"),
        3 if !unit.is_empty() => format!("{unit}³"),
        _ => String::new(),
    }
}

/// Such as "1 disc" or "69 discs".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_six_digits_and_whole_zeros() {
        assert_eq!(
            [2500.0, 0.000_123_456_78, 9_650_000.4, 60.35].map(rounded),
            ["2500", "0.000123457", "9650000", "60.35"]
        );
    }

    #[test]
    fn control_characters_are_written_out() {
        assert_eq!(printable("a\u{1b}[2J\n"), "a\\u{1b}[2J\\n");
    }
}
