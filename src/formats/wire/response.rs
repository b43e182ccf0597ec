//! Exports the state of a search.

use super::{options::export_grid, packing::export_packing, planning::export_costs};
use crate::{
    engine::{Bottleneck, Outcome, Progress, Status, Stop},
    formats::v1,
    model::{Lattice, Mode, Objective, Problem, UNLIMITED, check::Checked},
};

/// The message for `progress`, without its sequence number, time and warnings.
pub fn export_progress(problem: &Problem, grid: Option<Lattice>, progress: &Progress) -> v1::SolveResponse {
    let packing = progress.best.as_deref().filter(|_| progress.packing_is_new || progress.outcome.is_some());
    let limiting = progress.grid_bound.or(progress.bound).filter(|_| progress.best.is_some());
    v1::SolveResponse {
        packing: packing.map(|checked| export_packing(problem, checked)),
        item_counts: packing.map(|checked| item_counts(problem, checked)).unwrap_or_default(),
        materials: packing.map(|checked| material_totals(problem, checked)).unwrap_or_default(),
        costs: packing.and_then(|checked| export_costs(problem, &checked.packing)),
        objective: progress.best.as_ref().map(|checked| checked.objective),
        bound: progress.bound.map(|bound| bound.value),
        grid_bound: progress.grid_bound.map(|bound| bound.value),
        outcome: progress.outcome.as_ref().map(export_outcome),
        grid: grid.map(export_grid),
        limited_by: limiting.map(|bound| limited_by(problem, bound.source.bottleneck()).into()).unwrap_or_default(),
        ..v1::SolveResponse::default()
    }
}

/// The text of `limited_by`.
fn limited_by(problem: &Problem, bottleneck: Bottleneck) -> &'static str {
    match bottleneck {
        Bottleneck::Quantities => "the quantities ordered",
        Bottleneck::Weight => "the weight limit",
        Bottleneck::Area if problem.mode == Mode::Flat => "the area",
        Bottleneck::Area => "the space",
        Bottleneck::Fill => "the fill limit",
        Bottleneck::Pattern => "the pattern",
        Bottleneck::Bores => "the room in the bores",
        Bottleneck::LargestItems => "the largest items",
        Bottleneck::Fit => "how the items fit together",
    }
}

fn item_counts(problem: &Problem, checked: &Checked) -> Vec<v1::ItemCount> {
    let costs = (problem.objective == Objective::MinCost).then(|| checked.packing.costs(problem));
    let counts =
        problem.items.iter().zip(checked.packing.counts(problem)).enumerate().map(|(index, (item, placed))| {
            let piece_cost = costs.as_ref().filter(|_| placed > 0).map(|costs| costs[index] / placed as f64);
            let wanted = if problem.objective.maximizes() { item.max_count } else { item.ordered() };
            let unplaced = (wanted != UNLIMITED).then(|| wanted.saturating_sub(placed) as u32);
            v1::ItemCount { item: item.id.to_string(), placed: placed as u32, unplaced, piece_cost }
        });
    counts.collect()
}

/// The totals of each material, in the order of the layouts. Empty if no layout has a material.
fn material_totals(problem: &Problem, checked: &Checked) -> Vec<v1::MaterialTotal> {
    let mut totals = Vec::new();
    let mut places = std::collections::HashMap::new();
    for layout in &checked.packing.layouts {
        let material = layout.material(problem);
        let place = *places.entry(material).or_insert(totals.len());
        if place == totals.len() {
            totals.push(v1::MaterialTotal { material: material.into(), ..v1::MaterialTotal::default() });
        }
        totals[place].objective += layout.repeat as f64 * problem.objective_of(layout);
        totals[place].containers += layout.repeat as u32;
        totals[place].pieces += (layout.repeat * layout.placements.len()) as u32;
    }
    if totals.iter().all(|total| total.material.is_empty()) { Vec::new() } else { totals }
}

fn export_outcome(outcome: &Outcome) -> v1::Outcome {
    let status = match outcome.status {
        Status::Optimal => v1::Status::Optimal,
        Status::OptimalOnGrid => v1::Status::OptimalOnGrid,
        Status::Feasible => v1::Status::Feasible,
        Status::Infeasible => v1::Status::Infeasible,
        Status::InfeasibleOnGrid => v1::Status::InfeasibleOnGrid,
        Status::NoSolutionFound => v1::Status::NoSolutionFound,
    };
    let stop = match outcome.stop {
        Stop::Proof => v1::Stop::Proof,
        Stop::Time => v1::Stop::Time,
        Stop::Work => v1::Stop::Work,
        Stop::Gap => v1::Stop::Gap,
        Stop::Target => v1::Stop::Target,
        Stop::Stall => v1::Stop::Stall,
        Stop::Shutdown => v1::Stop::Shutdown,
        Stop::Failure => v1::Stop::Failure,
        Stop::Cancelled => v1::Stop::Cancelled,
    };
    v1::Outcome { status: status.into(), stop: stop.into(), detail: outcome.detail.clone() }
}
