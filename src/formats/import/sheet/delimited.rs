//! Reads delimited text, finding its encoding and its delimiter.

use std::cmp::Reverse;

use encoding_rs::{BIG5, Encoding, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1254};

use super::{
    header::{Header, HeaderScore},
    options::SheetOptions,
    table::{Cell, MOST_COLUMNS, Row, SPARE_ROWS, Table, WHOLE_SHEET, too_wide},
};
use crate::{
    formats::{quantity::DecimalMark, text::decode_unicode},
    model::{InputError, Limits},
};

/// The delimiters to try. In a tie, as in a sheet of one column, the earlier wins, so that a decimal comma is not taken
/// for a delimiter.
const DELIMITERS: [u8; 4] = [b'\t', b';', b'|', b','];
/// The code pages of the languages whose headings are known. A short file gives a detector too little to go by.
const CODE_PAGES: [&Encoding; 7] = [WINDOWS_1252, WINDOWS_1250, WINDOWS_1251, WINDOWS_1254, GBK, SHIFT_JIS, BIG5];
/// Bytes at the start of a file that are used to find its encoding, delimiter and header.
const SAMPLE: usize = 1 << 18;
/// With fewer bytes outside ASCII than this, a detector's guess is worse than assuming Western European.
const LEAST_TO_DETECT: usize = 8;

/// Reads the table. Text that is not Unicode is decoded in the code page that gives the best header, unless `options`
/// name one.
pub fn read(bytes: &[u8], options: &SheetOptions, limits: &Limits) -> Result<Table, InputError> {
    if let Some(text) = decode_unicode(bytes) {
        return read_text(&text, options, limits);
    }
    if Encoding::for_bom(bytes).is_some() || bytes.contains(&0) {
        return Err(InputError::new(
            WHOLE_SHEET,
            "is neither text nor a workbook, or is damaged; save it again as UTF-8 CSV",
        ));
    }
    if let Some(line) = stray_byte(bytes).filter(|_| options.encoding.is_none()) {
        return Err(InputError::new(
            format_args!("line {line}"),
            "has a byte that is not UTF-8, in a file that otherwise is; retype it",
        ));
    }
    let decode = |encoding: &'static Encoding| {
        Some((encoding, encoding.decode_without_bom_handling_and_without_replacement(bytes)?))
    };
    let decoded = match options.encoding {
        Some(encoding) => {
            decode(encoding).ok_or_else(|| InputError::new(WHOLE_SHEET, format!("is not {} text", encoding.name())))
        }
        None => {
            let readings = [detect(bytes)].into_iter().chain(CODE_PAGES).filter_map(decode);
            let best = readings.min_by_key(|(_, text)| {
                Reverse(best_delimiter(&with_plain_newlines(sample(text)), options, limits).0.of_words())
            });
            best.ok_or_else(|| InputError::new(WHOLE_SHEET, "is in no known encoding"))
        }
    };
    let (encoding, text) = decoded?;
    let mut table = read_text(&text, options, limits)?;
    table.guessed_encoding = options.encoding.is_none().then(|| encoding.name());
    Ok(table)
}

/// The line of the first invalid byte, if the text is UTF-8 for the most part.
fn stray_byte(bytes: &[u8]) -> Option<usize> {
    const LEAST_VALID_PER_INVALID: usize = 2;
    let sound: usize =
        bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|character| !character.is_ascii()).count()).sum();
    let broken: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    (sound > LEAST_VALID_PER_INVALID * broken)
        .then(|| 1 + bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().matches('\n').count()))
}

/// Guesses the code page from the statistics of the bytes.
fn detect(bytes: &[u8]) -> &'static Encoding {
    if bytes.iter().filter(|byte| !byte.is_ascii()).count() < LEAST_TO_DETECT {
        return WINDOWS_1252;
    }
    let mut detector = chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
    detector.feed(&bytes[..bytes.len().min(SAMPLE)], bytes.len() <= SAMPLE);
    detector.guess(None, chardetng::Utf8Detection::Deny)
}

