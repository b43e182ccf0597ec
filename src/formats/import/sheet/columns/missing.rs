//! Refuses an order, or warns, when no column gives the diameter, the bore or the quantity.

use super::assignment::{Assignment, is_numbering};
use crate::{
    formats::import::sheet::{
        column::{Column, labels},
        heading::Meaning,
        role::Role,
        table::WHOLE_SHEET,
    },
    model::InputError,
};

/// Refuses an order without a diameter column. The error points to a nominal size, if there is one.
pub fn require_diameter(assignment: &Assignment) -> Result<(), InputError> {
    if assignment.gives(Role::Diameter) {
        return Ok(());
    }
    let advice = match assignment.unused(Meaning::Nominal) {
        Some(column) => format!(
            "{} is a nominal size, which is not guessed to be the diameter; if it is, give {}",
            column.label(),
            column.flag(Role::Diameter)
        ),
        None => "name the column with --column diameter=HEADING".into(),
    };
    let cause = format!("has no header row with a column named diameter, OD, Ø or radius: {advice}");
    Err(InputError::new(WHOLE_SHEET, cause))
}

/// Warns if the items are read as solid although an unused thickness or hole column may give their bore.
pub fn warn_of_unused_bore(assignment: &mut Assignment) {
    if assignment.gives(Role::Bore) {
        return;
    }
    let (column, role) = match (assignment.unused(Meaning::Thickness), assignment.unused(Meaning::Hole)) {
        (Some(thickness), _) => (thickness, Role::Wall),
        (None, Some(hole)) => (hole, Role::Bore),
        (None, None) => return,
    };
    let warning = format!(
        "{} is not guessed to be the {role}, so the items are solid; if it is, give {}",
        column.label(),
        column.flag(role)
    );
    assignment.warnings.add(warning);
}

/// Handles a MIN objective without a quantity column: refuses the order if another column looks like counts, and
/// otherwise warns that each row is one piece.
pub fn check_quantity(assignment: &mut Assignment) -> Result<(), InputError> {
    if assignment.options.maximizes || assignment.gives(Role::Quantity) || assignment.gives(Role::Least) {
        return Ok(());
    }
    let mut sizes = assignment.size_column().map_or(Vec::new(), |size| assignment.figures(size));
    sizes.sort_by(f64::total_cmp);
    let repeats_sizes = sizes.windows(2).any(|pair| pair[0] == pair[1]);
    let could_count = |column: &&Column| {
        let figures = assignment.figures(column);
        let are_counts =
            figures.iter().all(|figure| figure.fract() == 0.0) && figures.iter().any(|&figure| figure > 1.0);
        let is_open = column.role == Role::Most
            || column.role == Role::Unused && column.heading.meaning == Meaning::Unknown && !repeats_sizes;
        is_open && !column.is_chosen && are_counts && !is_numbering(&figures)
    };
    let suspects: Vec<&Column> = assignment.columns.iter().filter(could_count).collect();
    if let Some(first) = suspects.first() {
        let cause = format!(
            "the quantity is missing, and may be in {}: give {}, or for one piece in each row {}",
            labels(suspects.iter().copied()),
            first.flag(Role::Quantity),
            first.flag(Role::Unused)
        );
        return Err(InputError::new(WHOLE_SHEET, cause));
    }
    assignment.warnings.add(
        "no column gives a quantity, so each row is one piece; if one does, give --column quantity=HEADING".into(),
    );
    Ok(())
}
