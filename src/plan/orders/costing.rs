//! What a list of repeated patterns costs, and the changes that lower that cost without any packing.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::pattern::{Pattern, RepeatedPattern};
use crate::model::{Problem, precision::exact_sum};

/// The objective of `repeated` as a whole plan, once its interchangeable patterns are [merged].
pub fn objective(problem: &Problem, repeated: &[RepeatedPattern]) -> f64 {
    if problem.objective.maximizes() {
        return exact_sum(repeated.iter().map(|(pattern, repeat)| pattern.value * *repeat as f64));
    }
    let missing = problem.items.iter().zip(placed(problem, repeated)).map(|(item, placed)| item.shortfall_cost(placed));
    outlay(problem, repeated) + exact_sum(missing)
}

/// The cost of the containers, the set-ups and the split groups of `repeated`.
pub fn outlay(problem: &Problem, repeated: &[RepeatedPattern]) -> f64 {
    let patterns = || repeated.iter().map(|(pattern, _)| pattern);
    let known: FxHashSet<_> = patterns().filter(|pattern| pattern.is_known).map(|pattern| pattern.contents()).collect();
    let new: FxHashSet<_> = patterns().map(|pattern| pattern.contents()).filter(|own| !known.contains(own)).collect();
    let groups: FxHashSet<_> = patterns().flat_map(|pattern| &pattern.groups).collect();
    let uses = exact_sum(repeated.iter().map(|(pattern, repeat)| cost_of_use(problem, pattern) * *repeat as f64));
    // The first container of each group is no split.
    uses + problem.planning.layout_cost * new.len() as f64 - problem.planning.split_cost * groups.len() as f64
}

/// What one more use of `pattern` costs, where its groups are in other containers too.
pub fn cost_of_use(problem: &Problem, pattern: &Pattern) -> f64 {
    problem.containers[pattern.container].cost + problem.planning.split_cost * pattern.groups.len() as f64
}

/// How many of each item `repeated` holds.
pub fn placed(problem: &Problem, repeated: &[RepeatedPattern]) -> Vec<usize> {
    let mut placed = vec![0; problem.items.len()];
    for (pattern, repeat) in repeated {
        pattern.counts.iter().for_each(|&(item, count)| placed[item] += count * repeat);
    }
    placed
}

/// `repeated` with one pattern for all that have the same contents, since a shop would rather cut one of them many
/// times. A known layout is preferred, and then the most valuable.
pub fn merged(mut repeated: Vec<RepeatedPattern>) -> Vec<RepeatedPattern> {
    repeated.sort_by(|(first, _), (second, _)| first.contents().cmp(&second.contents()));
    let merge = |equals: &[RepeatedPattern]| {
        let merit = |pattern: &Pattern| (pattern.is_known, pattern.value);
        let best =
            equals.iter().fold(&equals[0].0, |best, (other, _)| if merit(other) > merit(best) { other } else { best });
        (best.clone(), equals.iter().map(|(_, repeat)| repeat).sum())
    };
    repeated.chunk_by(|(first, _), (second, _)| first.contents() == second.contents()).map(merge).collect()
}

/// A valid plan without the containers that cost more than leaving their pieces out would, and without the surplus
/// that saves no set-up.
pub fn economised(problem: &Problem, repeated: Vec<RepeatedPattern>) -> Vec<RepeatedPattern> {
    if problem.objective.maximizes() || !(problem.has_planning_costs() || problem.values_layouts()) {
        return repeated;
    }
    let mut repeated = merged(repeated);
    repeated.sort_by_key(|&(_, repeat)| repeat);
    let mut placed = placed(problem, &repeated);
    let mut holders = vec![0; problem.planning.groups.len()];
    for (pattern, repeat) in &repeated {
        pattern.groups.iter().for_each(|&group| holders[group] += repeat);
    }
    for (pattern, repeat) in &mut repeated {
        let dropped = uses_to_drop(problem, pattern, *repeat, &placed, &holders);
        pattern.counts.iter().for_each(|&(item, count)| placed[item] -= count * dropped);
        pattern.groups.iter().for_each(|&group| holders[group] -= dropped);
        *repeat -= dropped;
    }
    repeated.retain(|&(_, repeat)| repeat > 0);
    for (pattern, repeat) in repeated.iter_mut().rev().filter(|(pattern, _)| !pattern.is_known) {
        *pattern = without_surplus(problem, pattern, *repeat, &mut placed);
    }
    repeated
}

/// How many of the `repeat` uses of `pattern` to drop: all, those that hold only surplus, or none, whichever saves most.
/// `placed` counts the plan's items, and `holders` its containers for each group.
fn uses_to_drop(problem: &Problem, pattern: &Pattern, repeat: usize, placed: &[usize], holders: &[usize]) -> usize {
    let container = &problem.containers[pattern.container];
    if !container.fixed.is_empty() {
        return 0;
    }
    let spare = |&(item, count): &(usize, usize)| placed[item].saturating_sub(problem.items[item].ordered()) / count;
    let needless = pattern.counts.iter().map(spare).fold(repeat, usize::min);
    let mut loss = 0.0;
    for &(index, count) in &pattern.counts {
        let (item, left) = (&problem.items[index], placed[index] - count * repeat);
        if left < item.min_count {
            return needless;
        }
        loss += item.shortfall_cost(left) - item.shortfall_cost(placed[index]);
    }
    let rest = repeat - needless;
    let splits: usize =
        pattern.groups.iter().map(|&group| rest.min((holders[group] - needless).saturating_sub(1))).sum();
    let set_up = if pattern.is_known { 0.0 } else { problem.planning.layout_cost };
    let saving = container.cost * rest as f64 + problem.planning.split_cost * splits as f64 + set_up;
    if saving > loss { repeat } else { needless }
}

/// `pattern` without the pieces that are surplus in all its `repeat` uses. It keeps `placed` up to date.
fn without_surplus(problem: &Problem, pattern: &Arc<Pattern>, repeat: usize, placed: &mut [usize]) -> Arc<Pattern> {
    let spare = |item: usize| placed[item].saturating_sub(problem.items[item].ordered()) / repeat;
    if pattern.counts.iter().all(|&(item, _)| spare(item) == 0) {
        return pattern.clone();
    }
    let mut needed = problem.count_items(&problem.containers[pattern.container].fixed);
    for &(item, count) in &pattern.counts {
        needed[item] = needed[item].max(count.saturating_sub(spare(item)));
    }
    let lighter = pattern.clipped(problem, &needed);
    // A surplus piece may bear others, or balance them.
    if !lighter.is_balanced || lighter.placements.is_empty() || problem.count_items(&lighter.placements) != needed {
        return pattern.clone();
    }
    pattern.counts.iter().for_each(|&(item, count)| placed[item] -= (count - needed[item]) * repeat);
    lighter
}