fn sample(text: &str) -> &str {
    &text[..text.floor_char_boundary(SAMPLE)]
}

fn with_plain_newlines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn read_text(text: &str, options: &SheetOptions, limits: &Limits) -> Result<Table, InputError> {
    let text = with_plain_newlines(text);
    let delimiter = match best_delimiter(sample(&text), options, limits) {
        (score, delimiter) if score != HeaderScore::default() => delimiter,
        _ => delimiter_of_list(sample(&text), options),
    };
    split(&text, delimiter, usize::MAX, limits)
}

/// The delimiter that gives the best header, with that header's score.
fn best_delimiter(text: &str, options: &SheetOptions, limits: &Limits) -> (HeaderScore, u8) {
    let score = |delimiter: u8| {
        let table = split(text, delimiter, SPARE_ROWS, limits).ok()?;
        Some((Header::find(&table.rows, &options.columns).score, delimiter))
    };
    let present =
        DELIMITERS.into_iter().filter(|&delimiter| delimiter == DELIMITERS[0] || text.as_bytes().contains(&delimiter));
    present.filter_map(score).min_by_key(|&(score, _)| Reverse(score)).unwrap_or((HeaderScore::default(), b','))
}

/// The delimiter of a text without a known header. A comma is a decimal mark unless every line with a digit has one.
fn delimiter_of_list(text: &str, options: &SheetOptions) -> u8 {
    let lines =
        || text.lines().filter(|line| line.contains(|letter: char| letter.is_ascii_digit()) && !line.starts_with('#'));
    let has_decimal_commas =
        options.decimal_mark == Some(DecimalMark::Comma) || lines().any(|line| !line.contains(','));
    let is_used = |delimiter: &u8| {
        lines().any(|line| line.as_bytes().contains(delimiter)) && !(*delimiter == b',' && has_decimal_commas)
    };
    DELIMITERS.into_iter().find(is_used).unwrap_or(DELIMITERS[0])
}

/// Splits `text` into its first `most_rows` rows that are not empty. An unclosed quotation mark is an error only if
/// `most_rows` is `usize::MAX`, since a sample may end inside a cell.
fn split(text: &str, delimiter: u8, most_rows: usize, limits: &Limits) -> Result<Table, InputError> {
    let usual_mark = match delimiter {
        b',' => Some(DecimalMark::Point),
        b';' => Some(DecimalMark::Comma),
        _ => None,
    };
    let mut table = Table::default();
    table.usual_mark = usual_mark;
    let mut reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    let mut number = 0;
    while table.rows.len() < most_rows {
        let start = reader.position().byte() as usize;
        if !reader.read_record(&mut record).map_err(|error| InputError::new(WHOLE_SHEET, error))? {
            break;
        }
        let source = &text.as_bytes()[start..reader.position().byte() as usize];
        // The reader passes over empty lines, which a spreadsheet counts.
        number += 1 + source.iter().take_while(|&&byte| byte == b'\n').count();
        let spans_lines = record.iter().any(|cell| cell.contains('\n'));
        if spans_lines && source.iter().filter(|&&byte| byte == b'"').count() % 2 == 1 && most_rows == usize::MAX {
            return Err(InputError::new(
                format_args!("row {number}"),
                "a quotation mark is never closed, and would swallow the rows after it",
            ));
        }
        if record.iter().skip(MOST_COLUMNS).any(|cell| !cell.is_empty()) {
            return Err(too_wide(number));
        }
        table.push(
            Row {
                number,
                cells: record.iter().take(MOST_COLUMNS).map(|cell| Cell::of_text(unquoted(cell))).collect(),
                merged: Vec::new(),
            },
            limits,
        )?;
    }
    Ok(table)
}

/// Removes the quotation marks that the CSV reader leaves on a cell where a space comes before them.
fn unquoted(cell: &str) -> &str {
    let inner = cell.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|_| cell.starts_with(' ')).unwrap_or(cell)
}
