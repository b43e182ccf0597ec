//! Imports the costs of set-ups, split groups and missing pieces, and exports what a plan pays for them.

use std::{collections::HashMap, sync::Arc};

use super::{fields::amount, known_layouts::import_known_layouts};
use crate::{
    formats::v1,
    model::{InputError, Item, Limits, Objective, Packing, Problem, Shortfall},
};

/// The shortfall of the `item` in `field`, if its pieces may be missing.
pub fn import_shortfall(field: &str, item: &v1::Item) -> Result<Option<Shortfall>, InputError> {
    let cost = item.shortfall_cost.map(|cost| amount(format_args!("{field}.shortfallCost"), cost)).transpose()?;
    Ok(cost.map(|cost| Shortfall { ordered: item.min_count as usize, cost }))
}

/// Validates the planning fields of `message`, and adds them to `problem`, which is otherwise complete and valid.
pub fn import_planning(message: &v1::Problem, problem: &mut Problem, limits: &Limits) -> Result<(), InputError> {
    problem.planning.layout_cost = amount("problem.layoutCost", message.layout_cost)?;
    problem.planning.split_cost = amount("problem.splitCost", message.split_cost)?;
    let mut numbers = HashMap::new();
    let mut names: Vec<Arc<str>> = Vec::new();
    for (listed, item) in message.items.iter().zip(&mut problem.items) {
        let name = listed.group.as_str();
        if !name.is_empty() {
            item.group = Some(*numbers.entry(name).or_insert_with(|| {
                names.push(name.into());
                names.len() - 1
            }));
        }
    }
    problem.planning.groups = names.into();
    problem.planning.known = import_known_layouts(&message.known_layouts, problem, limits)?;
    Ok(())
}

/// Refuses the first planning field that `message` sets, unless the `objective` is the least cost.
pub fn check_objective(message: &v1::Problem, objective: Objective) -> Result<(), InputError> {
    if objective == Objective::MinCost {
        return Ok(());
    }
    let of_items = |name: &str, is_set: fn(&v1::Item) -> bool| {
        message.items.iter().position(is_set).map(|index| format!("items[{index}].{name}"))
    };
    let fields = [
        (message.layout_cost != 0.0).then(|| "layoutCost".to_owned()),
        (message.split_cost != 0.0).then(|| "splitCost".to_owned()),
        (!message.known_layouts.is_empty()).then(|| "knownLayouts".to_owned()),
        of_items("shortfallCost", |item| item.shortfall_cost.is_some()),
        of_items("group", |item| !item.group.is_empty()),
    ];
    match fields.into_iter().flatten().next() {
        Some(field) => Err(InputError::new(
            format_args!("problem.{field}"),
            "needs OBJECTIVE_MIN_COST: use that objective, or remove this field",
        )),
        None => Ok(()),
    }
}

/// The parts of the cost of `packing`. None where the problem sets no planning field.
pub fn export_costs(problem: &Problem, packing: &Packing) -> Option<v1::Costs> {
    let planning = &problem.planning;
    if !problem.has_planning_costs() && !planning.known.are_listed() && planning.groups.is_empty() {
        return None;
    }
    let costs = problem.costs_of(&packing.layouts);
    let missing = |(item, placed): (&Item, usize)| {
        let count = item.ordered().saturating_sub(placed) as u32;
        (count > 0).then(|| v1::MissingItem { item: item.id.to_string(), count, cost: item.shortfall_cost(placed) })
    };
    let groups = planning.groups.iter().zip(problem.containers_by_group(&packing.layouts));
    let split_groups = groups
        .filter(|&(_, containers)| containers > 1)
        .map(|(name, containers)| v1::SplitGroup { group: name.to_string(), containers: containers as u32 });
    Some(v1::Costs {
        containers: costs.containers,
        layouts: costs.layouts,
        splits: costs.splits,
        shortfall: costs.shortfall,
        missing: problem.items.iter().zip(packing.counts(problem)).filter_map(missing).collect(),
        split_groups: split_groups.collect(),
        changes: planning.known.are_listed().then(|| export_changes(problem, packing)),
    })
}

fn export_changes(problem: &Problem, packing: &Packing) -> v1::LayoutChanges {
    let changes = packing.changes(problem);
    let kept = |(layout, known): (usize, usize)| v1::KeptLayout { layout: layout as u32, known: known as u32 };
    let indices = |indices: Vec<usize>| indices.into_iter().map(|index| index as u32).collect();
    v1::LayoutChanges {
        kept: changes.kept.into_iter().map(kept).collect(),
        new: indices(changes.new),
        dropped: indices(changes.dropped),
    }
}
