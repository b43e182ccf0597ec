//! Flags that say how to read order sheets, drawings and stock.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use encoding_rs::Encoding;

use super::{failure::Failure, files::read, terminal::say};
use crate::{
    Limits,
    formats::{
        import::{
            Contents, Unpriced, is_drawing, read_unpriced,
            sheet::{ColumnChoice, SheetOptions},
        },
        measure::Measure,
        quantity::DecimalMark,
        units::{Dimension, Unit},
        v1,
    },
};

#[derive(clap::Args)]
#[command(next_help_heading = "Order sheet")]
pub struct SheetFlags {
    /// Read the items from this order sheet (CSV, TSV, xlsx, xls or ods) or DXF drawing of round parts; repeat for more
    #[arg(long, value_name = "FILE")]
    pub items: Vec<PathBuf>,
    /// The columns that make up the material, such as grade,thickness; or none [default: material and thickness, if both are there]
    #[arg(long, value_name = "HEADINGS")]
    split_by: Option<String>,
    /// How many to make of each part in a drawing: once for all drawings, or once for each in turn
    #[arg(long, value_name = "N", requires = "items")]
    quantity: Vec<u32>,
    /// Read only this layer of the drawings; repeat for more
    #[arg(long, value_name = "NAME")]
    layer: Vec<String>,
    /// What a column holds, by its heading or its number from 1; repeat for more. Roles: id, diameter, radius, bore,
    /// inner-radius, wall, sdr, quantity, min, max, value, weight, length, max-load, unit, quantity-unit, material,
    /// group, priority, shortfall-cost, over-run, none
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
    /// Reads the items of all `--items` files, with these flags added to the `job`'s options. Unless the job has a unit
    /// of length, the first file that names one sets it.
    pub fn read_items(&self, job: SheetOptions) -> Result<Unpriced, Failure> {
        let mut options = SheetOptions {
            weight_unit: self.weight_unit,
            piece_length: self.piece_length,
            columns: self.column.clone(),
            worksheet: self.worksheet.clone(),
            ..self.options(job)
        };
        let files: Vec<Vec<u8>> = self.items.iter().map(|path| read(path)).collect::<Result<_, _>>()?;
        let drawings = files.iter().filter(|bytes| is_drawing(bytes)).count();
        if ![0, drawings.min(1), drawings].contains(&self.quantity.len()) {
            return Err(Failure::Input("--quantity is for drawings: give it once, or once for each".into()));
        }
        let mut all = v1::ReadResponse::default();
        let mut all_priorities = Vec::new();
        let mut quantities = self.quantity.iter().copied().cycle();
        for (path, bytes) in self.items.iter().zip(&files) {
            options.quantity = is_drawing(bytes).then(|| quantities.next()).flatten();
            let Unpriced { file, priorities } = read_and_report(path, bytes, Contents::Items, &options)?;
            let weighs = |file: &v1::ReadResponse| file.items.iter().any(|item| item.weight > 0.0);
            if weighs(&all) && weighs(&file) && file.weight_unit != all.weight_unit {
                return Err(Failure::file(
                    path,
                    "has its weights in another unit than the sheet before: give --max-weight with a unit",
                ));
            }
            all.weight_unit = if weighs(&all) { all.weight_unit } else { file.weight_unit };
            options.length_unit = Unit::parse(&file.unit);
            all.unit = file.unit;
            all.items.extend(file.items);
            all_priorities.extend(priorities);
        }
        Ok(Unpriced { file: all, priorities: all_priorities })
    }

    /// Reads the containers in the file at `path`, converted to `length_unit` if that is given.
    pub fn read_stock(&self, path: &Path, length_unit: Option<Unit>) -> Result<v1::ReadResponse, Failure> {
        let options = self.options(SheetOptions { length_unit, ..SheetOptions::default() });
        Ok(read_and_report(path, &read(path)?, Contents::Stock, &options)?.file)
    }

    /// Adds the flags that apply to both orders and stock to the `job`'s options.
    fn options(&self, job: SheetOptions) -> SheetOptions {
        SheetOptions {
            decimal_mark: self.decimal_mark.map(|mark| match mark {
                Mark::Point => DecimalMark::Point,
                Mark::Comma => DecimalMark::Comma,
            }),
            encoding: self.encoding,
            split_by: self.split_by.clone(),
            layers: self.layer.clone(),
            ..job
        }
    }
}

/// Parses the `bytes` of `path`, and prints how they were interpreted, with any warnings.
fn read_and_report(path: &Path, bytes: &[u8], contents: Contents, options: &SheetOptions) -> Result<Unpriced, Failure> {
    let name =
        path.file_stem().map(|stem| stem.to_string_lossy().into_owned()).filter(|name| name != "-").unwrap_or_default();
    let read = read_unpriced(bytes, contents, &SheetOptions { name, ..options.clone() }, &Limits::default());
    let read = read.map_err(|error| Failure::file(path, error))?;
    say(&format!("{}: {}", path.display(), read.file.reading));
    read.file.warnings.iter().for_each(|warning| say(&format!("warning: {}: {warning}", path.display())));
    Ok(read)
}
