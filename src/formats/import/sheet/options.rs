//! The caller's options for reading a sheet or a drawing.

use encoding_rs::Encoding;

use super::role::ColumnChoice;
use crate::formats::{measure::Measure, quantity::DecimalMark, units::Unit, v1};

/// What the sheet cannot say for itself.
#[derive(Clone, Debug, Default)]
pub struct SheetOptions {
    /// Whether a quantity is the most to place, rather than the demand.
    pub maximizes: bool,
    /// Lying and standing items have a length, and their bare thickness is the wall.
    pub mode: v1::Mode,
    /// The unit of the job's other lengths, where it is known.
    pub length_unit: Option<Unit>,
    /// The longest side of the job's containers, which shows what their unit can be.
    pub container_side: Option<f64>,
    /// The most that a container may carry. Weights are converted to its unit.
    pub weight_limit: Option<Measure>,
    /// The unit of the sheet's bare weights.
    pub weight_unit: Option<Unit>,
    /// For loads, and for quantities and weights that go by length, where no column gives it.
    pub piece_length: Option<Measure>,
    /// Columns whose role is not to be guessed.
    pub columns: Vec<ColumnChoice>,
    /// Settles numbers such as 1,250.
    pub decimal_mark: Option<DecimalMark>,
    /// The code page of a text file that is not Unicode.
    pub encoding: Option<&'static Encoding>,
    /// Needed where several worksheets hold an order.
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
    pub(super) fn is_load(&self) -> bool {
        matches!(self.mode, v1::Mode::Lying | v1::Mode::Standing)
    }
}
