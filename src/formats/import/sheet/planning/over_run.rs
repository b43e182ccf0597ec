//! How many pieces may be made beyond the quantity ordered.

use std::str::FromStr;

use crate::{
    formats::{
        import::sheet::{
            column::Column,
            numbers::{NumberReader, fault},
            table::{Cell, Row},
            vocabulary::{folded, means_pieces},
            warnings::Warnings,
        },
        units::tidied,
    },
    model::InputError,
};

/// The ways to write "percent" in a heading or beside a number, in lower case.
const PERCENT: [&str; 6] = ["%", "％", "percent", "pct", "prozent", "率"];
const FORM: &str = "is neither a whole number of pieces nor a percentage such as 5%";

/// An allowance beyond the quantity ordered.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OverRun {
    Pieces(u32),
    /// A percentage of the quantity.
    Percent(f64),
}

impl OverRun {
    /// The `max_count` of an item of which `quantity` are ordered. A percentage is rounded down to whole pieces.
    pub fn max_count(self, quantity: u32) -> u32 {
        quantity.saturating_add(match self {
            Self::Pieces(pieces) => pieces,
            Self::Percent(percent) => tidied(f64::from(quantity) * percent / 100.0) as u32,
        })
    }
}

impl FromStr for OverRun {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let Some(percent) = text.trim().strip_suffix('%') else {
            return text.trim().parse().map(Self::Pieces).map_err(|_| FORM);
        };
        let percent = percent.trim().parse().ok().filter(|percent: &f64| percent.is_finite() && *percent >= 0.0);
        percent.map(Self::Percent).ok_or(FORM)
    }
}

/// The over-run of each of `rows`. None for a blank cell.
pub fn read_over_runs(
    rows: &[&Row],
    column: &Column,
    numbers: &NumberReader,
    warnings: &mut Warnings,
) -> Result<Vec<Option<OverRun>>, InputError> {
    let title = folded(&column.heading.title);
    let is_in_percent = PERCENT.iter().any(|sign| title.contains(sign));
    // A workbook stores a cell that shows 5% as 0.05.
    let may_hold_shares = rows.iter().all(|row| match row.cell(column.index) {
        Cell::Number(number) => *number <= 1.0,
        other => other.is_blank(),
    });
    let read = |row: &&Row| {
        let Some((number, affixes)) = numbers.with_affixes(row, column)? else { return Ok(None) };
        let is_bare = affixes.is_empty();
        let over_run = if is_bare && number > 0.0 && number < 1.0 && (may_hold_shares || !is_in_percent) {
            warnings.add_for_row(row.number, "an over-run below 1 is taken for a share, so 0.05 is 5%");
            OverRun::Percent(100.0 * number)
        } else if PERCENT.contains(&&*affixes) || (is_bare && is_in_percent) {
            OverRun::Percent(number)
        } else if (is_bare || means_pieces(&affixes)) && number.fract() == 0.0 {
            OverRun::Pieces(number as u32)
        } else {
            return Err(fault(row, column, FORM));
        };
        Ok(Some(over_run))
    };
    rows.iter().map(read).collect()
}
