//! The order in which to cut a layout's items: the items in a bore before the ring around them, with short travel
//! between cuts.

use std::collections::HashMap;

use static_aabb2d_index::hilbert_xy_to_index;

use super::plan::Plan;
use crate::model::{Bounds, Point};

/// The most stops that one 2-opt move reverses.
const LONGEST_REVERSAL: usize = 48;
/// The most 2-opt passes over a tour.
const MOST_PASSES: usize = 6;

/// Sorts the placements `members` into cutting order, starting at the layout's lower left corner. A placement whose
/// host is not among `members` counts as outermost.
pub fn cutting_order(plan: Plan, members: &[usize]) -> Vec<usize> {
    let centre = |index: usize| plan.layout.placements[index].centre;
    let mut guests: HashMap<Option<usize>, Vec<usize>> =
        members.iter().map(|&member| (Some(member), Vec::new())).collect();
    for &member in members {
        let host = Some(plan.hosts[member]).filter(|host| guests.contains_key(host)).flatten();
        guests.entry(host).or_default().push(member);
    }
    // Rings nest to any depth, so the walk uses an explicit stack. The next placement to visit is on top, and `None`
    // stands for the sheet.
    let mut order = Vec::new();
    let mut at = plan.layout.shape.bounds().low;
    let mut waiting = vec![None];
    while let Some(&next) = waiting.last() {
        match guests.remove(&next).filter(|inside| !inside.is_empty()) {
            Some(inside) => waiting.extend(tour(at, inside, centre).into_iter().rev().map(Some)),
            None => {
                waiting.pop();
                order.extend(next);
                at = next.map_or(at, centre);
            }
        }
    }
    order
}

/// A short path from `start` through `stops`: along a Hilbert curve, and then improved by 2-opt.
fn tour(start: Point, mut stops: Vec<usize>, place: impl Fn(usize) -> Point) -> Vec<usize> {
    let bounds = Bounds::of(stops.iter().map(|&stop| place(stop)));
    stops.sort_by_cached_key(|&stop| {
        let Point { x, y } = (place(stop) - bounds.low) * (f64::from(u16::MAX) / bounds.longer_side());
        hilbert_xy_to_index(x as u16, y as u16)
    });
    for _ in 0..MOST_PASSES {
        let mut has_gained = false;
        for first in 0..stops.len() {
            let before = first.checked_sub(1).map_or(start, |before| place(stops[before]));
            for last in first + 1..stops.len().min(first + LONGEST_REVERSAL) {
                let length = |near: usize, far: usize| {
                    before.distance(place(stops[near]))
                        + stops.get(last + 1).map_or(0.0, |&after| place(after).distance(place(stops[far])))
                };
                if length(last, first) < length(first, last) {
                    stops[first..=last].reverse();
                    has_gained = true;
                }
            }
        }
        if !has_gained {
            break;
        }
    }
    stops
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tour_of_a_shuffled_lattice_is_nearly_the_shortest() {
        let place = |stop: usize| Point::new((stop % 30) as f64, (stop / 30) as f64);
        let stops = tour(Point::default(), (0..330).map(|stop| stop * 7 % 330).collect(), place);
        let length: f64 = stops.windows(2).map(|pair| place(pair[0]).distance(place(pair[1]))).sum();
        assert!(stops.len() == 330 && length < 1.15 * 329.0, "{length}");
    }
}
