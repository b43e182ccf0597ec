//! Ways to take a part out of the best plan, so that it can be planned anew.

use std::cmp::Reverse;

use rand::RngExt;

use super::{
    parameters::{dives::MOST_FREED, sequences},
    partial_plan::PartialPlan,
    pattern::{Pattern, RepeatedPattern},
};
use crate::{
    engine::Random,
    model::{Layout, Problem},
};

/// The patterns of valid `layouts`, with their repeats.
pub fn patterns_of(problem: &Problem, layouts: &[Layout]) -> Vec<RepeatedPattern> {
    layouts.iter().map(|layout| (Pattern::of_layout(problem, layout), layout.repeat)).collect()
}

/// The plan that uses `patterns`. Where layouts matter, they keep their surplus.
pub fn plan_of<'a>(problem: &'a Problem, patterns: &[RepeatedPattern]) -> PartialPlan<'a> {
    let add = if problem.values_layouts() { PartialPlan::add_whole } else { PartialPlan::add };
    let mut plan = PartialPlan::new(problem);
    for (pattern, repeat) in patterns {
        add(&mut plan, pattern, *repeat);
    }
    plan
}

/// `layouts` without the emptiest container and a few others.
pub fn without_some_containers(problem: &Problem, layouts: &[Layout], random: &mut Random) -> Vec<RepeatedPattern> {
    let mut patterns = patterns_of(problem, layouts);
    let fill = |layout: &usize| layouts[*layout].utilization(problem);
    let Some(emptiest) = (0..layouts.len()).min_by(|first, second| fill(first).total_cmp(&fill(second))) else {
        return patterns;
    };
    patterns[emptiest].1 -= 1;
    for _ in 0..random.random_range(1..MOST_FREED) {
        let (_, repeat) = &mut patterns[random.random_range(0..layouts.len())];
        *repeat = repeat.saturating_sub(1);
    }
    patterns
}

/// `layouts` without a random number of the least repeated, and at times without one more. Known layouts stay.
pub fn without_some_layouts(problem: &Problem, layouts: &[Layout], random: &mut Random) -> Vec<RepeatedPattern> {
    let (mut kept, mut others): (Vec<_>, Vec<_>) =
        patterns_of(problem, layouts).into_iter().partition(|(pattern, _)| pattern.is_known);
    others.sort_by_key(|&(_, repeat)| Reverse(repeat));
    let fewest = usize::from(kept.is_empty());
    others.truncate(random.random_range(fewest..others.len().max(fewest + 1)));
    if others.len() > 1 && random.random_bool(sequences::OTHER_LAYOUT_CHANCE) {
        others.remove(random.random_range(0..others.len()));
    }
    kept.append(&mut others);
    kept
}
