//! Branch and bound over the positions of a few discs, which decides whether they fit in a room.

mod node;
mod region;

use self::{
    node::{Group, Node},
    region::Region,
};
use super::{
    convex::HalfPlane,
    parameters::{BLAME_DECAY, LEAST_BLAME, MOST_DISCS},
    room::{Outline, Room},
};
use crate::{
    engine::Meter,
    model::{Bounds, Point, precision::TOLERANCE},
};

/// A region no longer than this share of the room's longer side is not split.
const FINEST_REGION: f64 = 0.01 * TOLERANCE;
const STEPS_PER_NODE: usize = 600;

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// A proof that the discs do not fit.
    Refuted,
    /// They fit, or miss by too little to show.
    Unrefutable,
}

impl Verdict {
    /// Refuted if any of `verdicts` is, otherwise None if any is undecided, and otherwise unrefutable. The iterator is
    /// always run to its end, so that every search behind it gets its turn.
    pub fn of_any(verdicts: impl Iterator<Item = Option<Self>>) -> Option<Self> {
        let verdicts: Vec<Option<Self>> = verdicts.collect();
        if verdicts.contains(&Some(Self::Refuted)) {
            return Some(Self::Refuted);
        }
        if verdicts.contains(&None) { None } else { Some(Self::Unrefutable) }
    }
}

/// A depth-first search that can be paused and resumed.
#[derive(Debug)]
pub struct Positions {
    room: Room,
    /// The stack of nodes that are still to be examined.
    open: Vec<Node>,
    /// For each group index, a decaying count of its part in recent dead ends. A disc with room to spare scores low,
    /// and so is seldom split.
    conflict_scores: [f64; MOST_DISCS],
}

impl Positions {
    /// A search for the first [`MOST_DISCS`] discs. `discs` has a radius and a count for each size, largest first.
    pub fn new(room: &Room, discs: impl IntoIterator<Item = (f64, usize)>) -> Self {
        let mut left = MOST_DISCS;
        let mut groups = Vec::new();
        for (radius, count) in discs {
            let count = count.min(left);
            left -= count;
            if count > 0 && radius > 0.0 {
                groups.push(Group { radius, count, region: Region::around(&room.corners_at(radius)) });
            }
        }
        let has_room = groups.iter().all(|group| !group.region.is_empty());
        let root = Node { changed: (1 << groups.len()) - 1, groups };
        let open = if has_room { break_symmetry(room, root) } else { Vec::new() };
        Self { room: room.clone(), open, conflict_scores: [1.0; MOST_DISCS] }
    }

    /// Searches for about `steps` steps. None if the search is still undecided.
    pub fn advance(&mut self, steps: u64, meter: &mut Meter) -> Option<Verdict> {
        let end = meter.spent().saturating_add(steps);
        while meter.spent() < end && meter.spend(STEPS_PER_NODE) {
            let Some(mut node) = self.open.pop() else { return Some(Verdict::Refuted) };
            if let Err(conflict) = node.narrow(&self.room, meter) {
                self.conflict_scores.iter_mut().for_each(|score| *score = (*score * BLAME_DECAY).max(LEAST_BLAME));
                conflict.into_iter().for_each(|group_index| self.conflict_scores[group_index] += 1.0 - BLAME_DECAY);
                continue;
            }
            let Some((index, half)) = self.branching(&node).filter(|_| !node.is_packing(&self.room)) else {
                self.open.push(node);
                return Some(Verdict::Unrefutable);
            };
            self.open.extend(node.split(index, half, 0));
        }
        None
    }

    /// The group to branch on, and the half-plane that halves its region across the longer side. Wide regions, large or
    /// many discs and a high conflict score come first. None if every region is too small to split.
    fn branching(&self, node: &Node) -> Option<(usize, HalfPlane)> {
        let boxes = node.groups.iter().map(|group| group.region.bounds()).enumerate();
        let wide = boxes.filter(|(_, bounds)| bounds.longer_side() > FINEST_REGION * self.room.bounds.longer_side());
        let urgency = |index: usize, bounds: Bounds| {
            let Group { radius, count, .. } = node.groups[index];
            let bulk = (radius * (count * count) as f64).powi(2);
            (bounds.low.distance(bounds.high) * bulk * self.conflict_scores[index], index, bounds)
        };
        let (_, index, bounds) =
            wide.map(|(index, bounds)| urgency(index, bounds)).max_by(|first, second| first.0.total_cmp(&second.0))?;
        let normal = if bounds.width() >= bounds.height() { Point::new(1.0, 0.0) } else { Point::new(0.0, 1.0) };
        Some((index, HalfPlane { normal, offset: normal.dot(bounds.centre()) }))
    }
}

