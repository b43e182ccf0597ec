//! Finds the columns that only lying and standing items use: their length or height, their wall, and their top load.

use super::assignment::Assignment;
use crate::formats::{
    import::sheet::{
        column::Column,
        heading::{Fit, Heading, Meaning},
        role::Role,
        vocabulary::{HEIGHTS, WIDTHS, Word},
    },
    v1::Mode,
};

/// Headings of the most weight that may stand on an item, without their spaces.
const LOADS: &str = "maxload maximumload topload stackload stackingload stackweight loadlimit auflast stapellast";

/// Assigns the length, wall and top-load roles if the items lie or stand. Roles that the caller chose stay.
pub fn assign_load_roles(assignment: &mut Assignment) {
    if !assignment.options.is_load() {
        return;
    }
    let mode = assignment.options.mode;
    let mut warnings = Vec::new();
    let is_free = |column: &Column| !column.is_chosen && matches!(column.role, Role::Unused | Role::Length);
    let has_chosen = assignment.with(Role::Length).any(|column| column.is_chosen);
    let ranks = assignment.columns.iter().filter(|column| is_free(column) && !has_chosen);
    let best = ranks.filter_map(|column| Some((rank_as_length(&column.heading, mode)?, column.index))).min();
    for column in assignment.columns.iter_mut().filter(|column| is_free(column)) {
        let heading = &column.heading;
        let has_numbers = assignment.rows.iter().any(|row| row.cell(column.index).quantity().is_some());
        column.role = match best {
            Some((_, index)) if index == column.index => Role::Length,
            _ if heading.meaning == Meaning::Thickness && heading.fit <= Fit::Near && has_numbers => Role::Wall,
            _ if mode == Mode::Standing && heading.words.mentions(LOADS) => Role::MaxLoad,
            _ => Role::Unused,
        };
        if column.role == Role::Length && heading.words.mentions(WIDTHS) {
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
    for warning in warnings {
        assignment.warnings.add(warning);
    }
}

/// How well a heading names the length of an item's axis; lower is better. Standing items prefer a height or a width,
/// since a roll's "length" is the length of the material wound on it.
fn rank_as_length(heading: &Heading, mode: Mode) -> Option<(usize, Fit)> {
    let is_other = [Word::Bolt, Word::Detail, Word::Total, Word::Most, Word::Least]
        .into_iter()
        .any(|word| heading.words.has(word));
    let is_plain = !is_other && !heading.words.name().contains("stack");
    let is_length = heading.meaning == Meaning::Role(Role::Length) || heading.words.name() == "l";
    let is_height = is_plain
        && (heading.words.mentions(HEIGHTS) || ["h", "ht", "hgt", "alto", "高"].contains(&&*heading.words.name()));
    let is_width = is_plain && heading.words.mentions(WIDTHS);
    let kinds =
        if mode == Mode::Standing { [is_height, is_width, is_length] } else { [is_length, is_height, is_width] };
    Some((kinds.iter().position(|&applies| applies)?, heading.fit))
}
