//! A region that pieces share: a container, or the bore of a ring.

use std::sync::Arc;

use rand::RngExt;

use super::discs::Disc;
use crate::{
    engine::Random,
    model::{
        Bounds, Interval, Point, Problem, Shape, ShapeSet,
        precision::{SEARCH_SHARE, TOLERANCE},
    },
};

/// The room in which discs may lie, with the obstacles in it.
#[derive(Clone, Debug)]
pub struct Space {
    pub shape: Shape,
    pub keep_outs: Option<Arc<ShapeSet>>,
    /// The least distance from a disc's rim to the outline and the keep-outs. A disc includes half the gap, so this is
    /// negative where half the gap exceeds the margin.
    pub inset: f64,
    /// Discs that take up room and never move.
    pub pinned: Vec<Disc>,
    /// A circle that the discs must stay inside as well.
    pub fence: Option<Disc>,
    /// The item whose bore this is.
    pub host: Option<usize>,
    /// The count of rings around the space.
    pub depth: usize,
    /// The greatest overlap that counts as none, as a length.
    pub slack: f64,
}

impl Space {
    /// The problem's one container, with this outline and nothing in it.
    pub fn container(problem: &Problem, shape: Shape) -> Self {
        let container = &problem.containers[0];
        // An open dimension may yet shrink, and the tolerance with it, but never below an item's width.
        let widest =
            problem.items.iter().filter(|item| item.min_count > 0).map(|item| 2.0 * item.radius).fold(0.0, f64::max);
        let open_slack = if problem.objective.is_open() { TOLERANCE * widest } else { 0.0 };
        Self {
            shape,
            keep_outs: Some(container.keep_outs.clone()).filter(|keep_outs| !keep_outs.shapes().is_empty()),
            inset: Self::container_inset(problem),
            pinned: Vec::new(),
            fence: None,
            host: None,
            depth: 0,
            slack: SEARCH_SHARE * container.slack().max(open_slack),
        }
    }

    pub fn container_inset(problem: &Problem) -> f64 {
        problem.containers[0].margin - problem.gap / 2.0
    }

    /// The empty bore of a `host` that lies in this space, centred at `centre`.
    pub fn bore(&self, problem: &Problem, host: usize, centre: Point) -> Self {
        Self {
            shape: Shape::Circle { centre, radius: problem.items[host].bore },
            keep_outs: None,
            inset: problem.bore_gap - problem.gap / 2.0,
            pinned: Vec::new(),
            fence: None,
            host: Some(host),
            depth: self.depth + 1,
            slack: self.slack,
        }
    }

    /// Whether `item` could lie here at all.
    pub fn accepts(&self, problem: &Problem, item: usize) -> bool {
        let room = self.room(problem.reach(item) - self.slack);
        let nests = |host: usize| self.depth <= problem.max_depth && problem.nests(host, item, self.slack);
        let is_long_enough = self.span(problem.reach(item) - self.slack).length() >= 0.0;
        room.width() >= 0.0 && room.height() >= 0.0 && is_long_enough && self.host.is_none_or(nests)
    }

    /// The box that the discs' rims stay in, leaving the fence aside.
    pub fn room_in_outline(&self) -> Bounds {
        self.shape.bounds().grown(-self.inset)
    }

    /// A box that holds the centres of discs of `radius`.
    pub fn room(&self, radius: f64) -> Bounds {
        let Bounds { low, high } = self.shape.bounds().grown(-radius - self.inset);
        let Some(fence) = self.fence else { return Bounds { low, high } };
        let fence = Bounds::around(fence.centre, fence.radius - radius);
        let low = Point::new(low.x.max(fence.low.x), low.y.max(fence.low.y));
        Bounds { low, high: Point::new(high.x.min(fence.high.x), high.y.min(fence.high.y)) }
    }

    /// The range along z that holds the centres of balls of `radius`. In the plane it holds only 0.
    pub fn span(&self, radius: f64) -> Interval {
        let growth = if self.shape.is_solid() { -radius - self.inset } else { 0.0 };
        let Interval { start, end } = self.shape.span().grown(growth);
        let Some(fence) = self.fence.filter(|_| self.shape.is_solid()) else { return Interval { start, end } };
        Interval { start: start.max(fence.z - fence.radius + radius), end: end.min(fence.z + fence.radius - radius) }
    }

    /// The lowest and the highest corner of the box that [`Self::room`] and [`Self::span`] make together.
    pub fn corners(&self, radius: f64) -> [[f64; 3]; 2] {
        let Bounds { low, high } = self.room(radius);
        let span = self.span(radius);
        [[low.x, low.y, span.start], [high.x, high.y, span.end]]
    }

    /// A disc of `radius`, centred at a random point of the box from [`Self::corners`].
    pub fn random_disc(&self, radius: f64, random: &mut Random) -> Disc {
        let room = self.room(radius);
        let span = self.span(radius);
        let centre =
            room.low + Point::new(room.width() * random.random::<f64>(), room.height() * random.random::<f64>());
        let z = if self.shape.is_solid() { span.start + span.length() * random.random::<f64>() } else { 0.0 };
        Disc { centre, z, radius }
    }

    /// The smallest disc around the box of the space.
    pub fn whole(&self) -> Disc {
        let middle = Disc { centre: self.room(0.0).centre(), z: self.span(0.0).middle(), radius: 0.0 };
        middle.with_radius(Disc::at(self.corners(0.0)[0], 0.0).distance(middle))
    }

    /// Whether `disc` is clear of the outline and the keep-outs.
    pub fn admits(&self, disc: Disc) -> bool {
        let reach = disc.radius + self.inset - self.slack;
        self.shape.encloses_at(disc.centre, disc.z, reach)
            && self.keep_outs.as_ref().is_none_or(|keep_outs| keep_outs.first_within(disc.centre, reach).is_none())
    }

    /// The radius of the largest disc at the centre of `probe` that is clear of outline, keep-outs and fence. It is
    /// capped at the radius of `probe`.
    pub fn clearance(&self, probe: Disc) -> f64 {
        let Disc { centre: point, z, radius: horizon } = probe;
        let reach = (horizon + self.inset).max(0.0);
        let mut distance = self.shape.depth_at(point, z, reach).min(reach);
        if let Some(keep_outs) = &self.keep_outs {
            keep_outs.for_each_near(point, reach, |_, shape| distance = distance.min(-shape.depth(point, reach)));
        }
        (distance - self.inset).min(self.fence.map_or(horizon, |fence| -fence.clearance_of(probe)))
    }

    /// Roughly the steps of work in one test against the outline and the keep-outs.
    pub fn test_steps(&self, problem: &Problem) -> usize {
        const STEPS_PER_PLAIN_TEST: usize = 10;
        STEPS_PER_PLAIN_TEST * if self.host.is_some() { 1 } else { problem.containers[0].test_effort() }
    }
}
