//! Reads delimited text, finding its encoding and its delimiter.

use encoding_rs::{Encoding, WINDOWS_1252};

use super::{
    SheetOptions,
    table::{Cell, MOST_COLUMNS, Row, SPARE_ROWS, Table, WHOLE_SHEET},
};
use crate::{
    formats::{quantity::DecimalMark, text::decode_unicode},
    model::{InputError, Limits},
};

/// In a tie, as in a sheet of one column, the earlier wins, so that a decimal comma is not taken for a delimiter.
const DELIMITERS: [u8; 4] = [b'\t', b';', b'|', b','];
/// With fewer bytes outside ASCII than this, a detector's guess is worse than assuming Western European.
const LEAST_TO_DETECT: usize = 8;

pub fn read(bytes: &[u8], options: &SheetOptions, limits: &Limits) -> Result<Table, InputError> {
    if let Some(text) = decode_unicode(bytes) {
        return read_text(&text, limits);
    }
    if Encoding::for_bom(bytes).is_some() || bytes.contains(&0) {
        return Err(InputError::new(
            WHOLE_SHEET,
            "is neither text nor an xlsx workbook, or is damaged; save it again as UTF-8 CSV",
        ));
    }
    if let Some(line) = stray_byte(bytes).filter(|_| options.encoding.is_none()) {
        return Err(InputError::new(
            format_args!("line {line}"),
            "has a byte that is not UTF-8, in a file that otherwise is; retype it",
        ));
    }
    let read_as = |encoding: &'static Encoding| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        let table = read_text(
            &text.ok_or_else(|| InputError::new(WHOLE_SHEET, format!("is not {} text", encoding.name())))?,
            limits,
        )?;
        Ok(Table { guessed_encoding: options.encoding.is_none().then(|| encoding.name()), ..table })
    };
    match options.encoding {
        Some(encoding) => read_as(encoding),
        None => read_as(detect(bytes))
            .ok()
            .filter(|table: &Table| table.find_header().is_some())
            .map_or_else(|| read_as(WINDOWS_1252), Ok),
    }
}

/// The line of the first invalid byte, if the text is UTF-8 for the most part.
fn stray_byte(bytes: &[u8]) -> Option<usize> {
    let sound: usize =
        bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|character| !character.is_ascii()).count()).sum();
    let broken: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    (sound > 2 * broken).then(|| 1 + bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().matches('\n').count()))
}

fn detect(bytes: &[u8]) -> &'static Encoding {
    const SAMPLE: usize = 1 << 18;
    if bytes.iter().filter(|byte| !byte.is_ascii()).count() < LEAST_TO_DETECT {
        return WINDOWS_1252;
    }
    let mut detector = chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
    detector.feed(&bytes[..bytes.len().min(SAMPLE)], bytes.len() <= SAMPLE);
    detector.guess(None, chardetng::Utf8Detection::Deny)
}

fn read_text(text: &str, limits: &Limits) -> Result<Table, InputError> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let known_columns = |delimiter: u8| {
        let table = split(&text, delimiter, SPARE_ROWS, limits).ok()?;
        Some((table.find_header()?.1, delimiter))
    };
    let best = DELIMITERS.into_iter().filter_map(known_columns).min_by_key(|&(known, _)| std::cmp::Reverse(known));
    split(&text, best.map_or(b',', |(_, delimiter)| delimiter), usize::MAX, limits)
}

/// The first `most_rows` rows that hold anything.
fn split(text: &str, delimiter: u8, most_rows: usize, limits: &Limits) -> Result<Table, InputError> {
    let usual_mark = match delimiter {
        b',' => Some(DecimalMark::Point),
        b';' => Some(DecimalMark::Comma),
        _ => None,
    };
    let mut table = Table { usual_mark, ..Table::default() };
    let mut reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let (mut record, mut number) = (csv::StringRecord::new(), 0);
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
            return Err(InputError::past_limit(
                format_args!("row {number}"),
                format!("is past the limit of {MOST_COLUMNS} columns"),
            ));
        }
        table.push(
            Row { number, cells: record.iter().take(MOST_COLUMNS).map(|cell| Cell::of_text(unquoted(cell))).collect() },
            limits,
        )?;
    }
    Ok(table)
}

/// A space before an opening quotation mark keeps the reader from seeing it.
fn unquoted(cell: &str) -> &str {
    let inner = cell.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|_| cell.starts_with(' ')).unwrap_or(cell)
}
