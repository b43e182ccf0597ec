//! Finds the placements near a place, in the plane and along the length.
//!
//! This is a k-d tree that first separates items of very different radius or length. Each node knows the range of its
//! items' places and sizes, so a query can pass over a whole column of rings that it lies safely inside. An R-tree of
//! boxes cannot, and makes the check quadratic for long items beside or inside stacks of short ones.

use std::ops::Range;

use super::{Interval, Layout, Point, Problem};

const LEAF_SIZE: usize = 12;
/// Items whose radii or lengths differ by more than this factor go to different branches.
const GREATEST_SIZE_FACTOR: f64 = 4.0;
/// The number of tree levels per split along the length. At 3, no long item meets more than about the cube root of the
/// leaves.
const LEVELS_PER_LENGTH_SPLIT: usize = 3;

/// The least and the greatest value of one figure.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub least: f64,
    pub most: f64,
}

/// The range of each figure over the placements below one node.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    x: Span,
    y: Span,
    starts: Span,
    pub ends: Span,
    pub radii: Span,
    pub bores: Span,
}

/// The placements whose circles come within `reach` of `centre`, and whose lengths meet `interval`.
#[derive(Clone, Copy, Debug)]
pub struct Surroundings {
    pub centre: Point,
    pub reach: f64,
    pub interval: Interval,
}

/// A k-d tree over the placements of one layout.
pub struct Neighbours {
    entries: Vec<Entry>,
    /// The nodes in depth-first order.
    nodes: Vec<Node>,
}

struct Entry {
    placement: usize,
    centre: Point,
    interval: Interval,
    radius: f64,
    bore: f64,
}

struct Node {
    group: Group,
    /// A leaf's entries; empty for a branch.
    entries: Range<usize>,
    /// The first node that is not below this one.
    next: usize,
}

impl Neighbours {
    pub fn new(problem: &Problem, layout: &Layout) -> Self {
        let entries = layout.placements.iter().enumerate().map(|(placement, placed)| {
            let item = &problem.items[placed.item];
            let interval = layout.interval(problem, placement);
            Entry { placement, centre: placed.centre, interval, radius: item.radius, bore: item.bore }
        });
        let mut tree = Self { entries: entries.collect(), nodes: Vec::new() };
        tree.add_node(0..layout.placements.len(), 0);
        tree
    }

    fn add_node(&mut self, members: Range<usize>, level: usize) {
        let entries = &mut self.entries[members.clone()];
        let group = Group::of(entries);
        let own = self.nodes.len();
        if entries.len() <= LEAF_SIZE {
            self.nodes.push(Node { group, entries: members, next: own + 1 });
            return;
        }
        self.nodes.push(Node { group, entries: 0..0, next: own });
        let (first_count, next_level) = match divide_by_size(entries, &group) {
            Some(count) => (count, level),
            None => (divide_by_place(entries, &group, level), level + 1),
        };
        self.add_node(members.start..members.start + first_count, next_level);
        self.add_node(members.start + first_count..members.end, next_level);
        self.nodes[own].next = self.nodes.len();
    }

    /// Any one placement in `near` for which `test` holds. Groups that `may_matter` rejects are skipped. Smaller items
    /// tend to come first, and among equals those nearer the front.
    pub fn find(
        &self,
        near: Surroundings,
        may_matter: impl Fn(&Group) -> bool,
        mut test: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        let mut place = 0;
        while let Some(node) = self.nodes.get(place) {
            if !(near.meets_group(&node.group) && may_matter(&node.group)) {
                place = node.next;
                continue;
            }
            for entry in &self.entries[node.entries.clone()] {
                if near.meets_entry(entry) && test(entry.placement) {
                    return Some(entry.placement);
                }
            }
            place += 1;
        }
        None
    }
}

/// Moves the thinner or shorter entries to the front and counts them, if the sizes differ enough to be kept apart.
fn divide_by_size(entries: &mut [Entry], group: &Group) -> Option<usize> {
    let lengths = || Span::of(entries.iter().map(|entry| entry.interval.length()));
    if let Some(threshold) = group.radii.size_threshold() {
        return Some(partition(entries, |entry| entry.radius < threshold));
    }
    // Without a container's length, and in a single tier, there is no need to look.
    if group.starts.width() == 0.0 && group.ends.width() == 0.0 {
        return None;
    }
    let threshold = lengths().size_threshold()?;
    Some(partition(entries, |entry| entry.interval.length() < threshold))
}

/// Moves the lower half along one axis to the front, and counts it.
fn divide_by_place(entries: &mut [Entry], group: &Group, level: usize) -> usize {
    fn halve(entries: &mut [Entry], key: impl Fn(&Entry) -> f64) -> usize {
        let half = entries.len() / 2;
        entries.select_nth_unstable_by(half, |first, second| key(first).total_cmp(&key(second)));
        half
    }

    let spreads_along = group.starts.width() > entries[0].interval.length() / 2.0;
    let spreads_across = group.x.width().max(group.y.width()) > group.radii.least;
    if spreads_along && (level.is_multiple_of(LEVELS_PER_LENGTH_SPLIT) || !spreads_across) {
        halve(entries, |entry| entry.interval.start)
    } else if !spreads_across {
        halve(entries, |entry| entry.radius)
    } else if group.x.width() >= group.y.width() {
        halve(entries, |entry| entry.centre.x)
    } else {
        halve(entries, |entry| entry.centre.y)
    }
}

/// Moves the entries for which `is_first` holds to the front, and counts them.
fn partition(entries: &mut [Entry], is_first: impl Fn(&Entry) -> bool) -> usize {
    let mut count = 0;
    for index in 0..entries.len() {
        if is_first(&entries[index]) {
            entries.swap(count, index);
            count += 1;
        }
    }
    count
}

