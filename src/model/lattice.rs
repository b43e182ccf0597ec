//! The endless grid of positions that centres may be confined to.

use super::{Bounds, Interval, Placement, Point};

/// The positions `origin + (i * step.x, j * step.y)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lattice {
    pub origin: Point,
    pub step: Point,
    /// For balls, the values of z at which the positions are repeated.
    pub layers: Option<Layers>,
}

/// The places `origin + k * step` along z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layers {
    pub origin: f64,
    pub step: f64,
}

/// The index of the first node from `low` to `high`, and the number of nodes in that range. Both ends are given in grid
/// steps.
fn nodes_between(low: f64, high: f64) -> (f64, f64) {
    // A node on the edge counts, whichever way it was rounded.
    const NOISE: f64 = 1e-7;
    let first = (low - NOISE).ceil();
    (first, ((high + NOISE).floor() - first + 1.0).max(0.0))
}

impl Layers {
    pub fn steps_to(self, z: f64) -> f64 {
        (z - self.origin) / self.step
    }

    pub fn node(self, steps: f64) -> f64 {
        self.origin + steps * self.step
    }

    /// The index of the lowest layer within `span`, and the number of layers within it.
    pub fn nodes_in(self, span: Interval) -> (f64, f64) {
        nodes_between(self.steps_to(span.start), self.steps_to(span.end))
    }
}

impl Lattice {
    pub const fn flat(origin: Point, step: Point) -> Self {
        Self { origin, step, layers: None }
    }

    /// How many steps `point` lies from the origin, along each axis.
    pub fn steps_to(&self, point: Point) -> Point {
        Point::new((point.x - self.origin.x) / self.step.x, (point.y - self.origin.y) / self.step.y)
    }

    /// The position that lies `steps` grid steps from the origin, along each axis.
    pub fn node(&self, steps: Point) -> Point {
        self.origin + Point::new(steps.x * self.step.x, steps.y * self.step.y)
    }

    /// The column and row of the lowest node within `bounds`, and the numbers of columns and rows within `bounds`.
    pub fn nodes_in(&self, bounds: Bounds) -> (Point, Point) {
        let (low, high) = (self.steps_to(bounds.low), self.steps_to(bounds.high));
        let (left, columns) = nodes_between(low.x, high.x);
        let (bottom, rows) = nodes_between(low.y, high.y);
        (Point::new(left, bottom), Point::new(columns, rows))
    }

    /// Whether the centre of `placement` is within `slack` of a node along each axis.
    pub fn holds(&self, &Placement { centre, z, .. }: &Placement, slack: f64) -> bool {
        let steps = self.steps_to(centre);
        let miss = centre - self.node(Point::new(steps.x.round(), steps.y.round()));
        let is_in_a_layer = |layers: Layers| (z - layers.node(layers.steps_to(z).round())).abs() <= slack;
        miss.x.abs() <= slack && miss.y.abs() <= slack && self.layers.is_none_or(is_in_a_layer)
    }
}
