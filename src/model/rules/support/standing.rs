//! The rule for standing items: each is on the floor, or centred on an earlier one that is wide and strong enough.

use crate::model::{
    Interval, Layout, Problem,
    neighbours::{Group, Neighbours, Surroundings},
    precision::TOLERANCE,
    rules::rule::Support,
};

/// What bears each of `placements`, which count up from 0.
pub fn find_supports(
    problem: &Problem,
    layout: &Layout,
    placements: impl Iterator<Item = usize>,
) -> Vec<Result<Support, String>> {
    let slack = layout.slack(problem);
    let neighbours = Neighbours::new(problem, layout);
    let support = |index: usize| match layout.placements[index].z <= slack {
        true => Ok(Support { on_container: true, ..Support::default() }),
        false => Ok(Support { items: vec![below(problem, layout, &neighbours, index)?], ..Support::default() }),
    };
    let mut supports: Vec<Result<Support, String>> = placements.map(support).collect();
    let count = supports.len();
    let mut loads: Vec<Option<f64>> = vec![None; count];
    for index in (0..count).rev() {
        let item = &problem.items[layout.placements[index].item];
        for lower in supports[index].iter().flat_map(|support| support.bearers()) {
            loads[lower] = Some(loads[lower].unwrap_or(0.0) + loads[index].unwrap_or(0.0) + item.weight);
        }
        match loads[index] {
            Some(_) if item.max_load == 0.0 => {
                supports[index] = Err("is stacked on, and its maxLoad of 0 forbids that".into())
            }
            Some(load) if load > item.max_load * (1.0 + TOLERANCE) => {
                supports[index] = Err(format!("carries {load}, over its maxLoad of {}", item.max_load));
            }
            _ => {}
        }
    }
    supports
}

/// The placement on which the placement at `index` stands, or else what is wrong with the nearest candidate.
fn below(problem: &Problem, layout: &Layout, neighbours: &Neighbours, index: usize) -> Result<usize, String> {
    let own = layout.placements[index];
    let slack = layout.slack(problem);
    let radius = problem.items[own.item].radius;
    let mut nearest =
        (f64::INFINITY, "hangs in the air: its base is neither on the floor nor on top of an item".to_owned());
    let base = Interval::new(own.z, 0.0).grown(2.0 * slack);
    let near = Surroundings { centre: own.centre, reach: radius, interval: base };
    let may_end_at_base = |group: &Group| group.ends.least <= base.end;
    let found = neighbours.find(near, may_end_at_base, |other| {
        let lower = &problem.items[layout.placements[other].item];
        let offset = own.centre.distance(layout.placements[other].centre);
        let fault = match offset {
            _ if offset >= radius + lower.radius || (layout.interval(problem, other).end - own.z).abs() > slack => {
                return false;
            }
            _ if offset > slack => format!("stands {offset} off the centre of placement {other}"),
            _ if radius > lower.radius => format!("overhangs placement {other}, which is narrower"),
            _ if radius <= lower.bore => format!("would drop into the bore of placement {other}"),
            _ if other > index => format!("stands on placement {other}, which is loaded after it"),
            _ => return true,
        };
        if offset < nearest.0 {
            nearest = (offset, fault);
        }
        false
    });
    found.ok_or(nearest.1)
}
