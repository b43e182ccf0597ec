//! Chooses the columns that name an item's material.

use super::assignment::Assignment;
use crate::formats::{
    import::sheet::{column::Column, heading::Meaning, materials::names_a_material, role::Role},
    v1::Mode,
};

/// In a flat job that has both a material and a thickness column, makes them the items' material. With only one of the
/// two, it warns. It does nothing if the caller chose the columns.
pub fn assign_material(assignment: &mut Assignment) {
    let is_flat = matches!(assignment.options.mode, Mode::Unspecified | Mode::Flat);
    if !is_flat || assignment.options.split_by.is_some() || assignment.gives(Role::Material) {
        return;
    }
    let free = || {
        let has_cells = |column: &Column| assignment.rows.iter().any(|row| !row.cell(column.index).is_blank());
        assignment.with(Role::Unused).filter(move |column| !column.is_chosen && has_cells(column))
    };
    let materials: Vec<Column> = free().filter(|column| names_a_material(&column.heading)).cloned().collect();
    let thickness = free().find(|column| column.heading.meaning == Meaning::Thickness).cloned();
    match (materials.first(), &thickness) {
        (Some(_), Some(thickness)) => {
            for column in materials.iter().chain([thickness]) {
                assignment.columns[column.index].role = Role::Material;
            }
        }
        (Some(only), None) | (None, Some(only)) => assignment.warnings.add(format!(
            "all rows may share a sheet, whatever their {}; to keep them apart, give --split-by {}",
            only.label(),
            only.flag(Role::Material).rsplit('=').next().unwrap_or_default()
        )),
        (None, None) => {}
    }
}
