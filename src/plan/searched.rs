//! The problem as the searches see it: with only the pieces that they have a reason to place.

use super::screening::{Misfits, check_fixed, find_misfits};
use crate::model::{InputError, Item, Lattice, Layout, Limits, Objective, Options, Placement, Problem};

/// Narrows the counts of `merged`, and keeps only the start layouts that lie on the request's grid. Returns the result,
/// with the items that fit nowhere. Each of those has its `max_count` lowered to its `min_count`, so that no search
/// tries to place a piece of it that may be missing.
///
/// # Errors
/// When fixed items break a rule.
pub fn narrow(merged: &Problem, options: &Options, limits: &Limits) -> Result<(Problem, Misfits), InputError> {
    let mut searched = merged.clone();
    let fixed: Vec<Placement> =
        merged.containers.iter().flat_map(|container| container.fixed.iter().copied()).collect();
    let over_run = if merged.values_layouts() { most_over_run(merged, limits) } else { 0 };
    for (item, fixed) in searched.items.iter_mut().zip(merged.count_items(&fixed)) {
        item.min_count = item.min_count.max(fixed);
        // Under a MIN objective a surplus serves to use a layout again: one with fixed items, or one that is set up.
        let may_repeat = merged.objective == Objective::MinCost && fixed > 0;
        if !merged.objective.maximizes() && !may_repeat {
            item.max_count = item.max_count.min(item.ordered() + over_run);
        }
    }
    check_fixed(&searched, options)?;
    let mut misfits = find_misfits(&searched);
    for &item in &misfits.items {
        searched.items[item].max_count = searched.items[item].min_count;
    }
    if let Some(grid) = &options.grid {
        misfits.warnings.extend(confine_starts(&mut searched, grid));
    }
    Ok((searched, misfits))
}

/// The over-run of each item that keeps a plan within the limit on placements.
fn most_over_run(problem: &Problem, limits: &Limits) -> usize {
    let ordered: usize = problem.items.iter().map(Item::ordered).sum();
    let takers = problem.items.iter().filter(|item| item.max_count > item.ordered()).count();
    limits.placements.saturating_sub(ordered) / takers.max(1)
}

/// Drops the start layouts that lie off `grid`. Returns a warning if there were any.
fn confine_starts(problem: &mut Problem, grid: &Lattice) -> Option<String> {
    let before = problem.start_layouts().len();
    let is_on_grid = |layout: &Layout| {
        let slack = layout.slack(problem);
        layout.placements.iter().all(|placement| grid.holds(placement, slack))
    };
    problem.planning.known = problem.planning.known.starting_from(is_on_grid);
    let dropped = before - problem.start_layouts().len();
    (dropped > 0).then(|| format!("problem.knownLayouts has layouts off the grid, which are left out: {dropped}"))
}
