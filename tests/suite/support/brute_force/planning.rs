//! The costs of new layouts, split groups and missing pieces.

use std::collections::HashSet;

use roundel::v1::{Item, Layout, Mode, Packing, Problem};

use super::repeat;

/// What `packing` costs beside its containers.
pub fn planning_costs(problem: &Problem, packing: &Packing) -> f64 {
    let known: Vec<_> = problem.known_layouts.iter().map(|layout| places(problem, layout)).collect();
    let new = packing.layouts.iter().filter(|layout| !known.contains(&places(problem, layout))).count();
    let pieces =
        |layout: &Layout, item: &Item| layout.placements.iter().filter(|placed| placed.item == item.id).count();
    let splits = |group: &str| {
        let members = || problem.items.iter().filter(|item| item.group == group);
        let holders = packing.layouts.iter().filter(|layout| members().any(|item| pieces(layout, item) > 0));
        holders.map(repeat).sum::<u32>().saturating_sub(1)
    };
    let groups: HashSet<&str> = problem.items.iter().map(|item| &*item.group).filter(|name| !name.is_empty()).collect();
    let shortfall = |item: &Item| {
        let Some(cost) = item.shortfall_cost else { return 0.0 };
        let placed = packing.layouts.iter().map(|layout| repeat(layout) * pieces(layout, item) as u32).sum();
        cost * f64::from(item.min_count.saturating_sub(placed))
    };
    problem.layout_cost * new as f64
        + problem.split_cost * f64::from(groups.into_iter().map(splits).sum::<u32>())
        + problem.items.iter().map(shortfall).sum::<f64>()
}

/// The container, and the sorted items with their coordinates in millionths.
fn places<'a>(problem: &Problem, layout: &'a Layout) -> (&'a str, Vec<(&'a str, [i64; 3])>) {
    let is_flat = matches!(problem.mode(), Mode::Unspecified | Mode::Flat);
    let mut places = Vec::new();
    for placed in &layout.placements {
        let coordinates = [placed.x, placed.y, if is_flat { 0.0 } else { placed.z }];
        places.push((&*placed.item, coordinates.map(|coordinate| (coordinate * 1e6).round_ties_even() as i64)));
    }
    places.sort();
    (&layout.container, places)
}
