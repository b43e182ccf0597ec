//! The endless grid of positions that centres may be confined to.

use super::{Bounds, Point};

/// The positions `origin + (i * step.x, j * step.y)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lattice {
    pub origin: Point,
    pub step: Point,
}

impl Lattice {
    /// How many steps `point` lies from the origin, along each axis.
    pub fn steps_to(&self, point: Point) -> Point {
        Point::new((point.x - self.origin.x) / self.step.x, (point.y - self.origin.y) / self.step.y)
    }

    /// The position so many steps from the origin.
    pub fn node(&self, steps: Point) -> Point {
        self.origin + Point::new(steps.x * self.step.x, steps.y * self.step.y)
    }

    /// The steps to the lowest node within `bounds`, and how many columns and rows lie within.
    pub fn nodes_in(&self, bounds: Bounds) -> (Point, Point) {
        // A node on the edge counts, whichever way it was rounded.
        const NOISE: f64 = 1e-7;
        let (low, high) = (self.steps_to(bounds.low), self.steps_to(bounds.high));
        let first = Point::new((low.x - NOISE).ceil(), (low.y - NOISE).ceil());
        let count = |first: f64, high: f64| ((high + NOISE).floor() - first + 1.0).max(0.0);
        (first, Point::new(count(first.x, high.x), count(first.y, high.y)))
    }

    /// Whether `point` is within `slack` of a node along both axes.
    pub fn holds(&self, point: Point, slack: f64) -> bool {
        let steps = self.steps_to(point);
        let miss = point - self.node(Point::new(steps.x.round(), steps.y.round()));
        miss.x.abs() <= slack && miss.y.abs() <= slack
    }
}
