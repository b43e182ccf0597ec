//! The caller's options for reading a sheet or a drawing.

use encoding_rs::Encoding;

use super::role::ColumnChoice;
use crate::formats::{measure::Measure, quantity::DecimalMark, units::Unit, v1};

/// Settings that a file does not hold itself, or that override what would be guessed from it.
#[derive(Clone, Debug, Default)]
pub struct SheetOptions {
    /// Whether the objective is a MAX one, under which a quantity is an upper limit and not a demand.
    pub maximizes: bool,
    /// Whether the objective is `MIN_COST`, the only one that uses groups, priorities, shortfall costs and over-runs.
    pub minimizes_cost: bool,
    /// The most that one more container can add to a plan's cost. A priority's shortfall cost must outweigh it.
    pub container_cost: Option<f64>,
    /// The problem's mode. Lying and standing items have a length, and a column headed only "thickness" is their wall.
    pub mode: v1::Mode,
    /// The unit of the job's other lengths, where it is known.
    pub length_unit: Option<Unit>,
    /// The longest side of the job's containers, in the job's unit. It hints at that unit where none is given.
    pub container_side: Option<f64>,
    /// The most that a container may carry. Weights are converted to this limit's unit.
    pub weight_limit: Option<Measure>,
    /// The unit of the weights that the sheet gives without one.
    pub weight_unit: Option<Unit>,
    /// The length of one piece, where no column gives it. Loads need it, and so do quantities and weights by length.
    pub piece_length: Option<Measure>,
    /// Columns whose role is not to be guessed.
    pub columns: Vec<ColumnChoice>,
    /// The decimal mark, for numbers such as 1,250 that have two readings.
    pub decimal_mark: Option<DecimalMark>,
    /// The code page of a text file that is not Unicode.
    pub encoding: Option<&'static Encoding>,
    /// The name of the worksheet to read. It is needed where several hold an order.
    pub worksheet: Option<String>,
    /// The headings, with commas between, of the columns that make up the material; or "none".
    pub split_by: Option<String>,
    /// The layers of a drawing to read; without any, all that are shown.
    pub layers: Vec<String>,
    /// How many to make of each part in a drawing.
    pub quantity: Option<u32>,
    /// What to call a drawn part or sheet that has no name.
    pub name: String,
}

impl SheetOptions {
    /// Whether the items lie or stand.
    pub(super) fn is_load(&self) -> bool {
        matches!(self.mode, v1::Mode::Lying | v1::Mode::Standing)
    }
}
