//! Decodes text files as people save them.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The text of `bytes` if they are UTF-8 or UTF-16, with or without a byte-order mark.
pub fn decode_unicode(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..])
}

/// Text has no zero bytes in UTF-8. In UTF-16 every ASCII character has one, on the side that tells the byte order.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    const SAMPLE: usize = 4_096;
    let zeros = |side: usize| bytes.iter().take(SAMPLE).skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (0, 0) => UTF_8,
        (even, odd) if even > odd => UTF_16BE,
        _ => UTF_16LE,
    }
}

/// `text` with its control characters written out, so that it cannot steer a terminal or break a line.
pub fn printable(text: &str) -> Cow<'_, str> {
    // The last two are no characters at all, and XML forbids them.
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

/// `number` to the decimals that give `scale` four digits.
pub fn rounded_to(number: f64, scale: f64) -> String {
    const DIGITS: i32 = 4;
    let factor = 10_f64.powi((DIGITS - 1 - scale.max(f64::EPSILON).log10().floor() as i32).max(0));
    rounded((number * factor).round() / factor)
}

/// `number`, [rounded], with its `unit` if it has one.
pub fn measured(number: f64, unit: &str) -> String {
    format!("{} {unit}", rounded(number)).trim_end().to_owned()
}

/// How full a container is. A load counts by the space that it fills, and a sheet by its material, and by both if rings
/// make them differ.
pub fn fullness(is_load: bool, utilization: f64, fill: f64) -> String {
    let [used, filled] = [utilization, fill].map(|share| format!("{:.1}%", 100.0 * share));
    match (is_load, used == filled) {
        (true, _) => format!("{filled} filled"),
        (false, true) => format!("{used} used"),
        (false, false) => format!("{used} used, {filled} filled"),
    }
}

/// Such as "1 disc" or "69 discs".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Such as "cut 52300 mm with 61 pierces, scrap 410000 mm², offcut 600 x 1000 mm".
pub fn cutting_words(cutting: &super::v1::Cutting, unit: &str) -> String {
    let figure = |number: f64, unit: &str| format!("{} {unit}", rounded_to(number, number)).trim_end().to_owned();
    let area = if unit.is_empty() { String::new() } else { format!("{}²", printable(unit)) };
    let offcut =
        cutting.offcut.map(|strip| format!(", offcut {} x {}", rounded(strip.width()), measured(strip.height(), unit)));
    let length = figure(cutting.cut_length, unit);
    let pierces = counted(cutting.pierces as usize, "pierce");
    format!("cut {length} with {pierces}, scrap {}{}", figure(cutting.scrap, &area), offcut.unwrap_or_default())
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