impl Surroundings {
    fn meets_group(&self, group: &Group) -> bool {
        let offset = Point::new(group.x.distance_to(self.centre.x), group.y.distance_to(self.centre.y));
        self.meets(offset, group.radii.most, Interval { start: group.starts.least, end: group.ends.most })
    }

    fn meets_entry(&self, entry: &Entry) -> bool {
        self.meets(entry.centre - self.centre, entry.radius, entry.interval)
    }

    fn meets(&self, offset: Point, radius: f64, interval: Interval) -> bool {
        let reach = self.reach + radius;
        offset.dot(offset) <= reach * reach
            && interval.start <= self.interval.end
            && interval.end >= self.interval.start
    }
}

impl Group {
    fn of(entries: &[Entry]) -> Self {
        let none = Span::EMPTY;
        let mut group = Self { x: none, y: none, starts: none, ends: none, radii: none, bores: none };
        for entry in entries {
            group.x.include(entry.centre.x);
            group.y.include(entry.centre.y);
            group.starts.include(entry.interval.start);
            group.ends.include(entry.interval.end);
            group.radii.include(entry.radius);
            group.bores.include(entry.bore);
        }
        group
    }

    /// An upper bound on the distance from `point` to a centre in the group.
    pub fn farthest_from(&self, point: Point) -> f64 {
        let along = |span: Span, value: f64| (value - span.least).max(span.most - value);
        Point::new(along(self.x, point.x), along(self.y, point.y)).length()
    }
}

impl Span {
    const EMPTY: Self = Self { least: f64::INFINITY, most: f64::NEG_INFINITY };

    fn of(values: impl Iterator<Item = f64>) -> Self {
        let mut span = Self::EMPTY;
        values.for_each(|value| span.include(value));
        span
    }

    fn include(&mut self, value: f64) {
        // Faster than `min` and `max`, which also handle NaN.
        self.least = if value < self.least { value } else { self.least };
        self.most = if value > self.most { value } else { self.most };
    }

    fn width(self) -> f64 {
        self.most - self.least
    }

    fn distance_to(self, value: f64) -> f64 {
        (self.least - value).max(value - self.most).max(0.0)
    }

    /// A size strictly between the least and the greatest, if those differ enough to be kept apart.
    fn size_threshold(self) -> Option<f64> {
        (self.least > 0.0 && self.most > GREATEST_SIZE_FACTOR * self.least).then(|| (self.least * self.most).sqrt())
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::model::{Item, Placement};

    /// Standing items of these radii and lengths, at `placements`.
    fn standing(sizes: &[(f64, f64)], placements: Vec<Placement>) -> (Problem, Layout) {
        let mut problem = Problem::of_drums(1e3, 1e3, 1.0);
        let disc = problem.items[0].clone();
        problem.items =
            sizes.iter().map(|&(radius, length)| Item { radius, length: Some(length), ..disc.clone() }).collect();
        problem.containers[0].length = Some(1e6);
        let layout = Layout { container: 0, repeat: 1, shape: problem.containers[0].shape.clone(), placements };
        (problem, layout)
    }

    fn around(problem: &Problem, layout: &Layout, index: usize) -> Surroundings {
        let Placement { item, centre, .. } = layout.placements[index];
        Surroundings { centre, reach: problem.items[item].radius, interval: layout.interval(problem, index) }
    }

    #[test]
    fn it_finds_exactly_what_a_scan_does() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let place = |_| Placement {
            item: random.random_range(0..4),
            centre: Point::new(random.random_range(0.0..100.0), random.random_range(0.0..40.0)),
            z: random.random_range(0.0..300.0),
        };
        let (problem, layout) =
            standing(&[(0.5, 200.0), (9.0, 1.0), (2.0, 30.0), (2.5, 2.0)], (0..600).map(place).collect());
        let tree = Neighbours::new(&problem, &layout);
        for index in 0..600 {
            let near = around(&problem, &layout, index);
            let mut found = Vec::new();
            tree.find(
                near,
                |_| true,
                |other| {
                    found.push(other);
                    false
                },
            );
            found.sort_unstable();
            let scanned = (0..600).filter(|&other| {
                let its = around(&problem, &layout, other);
                its.centre.distance(near.centre) <= its.reach + near.reach && its.interval.shared(near.interval) >= 0.0
            });
            assert_eq!(found, scanned.collect::<Vec<_>>());
        }
    }

    #[test]
    fn long_rods_beside_a_stack_of_shims_take_few_nodes_each() {
        const SHIMS: u32 = 20_000;
        const RODS: u32 = 2_500;
        let shims = (0..SHIMS).map(|tier| Placement { item: 0, centre: Point::new(75.0, 75.0), z: tier.into() });
        let spot = |rod: u32| Point::new(f64::from(rod % 50), f64::from(rod / 50)) * 3.0 + Point::new(1.5, 1.5);
        let rods = (0..RODS).map(|rod| Placement::flat(1, spot(rod)));
        let (problem, layout) = standing(&[(1.0, 1.0), (1.0, SHIMS.into())], shims.chain(rods).collect());
        let tree = Neighbours::new(&problem, &layout);
        let visits = Cell::new(0);
        let count = |_: &Group| {
            visits.update(|visits| visits + 1);
            true
        };
        for index in 0..layout.placements.len() {
            tree.find(around(&problem, &layout, index), count, |_| false);
        }
        assert!(visits.get() < 40 * layout.placements.len(), "{visits:?}");
    }
}
