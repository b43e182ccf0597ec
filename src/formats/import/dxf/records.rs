//! Splits a DXF file into its records. The dxf crate passes over what it does not know, and nothing may be lost here.

use super::codes;
use crate::model::{InputError, Point};

/// The field name for a fault in the file as a whole.
pub const WHOLE_DRAWING: &str = "drawing";
/// The most tags in a file. A tag is a pair of a group code and a value.
const MOST_TAGS: usize = 3_000_000;
/// The largest magnitude that a number in a drawing may have.
const LARGEST: f64 = 1e12;

/// An entity, a table entry or a mark of the file's structure, with its tags.
#[derive(Debug)]
pub struct Record<'a> {
    pub kind: &'a str,
    /// The line of the file on which the record begins, from 1.
    pub line: usize,
    pub tags: Vec<(u16, &'a str)>,
}

/// All records before the end mark.
pub fn records(text: &str) -> Result<Vec<Record<'_>>, InputError> {
    let mut records = Vec::<Record>::new();
    let mut lines = text.lines().map(str::trim).zip(1..);
    while let (Some((code, line)), Some((value, _))) = (lines.next(), lines.next()) {
        if line > 2 * MOST_TAGS {
            return Err(InputError::past_limit(
                WHOLE_DRAWING,
                format!("has more than the limit of {MOST_TAGS} values"),
            ));
        }
        let damaged = |_| InputError::new(format_args!("line {line}"), "is no group code: the file is damaged");
        match (code.parse().map_err(damaged)?, records.last_mut()) {
            (0, _) if value == "EOF" => return Ok(records),
            (0, _) => records.push(Record { kind: value, line, tags: Vec::new() }),
            (code, Some(record)) => record.tags.push((code, value)),
            (_, None) => {}
        }
    }
    Err(InputError::new(WHOLE_DRAWING, "has no end mark: the file is cut short"))
}

impl<'a> Record<'a> {
    pub fn fault(&self, cause: impl std::fmt::Display) -> InputError {
        InputError::new(format_args!("line {}", self.line), cause)
    }

    /// The first value under `code`; empty if there is none.
    pub fn text(&self, code: u16) -> &'a str {
        self.tags.iter().find(|&&(own, _)| own == code).map_or("", |&(_, value)| value)
    }

    pub fn parse(&self, value: &str) -> Result<f64, InputError> {
        let number = value.parse().ok().filter(|number: &f64| number.abs() <= LARGEST);
        number.ok_or_else(|| self.fault("has a value that is no number, or is too large"))
    }

    /// The first number under `code`, or `default` if there is none.
    pub fn number(&self, code: u16, default: f64) -> Result<f64, InputError> {
        if self.text(code).is_empty() { Ok(default) } else { self.parse(self.text(code)) }
    }

    /// All numbers under `code`, in order.
    pub fn numbers(&self, code: u16) -> Result<Vec<f64>, InputError> {
        self.tags.iter().filter(|&&(own, _)| own == code).map(|(_, value)| self.parse(value)).collect()
    }

    /// The point whose x is under `code`.
    pub fn point(&self, code: u16) -> Result<Point, InputError> {
        Ok(Point::new(self.number(code, 0.0)?, self.number(code + (codes::Y - codes::X), 0.0)?))
    }

    /// Whether one of `bits` is set in the record's flags.
    pub fn has_flag(&self, bits: u32) -> bool {
        self.text(codes::FLAGS).parse().is_ok_and(|flags: u32| flags & bits != 0)
    }
}
