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

/// A region this share of the room's size is too small to split.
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
    /// Refuted if any of `verdicts` is, and else None if any is open. It takes them all.
    pub fn of_any(verdicts: impl Iterator<Item = Option<Self>>) -> Option<Self> {
        let verdicts: Vec<Option<Self>> = verdicts.collect();
        if verdicts.contains(&Some(Self::Refuted)) {
            return Some(Self::Refuted);
        }
        (!verdicts.contains(&None)).then_some(Self::Unrefutable)
    }
}

/// A depth-first search that can be left and taken up again.
#[derive(Debug)]
pub struct Positions {
    room: Room,
    open: Vec<Node>,
    /// For each place in a node's list, its part in recent dead ends. A loose disc has none, and is seldom split.
    blame: [f64; MOST_DISCS],
}

impl Positions {
    /// For the first [`MOST_DISCS`] of `discs`, each a radius and a count, largest first.
    pub fn new(room: &Room, discs: impl IntoIterator<Item = (f64, usize)>) -> Self {
        let mut left = MOST_DISCS;
        let group = |(radius, count): (f64, usize)| {
            let count = count.min(left);
            left -= count;
            (count > 0 && radius > 0.0).then(|| Group {
                radius,
                count,
                region: Region::around(&room.corners_at(radius)),
            })
        };
        let groups: Vec<Group> = discs.into_iter().filter_map(group).collect();
        let has_room = groups.iter().all(|group| !group.region.is_empty());
        let root = Node { changed: (1 << groups.len()) - 1, groups };
        let open = if has_room { without_images(room, root) } else { Vec::new() };
        Self { room: room.clone(), open, blame: [1.0; MOST_DISCS] }
    }

    /// Works for about so many `steps`. None if that did not decide it.
    pub fn advance(&mut self, steps: u64, meter: &mut Meter) -> Option<Verdict> {
        let end = meter.spent().saturating_add(steps);
        while meter.spent() < end && meter.spend(STEPS_PER_NODE) {
            let Some(mut node) = self.open.pop() else { return Some(Verdict::Refuted) };
            if let Err(culprits) = node.narrow(&self.room, meter) {
                self.blame.iter_mut().for_each(|blame| *blame = (*blame * BLAME_DECAY).max(LEAST_BLAME));
                culprits.into_iter().for_each(|culprit| self.blame[culprit] += 1.0 - BLAME_DECAY);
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

    /// The group to split, and where: across the longer side of a wide region with large or many discs.
    fn branching(&self, node: &Node) -> Option<(usize, HalfPlane)> {
        let boxes = node.groups.iter().map(|group| group.region.bounds()).enumerate();
        let wide = boxes.filter(|(_, bounds)| bounds.longer_side() > FINEST_REGION * self.room.bounds.longer_side());
        let urgency = |(index, bounds): (usize, Bounds)| {
            let Group { radius, count, .. } = node.groups[index];
            let bulk = (radius * (count * count) as f64).powi(2);
            (bounds.low.distance(bounds.high) * bulk * self.blame[index], index, bounds)
        };
        let (_, index, bounds) = wide.map(urgency).max_by(|first, second| first.0.total_cmp(&second.0))?;
        let normal = if bounds.width() >= bounds.height() { Point::new(1.0, 0.0) } else { Point::new(0.0, 1.0) };
        Some((index, HalfPlane { normal, offset: normal.dot(bounds.centre()) }))
    }
}

/// Cases that cover `root` up to the turns and mirror images of the room.
fn without_images(room: &Room, mut root: Node) -> Vec<Node> {
    let [left, below] = [Point::new(1.0, 0.0), Point::new(0.0, 1.0)].map(|normal| HalfPlane { normal, offset: 0.0 });
    let Some(&largest) = root.groups.first().filter(|_| room.obstacles.is_none()) else { return vec![root] };
    let mirrors = match room.outline {
        Outline::Circle { radius } => {
            // A turn puts one of the largest on the x axis. If all are alike, the outermost can move on to the wall.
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
