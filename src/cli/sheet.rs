//! Flags that say how to read an order sheet.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use encoding_rs::Encoding;

use super::{failure::Failure, files::read, say};
use crate::{
    Limits,
    formats::{
        measure::Measure,
        quantity::DecimalMark,
        sheet::{ColumnChoice, Order, SheetOptions, read_order},
        units::{Dimension, Unit},
    },
};

#[derive(clap::Args)]
#[command(next_help_heading = "Order sheet")]
pub struct SheetFlags {
    /// Read the items from this order sheet: CSV, TSV, xlsx, xls or ods
    #[arg(long, value_name = "FILE")]
    pub items: Option<PathBuf>,
    /// What a column holds, by its heading or its number from 1; repeat for more. Roles: id, diameter, radius, bore,
    /// inner-radius, wall, sdr, quantity, min, max, value, weight, length, max-load, unit, quantity-unit, none
    #[arg(long, value_name = "ROLE=HEADING", requires = "items")]
    column: Vec<ColumnChoice>,
    /// The unit of the sheet's weights that have none: g, kg, t or lb
    #[arg(long, value_parser = parse_weight_unit, value_name = "UNIT", requires = "items")]
    weight_unit: Option<Unit>,
    /// The length of a piece, such as 12m: for loads, for quantities in metres or feet, and for weights by length
    #[arg(long, value_parser = Measure::length, value_name = "LENGTH", requires = "items")]
    piece_length: Option<Measure>,
    /// How the sheet writes decimals, where a number such as 1,250 leaves it open
    #[arg(long, value_enum, requires = "items")]
    decimal_mark: Option<Mark>,
    /// The code page of a sheet that is not Unicode, such as windows-1250
    #[arg(long, value_parser = parse_encoding, requires = "items")]
    encoding: Option<&'static Encoding>,
    /// The worksheet that holds the order
    #[arg(long, value_name = "NAME", requires = "items")]
    worksheet: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Mark {
    Point,
    Comma,
}

fn parse_encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or("it is not a known encoding")
}

fn parse_weight_unit(name: &str) -> Result<Unit, &'static str> {
    Unit::parse_as(name, Dimension::Weight).ok_or("it is none of g, kg, t and lb")
}

impl SheetFlags {
    /// Reads the sheet at `path` with these flags added to what the `job` says, and tells the user how it did.
    pub fn read(&self, path: &Path, job: SheetOptions) -> Result<Order, Failure> {
        let options = SheetOptions {
            weight_unit: self.weight_unit,
            piece_length: self.piece_length,
            columns: self.column.clone(),
            decimal_mark: self.decimal_mark.map(|mark| match mark {
                Mark::Point => DecimalMark::Point,
                Mark::Comma => DecimalMark::Comma,
            }),
            encoding: self.encoding,
            worksheet: self.worksheet.clone(),
            ..job
        };
        let order =
            read_order(&read(path)?, &options, &Limits::default()).map_err(|error| Failure::file(path, error))?;
        say(&format!("{}: {}", path.display(), order.reading()));
        order.warnings.iter().for_each(|warning| say(&format!("warning: {}: {warning}", path.display())));
        Ok(order)
    }
}
