//! Gives a role to each column whose heading has two meanings, or that has no heading. Where the other columns and the
//! cells do not decide, the error names the flag that does.

use super::assignment::{Assignment, is_numbering};
use crate::{
    formats::{
        import::sheet::{
            column::Column,
            heading::{Fit, Meaning},
            role::Role,
            table::{Cell, WHOLE_SHEET},
            vocabulary::Word,
        },
        units::Dimension,
    },
    model::InputError,
};

/// Gives a role to each column whose heading has two meanings. It runs before competing columns are compared.
pub fn resolve_ambiguous_headings(assignment: &mut Assignment) -> Result<(), InputError> {
    // "ID" goes last, since its role depends on the roles of the other columns.
    let mut indices: Vec<usize> =
        (0..assignment.columns.len()).filter(|&index| !assignment.columns[index].is_chosen).collect();
    indices.sort_by_key(|&index| assignment.columns[index].heading.meaning == Meaning::IdOrBore);
    for index in indices {
        assignment.columns[index].role = role_of(assignment, &assignment.columns[index])?;
    }
    if assignment.header_row.is_none() { settle_plain_list(assignment) } else { Ok(()) }
}

/// The role of `column`, judged by its heading, the other headings and its cells.
fn role_of(assignment: &Assignment, column: &Column) -> Result<Role, InputError> {
    let heading = &column.heading;
    let all = &assignment.columns;
    let others = || all.iter().filter(|other| other.index != column.index);
    let has_letter =
        |letter: char| others().any(|other| other.heading.words.name() == letter.to_lowercase().to_string());
    let is_numeric = !assignment.figures(column).is_empty();
    Ok(match heading.meaning {
        Meaning::IdOrBore => role_of_id(assignment, column)?,
        Meaning::IdOrQuantity if is_numeric => Role::Quantity,
        Meaning::IdOrQuantity => Role::Id,
        Meaning::WeightOrWall if heading.fit == Fit::Exact => {
            let cause = format!(
                "may be a weight or a wall thickness: give {} or {}",
                column.flag(Role::Weight),
                column.flag(Role::Wall)
            );
            return Err(assignment.fault(column, cause));
        }
        Meaning::Hole if others().any(|other| other.heading.words.has(Word::Bolt)) => Role::Unused,
        Meaning::Hole => Role::Bore,
        Meaning::Role(Role::Diameter)
            if heading.words.letter() == Some('d')
                && !heading.is_outer()
                && others().any(|other| other.heading.is_size() && other.heading.words.letter() == Some('D')) =>
        {
            Role::Bore
        }
        // In a table of lettered dimensions, D and R are letters like the others.
        Meaning::Role(_) if heading.fit == Fit::Letter && (has_letter('o') || "abc".chars().all(has_letter)) => {
            Role::Unused
        }
        Meaning::Role(Role::Unit) if is_numeric => Role::Quantity,
        Meaning::Role(Role::Id)
            if is_numeric
                && heading.fit != Fit::Exact
                && !heading.words.has(Word::Label)
                && !heading.words.has(Word::Number) =>
        {
            Role::Unused
        }
        // A column without numbers is left out if its numeric role is only a guess. Reading it would be an error.
        Meaning::Role(role)
            if role.is_numeric()
                && role != Role::Diameter
                && heading.fit != Fit::Exact
                && !assignment
                    .cells(column)
                    .any(|cell| cell.quantity().is_some() || matches!(cell, Cell::Unusable(_))) =>
        {
            Role::Unused
        }
        _ => column.role,
    })
}

/// Whether a column headed "ID" holds names or inner diameters.
fn role_of_id(assignment: &Assignment, column: &Column) -> Result<Role, InputError> {
    let heading = &column.heading;
    let figures = assignment.figures(column);
    let sizes = || assignment.columns.iter().filter(|other| other.role.property() == Role::Diameter);
    let is_beside_od = sizes().any(|size| size.heading.words.has(Word::OuterDiameter));
    let follows_size = sizes().any(|size| size.index + 1 == column.index);
    let has_names = assignment.cells(column).next().is_some() && figures.is_empty();
    let role = if heading.words.unit(Dimension::Length).is_some() {
        Some(Role::Bore)
    } else if has_names || assignment.with(Role::Bore).any(|bore| bore.heading.meaning != Meaning::IdOrBore) {
        Some(Role::Id)
    } else if heading.fit != Fit::Exact {
        // As "pipe_id" beside "pipe_od": bores follow the size, and ids come before it.
        let precedes_size = sizes().all(|size| column.index < size.index);
        let are_whole = figures.iter().all(|figure| figure.fract() == 0.0);
        if precedes_size && are_whole {
            Some(Role::Id)
        } else {
            (is_beside_od && !is_numbering(&figures)).then_some(Role::Bore)
        }
    } else if is_beside_od {
        Some(Role::Bore)
    } else {
        let has_outer = sizes().any(|size| size.heading.is_outer());
        let is_suspect = has_outer || (follows_size && assignment.gives(Role::Id));
        (figures.is_empty() || assignment.with(Role::Wall).next().is_some() || !is_suspect).then_some(Role::Id)
    };
    let cause =
        || format!("may be a name or an inner diameter: give {} or {}", column.flag(Role::Id), column.flag(Role::Bore));
    match role {
        Some(role) => Ok(role),
        None if heading.fit == Fit::Exact => Err(assignment.fault(column, cause())),
        None => Ok(Role::Unused),
    }
}

/// Without a header, a lone column of numbers is the diameter, and one of text the id.
fn settle_plain_list(assignment: &mut Assignment) -> Result<(), InputError> {
    let open =
        assignment.with(Role::Unused).filter(|column| !column.is_chosen && assignment.cells(column).next().is_some());
    let (numeric, textual): (Vec<Column>, Vec<_>) =
        open.cloned().partition(|column| !assignment.figures(column).is_empty());
    if !assignment.gives(Role::Diameter) {
        match &numeric[..] {
            [] => return Ok(()),
            [only] => {
                assignment.warnings.add(format!(
                    "the sheet has no header, so its numbers are taken for diameters; for radii, give {}",
                    only.flag(Role::Radius)
                ));
                assignment.columns[only.index].role = Role::Diameter;
            }
            [first, second, ..] => {
                let cause = format!(
                    "has no header row, and several columns of numbers: add a header, or name them as with {} {}; \
                     for one column with decimal commas, give --decimal-mark comma",
                    first.flag(Role::Diameter),
                    second.flag(Role::Quantity)
                );
                return Err(InputError::new(WHOLE_SHEET, cause));
            }
        }
    }
    if let Some(names) = textual.first().filter(|_| !assignment.gives(Role::Id)) {
        assignment.columns[names.index].role = Role::Id;
    }
    Ok(())
}
