//! What an order sheet says of items that lie or stand: their length or height, their wall, and what each may carry.

use super::{
    columns::{Assignment, Column},
    heading::{Fit, Heading, Meaning},
    item::ItemReader,
    numbers::place,
    pieces::{LONGEST_PIECE, largest_unit},
    role::Role,
    vocabulary::Word,
};
use crate::{
    formats::{
        text::rounded,
        units::{Dimension, FOOT, INCH, METRE, MILLIMETRE, Unit},
        v1::Mode,
    },
    model::InputError,
};

/// In flat mode these name nothing, so they are no part of the vocabulary.
pub const HEIGHTS: &str = "height höhe hauteur altura altezza hoogte wysokość высота yüksekli 高度 高さ";
pub const WIDTHS: &str = "width breite laize largeur ancho larghezza largura breedte szerokość ширина genişli 宽 幅";
const LOADS: &str = "maxload maximumload topload stackload stackingload stackweight loadlimit auflast stapellast";
/// Nothing that stands is over so many times wider than high, and has so low a figure for its height.
const FLATTEST: f64 = 50.0;

/// Gives the columns that only loads use their roles. The caller's own choices stay.
pub fn assign_load_roles(assignment: &mut Assignment) {
    let is_standing = assignment.options.mode == Mode::Standing;
    let mut warnings = Vec::new();
    if !assignment.options.is_load() {
        return;
    }
    let is_free = |column: &Column| !column.is_chosen && matches!(column.role, Role::Unused | Role::Length);
    let has_chosen = assignment.with(Role::Length).any(|column| column.is_chosen);
    let ranks = assignment.columns.iter().filter(|column| is_free(column) && !has_chosen);
    let best = ranks.filter_map(|column| Some((rank_as_length(&column.heading, is_standing)?, column.place))).min();
    for column in assignment.columns.iter_mut().filter(|column| is_free(column)) {
        let heading = &column.heading;
        let has_numbers = assignment.rows.iter().any(|row| row.cell(column.place).quantity().is_some());
        column.role = match best {
            Some((_, place)) if place == column.place => Role::Length,
            _ if heading.meaning == Meaning::Thickness && heading.fit <= Fit::Near && has_numbers => Role::Wall,
            _ if is_standing && heading.mentions(LOADS) => Role::MaxLoad,
            _ => Role::Unused,
        };
        if column.role == Role::Length && heading.mentions(WIDTHS) {
            warnings.push(format!(
                "{} is taken for the length of the axis, as a roll's is; if it is not, give {}",
                column.label(),
                column.flag(Role::Unused)
            ));
        }
    }
    if best.is_none() && !has_chosen && assignment.options.piece_length.is_none() {
        warnings.push("no column gives a length or a height: give --column length=HEADING, or --piece-length".into());
    }
    warnings.into_iter().for_each(|warning| assignment.warnings.add(warning));
}

/// How well a heading names the length of an item's axis; lower is better. A standing roll's "length" is that of its web.
fn rank_as_length(heading: &Heading, is_standing: bool) -> Option<(usize, Fit)> {
    let is_other =
        [Word::Bolt, Word::Detail, Word::Total, Word::Most, Word::Least].into_iter().any(|word| heading.has(word));
    let is_plain = !is_other && !heading.name().contains("stack");
    let is_length = heading.meaning == Meaning::Role(Role::Length) || heading.name() == "l";
    let is_height =
        is_plain && (heading.mentions(HEIGHTS) || ["h", "ht", "hgt", "alto", "高"].contains(&&*heading.name()));
    let is_width = is_plain && heading.mentions(WIDTHS);
    let kinds = if is_standing { [is_height, is_width, is_length] } else { [is_length, is_height, is_width] };
    Some((kinds.iter().position(|&applies| applies)?, heading.fit))
}

impl ItemReader<'_> {
    /// The length of an item of this `diameter`, in the job's unit. None in flat mode, or where nothing gives one.
    pub(super) fn length(&mut self, diameter: f64) -> Result<Option<f64>, InputError> {
        let column = self.columns.iter().find(|column| column.role == Role::Length).filter(|_| self.options.is_load());
        let written = column.map(|column| self.numbers.written(self.row, column)).transpose()?.flatten();
        let given = self.options.piece_length.filter(|_| self.options.is_load());
        let (field, number, unit) = match (column, written, given) {
            (Some(column), Some(written), _) => (place(self.row, column), written.number, written.unit),
            (_, _, Some(given)) => ("--piece-length".to_owned(), given.number, given.unit),
            (Some(column), None, None) => {
                return Err(InputError::new(
                    place(self.row, column),
                    "the length is missing: fill it in, or give --piece-length",
                ));
            }
            (None, _, None) => return Ok(None),
        };
        let fault = |cause: String| InputError::new(&field, cause);
        let unit = match unit {
            _ if number <= 0.0 => return Err(fault("a piece cannot be 0 long".into())),
            Some(unit) => Some(unit),
            None => self.unit_of_bare_length(number, diameter).map_err(fault)?,
        };
        match (unit, self.numbers.length_unit) {
            (Some(unit), Some(job_unit)) => Ok(Some(unit.convert(number, job_unit))),
            (Some(unit), None) if ![MILLIMETRE, INCH].contains(&unit) || unit != self.likely_unit(diameter) => {
                Err(fault(format!("is in {}, and the other sizes have no unit: give --unit, such as mm", unit.symbol)))
            }
            _ => Ok(Some(number)),
        }
    }

    /// The job's unit, or the largest that its sizes could be in.
    fn likely_unit(&self, diameter: f64) -> Unit {
        self.numbers
            .length_unit
            .unwrap_or_else(|| largest_unit(self.options.container_side.unwrap_or(0.0).max(diameter), LONGEST_PIECE))
    }

    /// None for the job's own. Pipes are listed in metres or feet beside diameters in millimetres or inches.
    fn unit_of_bare_length(&mut self, number: f64, diameter: f64) -> Result<Option<Unit>, String> {
        let job_unit = self.likely_unit(diameter);
        let is_lying = self.options.mode == Mode::Lying;
        let long = if job_unit == INCH { FOOT } else { METRE };
        let could_be_long = ![METRE, FOOT].contains(&job_unit) && long.convert(number, METRE) <= LONGEST_PIECE;
        let sizes = self.columns.iter().filter(|column| column.role.dimension() == Some(Dimension::Length));
        let doubt = match sizes
            .filter_map(Column::unit)
            .find(|&unit| self.numbers.length_unit.is_some_and(|job_unit| unit != job_unit))
        {
            Some(unit) => unit,
            None if could_be_long && is_lying && job_unit == MILLIMETRE && number < diameter => {
                self.warnings.add("the lengths have no unit, and are taken to be in m".into());
                return Ok(Some(METRE));
            }
            None if could_be_long && (is_lying && job_unit != MILLIMETRE || FLATTEST * number < diameter) => long,
            None => return Ok(None),
        };
        Err(format!(
            "{} has no unit, and may be in {} or in {}: give it one, or add one to its heading",
            rounded(number),
            job_unit.symbol,
            doubt.symbol
        ))
    }
}
