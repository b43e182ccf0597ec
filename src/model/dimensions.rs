//! The measures that differ between circles and balls, so that other code need not ask which it has.

use super::{Mode, Placement, Point, Problem, ball_volume};

impl Problem {
    /// Along how many axes the items are round.
    pub fn dimensions(&self) -> i32 {
        if self.mode == Mode::Spheres { 3 } else { 2 }
    }

    /// The area of the outer circle of `item`, or its volume if it is a ball.
    pub fn content_of(&self, item: usize) -> f64 {
        if self.mode == Mode::Spheres { ball_volume(self.items[item].radius) } else { self.items[item].outer_area() }
    }

    /// The same without its bore.
    pub fn net_content_of(&self, item: usize) -> f64 {
        if self.items[item].bore > 0.0 { self.items[item].net_area() } else { self.content_of(item) }
    }

    /// Between the centres of two balls, or the axes of two other items.
    pub fn distance(&self, first: &Placement, second: &Placement) -> f64 {
        let across = first.centre.distance(second.centre);
        if self.mode == Mode::Spheres { across.hypot(first.z - second.z) } else { across }
    }

    /// The centre, its z and the radius of each placement.
    pub fn balls<'a>(&'a self, placements: &'a [Placement]) -> impl Iterator<Item = (Point, f64, f64)> + 'a {
        placements.iter().map(|placement| (placement.centre, placement.z, self.items[placement.item].radius))
    }
}
