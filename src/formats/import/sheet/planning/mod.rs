//! Reads the columns that serve to plan at least cost: the group, the priority, the shortfall cost and the over-run.

mod headings;
mod over_run;
mod priority;

pub use self::{
    headings::planning_role,
    over_run::OverRun,
    priority::{Priority, price_priorities},
};
use super::{
    column::{Column, cell_field},
    numbers::{CURRENCIES, NumberReader, fault},
    role::Role,
    table::{Cell, Row},
    warnings::Warnings,
};
use crate::{
    formats::{v1, wire::LONGEST_TEXT},
    model::InputError,
};

/// What the planning columns gave, beside the fields of the items.
pub struct PlanningReading {
    /// The priority of each item, if a column gives one. Its cost depends on the job's containers.
    pub priorities: Vec<Option<Priority>>,
    /// The indices of the columns that were left out for a cell that could not be read.
    pub unreadable: Vec<usize>,
}

/// Sets the group, the shortfall cost and the `max_count` of the `items` of `rows`.
///
/// A cell that cannot be read is an error in a column that the caller chose. A column whose role is a guess is left out
/// instead, with a warning, since the order is complete without it.
pub fn read_planning(
    items: &mut [v1::Item],
    rows: &[&Row],
    columns: &[Column],
    numbers: &NumberReader,
    warnings: &mut Warnings,
) -> Result<PlanningReading, InputError> {
    let mut reading = PlanningReading { priorities: vec![None; items.len()], unreadable: Vec::new() };
    for column in columns.iter().filter(|column| column.role.is_for_planning()) {
        let mut reader = ColumnReader { items, rows, column, numbers, warnings: warnings.clone() };
        let outcome = match column.role {
            Role::Group => reader.groups(),
            Role::ShortfallCost => reader.shortfall_costs(),
            Role::OverRun => reader.over_runs(),
            Role::Priority => priority::read_priorities(rows, column, &mut reader.warnings)
                .map(|priorities| reading.priorities = priorities.into_iter().map(Some).collect()),
            _ => continue,
        };
        match outcome {
            Ok(()) => *warnings = reader.warnings,
            Err(error) if column.is_chosen => return Err(error),
            Err(error) => {
                warnings.add(format!("{error}, so no row gets its {} from this column", column.role));
                reading.unreadable.push(column.index);
            }
        }
    }
    Ok(reading)
}

/// Reads one planning column. It changes the items only after it has read every cell.
struct ColumnReader<'a> {
    items: &'a mut [v1::Item],
    rows: &'a [&'a Row],
    column: &'a Column,
    numbers: &'a NumberReader<'a>,
    /// A copy of the sheet's warnings, which replaces them if the column is used.
    warnings: Warnings,
}

impl ColumnReader<'_> {
    fn groups(&mut self) -> Result<(), InputError> {
        let mut groups = Vec::new();
        for row in self.rows {
            let group = match row.cell(self.column.index) {
                Cell::Unusable(fault) => return Err(InputError::new(cell_field(row, self.column), fault)),
                cell if cell.is_blank() => String::new(),
                cell => cell.text().split_whitespace().collect::<Vec<_>>().join(" "),
            };
            if group.len() > LONGEST_TEXT {
                let cause = format!("is {} bytes long; the most is {LONGEST_TEXT}", group.len());
                return Err(InputError::new(cell_field(row, self.column), cause));
            }
            if group.is_empty() {
                self.warnings.add_for_row(row.number, "the item is in no group");
            }
            groups.push(group);
        }
        self.items.iter_mut().zip(groups).for_each(|(item, group)| item.group = group);
        Ok(())
    }

    fn shortfall_costs(&mut self) -> Result<(), InputError> {
        let mut currency: Option<String> = None;
        let mut costs = Vec::new();
        for row in self.rows {
            let cost = self.numbers.with_affixes(row, self.column)?;
            match cost.as_ref().map(|(_, affixes)| affixes) {
                None => self.warnings.add_for_row(row.number, "the item has no shortfall cost of its own"),
                Some(affixes) if affixes.is_empty() => {}
                Some(affixes) if !CURRENCIES.contains(&&**affixes) => {
                    return Err(fault(row, self.column, "is not an amount of money"));
                }
                Some(affixes) if currency.get_or_insert_with(|| affixes.clone()) == affixes => {}
                Some(_) => return Err(fault(row, self.column, "is in another currency than the costs above it")),
            }
            costs.push(cost.map(|(number, _)| number));
        }
        self.items.iter_mut().zip(costs).for_each(|(item, cost)| item.shortfall_cost = cost);
        Ok(())
    }

    fn over_runs(&mut self) -> Result<(), InputError> {
        let over_runs = over_run::read_over_runs(self.rows, self.column, self.numbers, &mut self.warnings)?;
        for ((item, row), over_run) in self.items.iter_mut().zip(self.rows).zip(over_runs) {
            match (over_run, item.max_count) {
                (Some(over_run), None) => item.max_count = Some(over_run.max_count(item.min_count)),
                (Some(_), Some(_)) => self.warnings.add_for_row(row.number, "the max is used, and not the over-run"),
                (None, _) => {}
            }
        }
        Ok(())
    }
}