/// Nodes that cover `root` up to the rotations and reflections of the room.
fn break_symmetry(room: &Room, mut root: Node) -> Vec<Node> {
    let [left, below] = [Point::new(1.0, 0.0), Point::new(0.0, 1.0)].map(|normal| HalfPlane { normal, offset: 0.0 });
    let Some(&largest) = root.groups.first().filter(|_| room.obstacles.is_none()) else { return vec![root] };
    let mirrors = match room.outline {
        Outline::Circle { radius } => {
            // A rotation puts one of the largest discs on the x axis. If all discs are equal, the outermost can also be
            // moved out to the wall.
            let end = Point::new(radius - largest.radius, 0.0);
            let places = if root.groups.len() == 1 { &[end][..] } else { &[end, Point::default()] };
            root.groups[0].count -= 1;
            root.groups.retain(|group| group.count > 0);
            root.groups.push(Group { count: 1, region: Region::around(places), ..largest });
            root.changed = (1 << root.groups.len()) - 1;
            vec![below]
        }
        Outline::Polygon(_) if !room.is_box => Vec::new(),
        Outline::Polygon(_) if largest.count == 1 && room.bounds.width() == room.bounds.height() => {
            vec![left, below, HalfPlane { normal: Point::new(-1.0, 1.0) * 0.5_f64.sqrt(), offset: 0.0 }]
        }
        Outline::Polygon(_) => vec![left, below],
    };
    mirrors.into_iter().fold(vec![root], |nodes, mirror| {
        nodes.iter().flat_map(|node| node.split(0, mirror, node.groups[0].count.div_ceil(2))).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        engine::with_meter,
        model::{Problem, Shape, ShapeSet},
    };

    fn verdict(room: &Room, discs: &[(f64, usize)], steps: u64) -> Option<Verdict> {
        let discs = discs.iter().map(|&(radius, count)| (room.disc(radius), count));
        with_meter(|meter| Positions::new(room, discs).advance(steps, meter))
    }

    /// The discs are refuted just below `size`, and never at it.
    fn assert_least(size: f64, room: impl Fn(f64) -> Room, discs: &[(f64, usize)]) {
        let below = verdict(&room(size * (1.0 - 1e-7)), discs, 2_000_000_000);
        assert_eq!(below, Some(Verdict::Refuted), "{discs:?} below {size}");
        assert_ne!(verdict(&room(size), discs, 50_000_000), Some(Verdict::Refuted), "{discs:?} in {size}");
    }

    #[test]
    fn rings_of_equal_discs_have_their_closed_forms() {
        for (ring, count) in [(2, 2), (3, 3), (4, 4), (5, 5), (6, 6), (6, 7), (7, 8), (8, 9), (9, 11)] {
            assert_least(1.0 + (std::f64::consts::PI / f64::from(ring)).sin().recip(), Room::circle, &[(1.0, count)]);
        }
    }

    #[test]
    fn squares_of_equal_discs_have_their_closed_forms() {
        let two = 2_f64.sqrt();
        let three = 3_f64.sqrt();
        let six = 6_f64.sqrt();
        let spreads = [two, six - two, 1.0, two / 2.0, 13_f64.sqrt() / 6.0, 4.0 - 2.0 * three, (six - two) / 2.0, 0.5];
        for (count, spread) in (2..).zip(spreads) {
            assert_least(2.0 + 2.0 / spread, |side| Room::rectangle(side, side), &[(1.0, count)]);
        }
    }

    #[test]
    fn unequal_discs_have_their_closed_forms() {
        // Descartes' circles of curvature -1, 2, 2, 3 and 3.
        assert_least(6.0, Room::circle, &[(3.0, 2), (2.0, 2)]);
        assert_least(5.0 + 24_f64.sqrt(), |width| Room::rectangle(width, 6.0), &[(3.0, 1), (2.0, 1)]);
        assert_least(2.5 * (2.0 + 2_f64.sqrt()), |side| Room::rectangle(side, side), &[(3.0, 1), (2.0, 1), (1.0, 1)]);
    }

    #[test]
    fn a_keep_out_pushes_the_discs_outward() {
        let mut problem = Problem::of_discs(1.0, 1.0, 1.0);
        let circle = |radius: f64| Shape::Circle { centre: Point::new(7.0, -2.0), radius };
        problem.containers[0].keep_outs = ShapeSet::new(vec![circle(3.0)]);
        let room = |radius: f64| Room::of_container(&problem, &problem.containers[0], &circle(radius));
        assert_eq!(verdict(&room(4.999), &[(1.0, 2)], 1_000_000_000), Some(Verdict::Refuted));
        assert_ne!(verdict(&room(5.0), &[(1.0, 2)], 50_000_000), Some(Verdict::Refuted));
    }
}
