//! Chooses the columns of the group, the priority, the shortfall cost and the over-run.
//!
//! They are chosen last, among the columns that have no other role, so they never take the id or a quantity.

use super::assignment::Assignment;
use crate::{
    formats::import::sheet::{column::Column, planning::planning_role, role::Role},
    model::InputError,
};

/// The shortfall cost comes before the priority, which it replaces.
const ROLES: [Role; 4] = [Role::Group, Role::ShortfallCost, Role::Priority, Role::OverRun];

/// Gives each planning role to at most one column. Only a column that the caller chose can be an error.
pub fn assign_planning_roles(assignment: &mut Assignment) -> Result<(), InputError> {
    for role in ROLES {
        check_choices(assignment, role)?;
        if !assignment.gives(role) {
            guess(assignment, role);
        }
    }
    Ok(())
}

/// The role that gives the same field of an item as `role` does.
fn alternative(role: Role) -> Role {
    match role {
        Role::Priority => Role::ShortfallCost,
        Role::ShortfallCost => Role::Priority,
        other => other,
    }
}

/// Refuses a column that the caller chose for `role` under another objective, or beside a second one for its field.
fn check_choices(assignment: &Assignment, role: Role) -> Result<(), InputError> {
    let Some(column) = assignment.with(role).next() else { return Ok(()) };
    if !assignment.options.minimizes_cost {
        return Err(assignment.fault(column, format!("the role {role} needs the objective min-cost")));
    }
    let is_rival = |other: &&Column| other.index != column.index && [role, alternative(role)].contains(&other.role);
    match assignment.columns.iter().find(is_rival) {
        Some(rival) => {
            let cause = format!("cannot be the {} while {} is the {role}: choose one", rival.role, column.label());
            Err(assignment.fault(rival, cause))
        }
        None => Ok(()),
    }
}

/// Gives `role` to the free column whose heading names it best, or warns why no column gets it.
fn guess(assignment: &mut Assignment, role: Role) {
    let mut named: Vec<(usize, &Column)> = Vec::new();
    for column in assignment.columns.iter().filter(|column| !column.is_chosen) {
        if let Some((_, rank)) = planning_role(&column.heading.title).filter(|&(named, _)| named == role)
            && assignment.cells(column).next().is_some()
        {
            named.push((rank, column));
        }
    }
    named.sort_by_key(|&(rank, column)| (column.role != Role::Unused, rank));
    let Some(&(_, best)) = named.first() else { return };
    let (index, label, flag) = (best.index, best.label(), best.flag(role));
    let warning = if !assignment.options.minimizes_cost {
        (best.role == Role::Unused).then(|| format!("{label} would be the {role} only under the objective min-cost"))
    } else if best.role != Role::Unused {
        Some(format!("{label} is taken for the {}; if it is the {role}, give {flag}", best.role))
    } else if let Some(other) = assignment.with(alternative(role)).next() {
        Some(format!("{label} is left out, since {} is the {}; to use it, give {flag}", other.label(), other.role))
    } else {
        let second = named.get(1).map(|&(_, second)| second).filter(|second| second.role == Role::Unused);
        let warning = second.map(|second| {
            format!("{label} is taken for the {role}; for {}, give {}", second.label(), second.flag(role))
        });
        assignment.columns[index].role = role;
        warning
    };
    if let Some(warning) = warning {
        assignment.warnings.add(warning);
    }
}
