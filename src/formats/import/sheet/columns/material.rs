//! Chooses the columns that name an item's material.

use super::assignment::Assignment;
use crate::formats::{
    import::sheet::{column::Column, heading::Meaning, materials::names_a_material, role::Role},
    v1::Mode,
};

/// Splits a flat job by its material and its thickness if it has both, unless the caller has spoken.
pub fn assign_material(assignment: &mut Assignment) {
    let is_flat = matches!(assignment.options.mode, Mode::Unspecified | Mode::Flat);
    if !is_flat || assignment.options.split_by.is_some() || assignment.gives(Role::Material) {
        return;
    }
    let free = || {
        let has_cells = |column: &Column| assignment.rows.iter().any(|row| !row.cell(column.place).is_blank());
        assignment.with(Role::Unused).filter(move |column| !column.is_chosen && has_cells(column))
    };
    let materials: Vec<Column> = free().filter(|column| names_a_material(&column.heading)).cloned().collect();
    let thickness = free().find(|column| column.heading.meaning == Meaning::Thickness).cloned();
    match (materials.first(), &thickness) {
        (Some(_), Some(thickness)) => materials
            .iter()
            .chain([thickness])
            .for_each(|column| assignment.columns[column.place].role = Role::Material),
        (Some(only), None) | (None, Some(only)) => assignment.warnings.add(format!(
            "all rows may share a sheet, whatever their {}; to keep them apart, give --split-by {}",
            only.label(),
            only.flag(Role::Material).rsplit('=').next().unwrap_or_default()
        )),
        (None, None) => {}
    }
}
