//! Gives each column its role: as the caller says, or from its heading, its neighbours and its cells.

mod ambiguous;
mod assignment;
mod by_length;
mod loads;
mod material;
mod missing;
mod planning;
mod rivals;

pub use self::assignment::Assignment;
use super::{
    column::{Column, labels},
    heading::{Fit, Heading, Meaning},
    materials::split_headings,
    role::{ColumnChoice, Role},
    table::WHOLE_SHEET,
};
use crate::model::InputError;

/// The item properties that several columns may compete to give. See [`Role::property`].
const PROPERTIES: [Role; 12] = [
    Role::Diameter,
    Role::Bore,
    Role::Quantity,
    Role::Least,
    Role::Most,
    Role::Value,
    Role::Weight,
    Role::Length,
    Role::MaxLoad,
    Role::Unit,
    Role::QuantityUnit,
    Role::Id,
];

/// Gives every column its role. After an error the columns keep the roles assigned so far, to be shown beside it.
pub fn assign_roles(assignment: &mut Assignment) -> Result<(), InputError> {
    for column in &mut assignment.columns {
        column.role = if let Meaning::Role(role) = column.heading.meaning { role } else { Role::Unused };
    }
    for choice in &assignment.options.columns {
        apply_choice(assignment, choice)?;
    }
    for column in split_headings(assignment.options) {
        apply_choice(assignment, &ColumnChoice { role: Role::Material, column })?;
    }
    ambiguous::resolve_ambiguous_headings(assignment)?;
    loads::assign_load_roles(assignment);
    for property in PROPERTIES {
        rivals::keep_best(assignment, property)?;
    }
    check_units(assignment)?;
    material::assign_material(assignment);
    missing::require_diameter(assignment)?;
    missing::warn_of_unused_bore(assignment);
    by_length::settle_unit_column(assignment)?;
    by_length::settle_length(assignment);
    planning::assign_planning_roles(assignment)?;
    missing::check_quantity(assignment)
}

/// Applies one `--column` or `--split-by` choice. The column is sought by its exact heading, then by its number, then
/// ignoring case and spaces, and last ignoring units too.
fn apply_choice(assignment: &mut Assignment, choice: &ColumnChoice) -> Result<(), InputError> {
    let ColumnChoice { role, column: wanted } = choice;
    let squeezed = |text: &str| text.to_lowercase().replace(char::is_whitespace, "");
    let tests: [&dyn Fn(&Column) -> bool; 4] = [
        &|column| column.heading.title == *wanted,
        &|column| wanted.parse() == Ok(column.index + 1),
        &|column| squeezed(&column.heading.title) == squeezed(wanted),
        &|column| {
            Some(column.heading.words.name()).filter(|name| !name.is_empty()) == Some(Heading::new(wanted).words.name())
        },
    ];
    let matches = tests.map(|test| {
        (0..assignment.columns.len()).filter(|&index| test(&assignment.columns[index])).collect::<Vec<_>>()
    });
    let flag = if *role == Role::Material { "--split-by ".into() } else { format!("--column {role}=") };
    let fault = |cause: String| Err(InputError::new(WHOLE_SHEET, format!("{flag}{wanted}: {cause}")));
    match matches.iter().find(|indices| !indices.is_empty()).map(Vec::as_slice) {
        Some(&[index]) if assignment.columns[index].is_chosen && assignment.columns[index].role != *role => {
            fault(format!("this column is the {} already", assignment.columns[index].role))
        }
        Some(&[index]) => {
            assignment.columns[index].role = *role;
            assignment.columns[index].is_chosen = true;
            Ok(())
        }
        Some(indices) => {
            fault(format!("{} columns have this heading; give its number, such as {}", indices.len(), indices[0] + 1))
        }
        None => fault(format!("there is no such column, only {}", labels(&assignment.columns))),
    }
}

/// Refuses a column in a unit that cannot be converted, or leaves it out if the order can do without it.
fn check_units(assignment: &mut Assignment) -> Result<(), InputError> {
    for index in 0..assignment.columns.len() {
        let column = &assignment.columns[index];
        let Some(unit) = column.heading.words.unsupported_unit(column.role).filter(|_| !column.is_chosen) else {
            continue;
        };
        let name = column.heading.title.split(['(', '[']).next().unwrap_or_default();
        let is_sure = Heading::new(name).fit == Fit::Exact;
        let is_needed = match column.role.property() {
            Role::Length => assignment.options.is_load(),
            Role::Weight => is_sure && assignment.options.weight_limit.is_some(),
            Role::Bore => is_sure,
            _ => true,
        };
        if is_needed {
            let flag = column.flag(column.role);
            let cause = format!(
                "{unit:?} is not a unit that this column can be in; to read its numbers as they stand, give {flag}"
            );
            return Err(assignment.fault(column, cause));
        }
        assignment.columns[index].role = Role::Unused;
    }
    Ok(())
}
