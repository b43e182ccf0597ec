//! Finds the placements near a place, in the plane and along the length.

use std::{collections::BTreeMap, ops::RangeInclusive};

use super::{Bounds, BoxIndex, Interval, Layout, Problem};

/// The placements of one layout, in slabs across its length. Without the slabs, each item of a tall stack would meet
/// all the others.
pub struct Neighbours {
    /// That of the mean item, so that an item is in about two slabs.
    thickness: f64,
    /// For each placement, the first slab that it is in.
    first_slabs: Vec<i64>,
    slabs: BTreeMap<i64, (Vec<usize>, BoxIndex)>,
}

impl Neighbours {
    /// Each placement takes the square of its item's `reach`, and `overrun` more than its length at both ends.
    pub fn new(problem: &Problem, layout: &Layout, reach: impl Fn(usize) -> f64, overrun: f64) -> Self {
        let count = layout.placements.len();
        let intervals = || (0..count).map(|index| layout.interval(problem, index));
        let thickness = match problem.containers[layout.container].length.is_some() || layout.shape.is_solid() {
            true => intervals().map(Interval::length).sum::<f64>() / count.max(1) as f64 + 2.0 * overrun,
            false => f64::INFINITY,
        };
        let mut made = Self { thickness, first_slabs: Vec::with_capacity(count), slabs: BTreeMap::new() };
        let mut members: BTreeMap<i64, Vec<usize>> = BTreeMap::new();
        for (index, Interval { start, end }) in intervals().enumerate() {
            let slabs = made.slabs_of(Interval { start: start - overrun, end: end + overrun });
            made.first_slabs.push(*slabs.start());
            slabs.for_each(|slab| members.entry(slab).or_default().push(index));
        }
        for (slab, members) in members {
            let placements = members.iter().map(|&index| layout.placements[index]);
            let boxes = placements.map(|placement| Bounds::around(placement.centre, reach(placement.item))).collect();
            made.slabs.insert(slab, (members, BoxIndex::new(boxes)));
        }
        made
    }

    /// Some placement for which `test` holds. It is asked once of each that meets `area` and `interval`, and of a few more.
    pub fn find(&self, area: Bounds, interval: Interval, mut test: impl FnMut(usize) -> bool) -> Option<usize> {
        let slabs = self.slabs_of(interval);
        let first = *slabs.start();
        self.slabs.range(slabs).find_map(|(&slab, (members, index))| {
            let is_new = |member: usize| slab == first || slab == self.first_slabs[member];
            index.find(area, |place| is_new(members[place]) && test(members[place])).map(|place| members[place])
        })
    }

    fn slabs_of(&self, interval: Interval) -> RangeInclusive<i64> {
        let slab = |z: f64| (z / self.thickness).floor() as i64;
        slab(interval.start)..=slab(interval.end)
    }
}
