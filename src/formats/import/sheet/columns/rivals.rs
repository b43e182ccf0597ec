//! Chooses among the columns that could give one item property. Several may stay, and must then agree in every row.

use super::assignment::Assignment;
use crate::{
    formats::import::sheet::{
        column::{Column, labels},
        heading::Fit,
        role::Role,
        table::WHOLE_SHEET,
        vocabulary::Word,
    },
    model::InputError,
};

/// How good a column's claim to its role is. Lower is better, and the fields are compared in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Claim {
    is_guessed: bool,
    /// Whether the figure must be computed from the column, as from an SDR or a weight by length.
    is_derived: bool,
    fit: Fit,
    /// Breaks ties between equally sure headings.
    rank: usize,
}

impl Claim {
    fn of(column: &Column) -> Self {
        let heading = &column.heading;
        let role = column.role;
        let best = Self { is_guessed: !column.is_chosen, is_derived: false, fit: Fit::Exact, rank: 0 };
        if column.is_chosen {
            return best;
        }
        if role == Role::Id {
            return Self { rank: column.rank_as_id(), ..best };
        }
        // A plain size ranks before its minimum and maximum. Of those two, the one that leaves less room ranks first.
        let tight_limit = if matches!(role, Role::Bore | Role::InnerRadius) { Word::Least } else { Word::Most };
        let is_limit = role.dimension().is_some() && (heading.words.has(Word::Least) || heading.words.has(Word::Most));
        let rank = if is_limit {
            1 + usize::from(!heading.words.has(tight_limit))
        } else {
            usize::from(role == Role::Radius && heading.fit == Fit::Letter)
        };
        let is_derived = role == Role::Sdr || (role == Role::Weight && heading.words.per_metres().is_some());
        Self { is_derived, fit: heading.fit, rank, ..best }
    }
}

/// Among the columns that give `property`, keeps those with the best claim and marks the others unused.
pub fn keep_best(assignment: &mut Assignment, property: Role) -> Result<(), InputError> {
    let rivals: Vec<Column> =
        assignment.columns.iter().filter(|column| column.role.property() == property).cloned().collect();
    let Some(best) = rivals.iter().map(Claim::of).min() else { return Ok(()) };
    let (mut kept, rest): (Vec<&Column>, Vec<_>) = rivals.iter().partition(|column| Claim::of(column) == best);
    if matches!(property, Role::Id | Role::Length) {
        kept.truncate(1);
    }
    if best.is_guessed && best.fit != Fit::Exact {
        drop_unsure(assignment, &mut kept)?;
    }
    match property {
        Role::Diameter if best.is_guessed => kept.extend(second_diameter(assignment, &kept, rest)),
        Role::Bore if assignment.options.length_unit.is_none() => {
            // A second column in another unit adds nothing, and would leave the job's unit open.
            let unit = assignment.size_column().and_then(Column::unit);
            if unit.is_some() && kept.iter().any(|column| column.unit() == unit) {
                kept.retain(|column| column.unit().is_none_or(|own| Some(own) == unit));
            }
        }
        Role::Weight => {
            // The same weight in two units is rounded differently in each.
            let unit = kept.first().and_then(|first| first.unit());
            kept.retain(|column| column.unit() == unit);
        }
        _ => {}
    }
    for loser in rivals.iter().filter(|rival| kept.iter().all(|column| column.index != rival.index)) {
        assignment.columns[loser.index].role = Role::Unused;
    }
    Ok(())
}

/// Removes from `kept` the columns that claim one role under different headings. If none is left, it refuses the sheet
/// where the role is required, and warns otherwise.
fn drop_unsure(assignment: &mut Assignment, kept: &mut Vec<&Column>) -> Result<(), InputError> {
    let all = kept.clone();
    let has_rival = |one: &Column| {
        all.iter().any(|other| other.role == one.role && other.heading.words.name() != one.heading.words.name())
    };
    let unsure: Vec<&Column> = kept.extract_if(.., |column| has_rival(column)).collect();
    let Some(&first) = unsure.first().filter(|_| kept.is_empty()) else { return Ok(()) };
    let role = first.role;
    let cause =
        format!("columns {} could each be the {role}: choose one, as with {}", labels(unsure), first.flag(role));
    if role.property() == Role::Diameter || (role == Role::Quantity && !assignment.options.maximizes) {
        return Err(InputError::new(WHOLE_SHEET, cause));
    }
    assignment.warnings.add(cause);
    Ok(())
}

/// A diameter column with a weaker claim that is kept too. Either its heading says "outer", since a plain "diameter"
/// may be the nominal size and must agree with it; or it is filled only in rows where the `kept` columns are blank.
fn second_diameter<'a>(assignment: &Assignment, kept: &[&Column], rest: Vec<&'a Column>) -> Option<&'a Column> {
    let has_outer = kept.iter().any(|column| column.heading.is_outer());
    let fills_blanks = |column: &Column| {
        let mut filled = assignment.rows.iter().filter(|row| !row.cell(column.index).is_blank());
        filled.all(|row| kept.iter().all(|other| row.cell(other.index).is_blank()))
    };
    let mut near = rest.into_iter().filter(|column| column.heading.fit == Fit::Near && Claim::of(column).rank == 0);
    near.find(|column| (column.heading.is_outer() && !has_outer) || fills_blanks(column))
}
