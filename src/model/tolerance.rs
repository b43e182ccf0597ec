//! The tolerance as a length, for a shape and for a container.

use super::{
    Container, Item, Shape,
    precision::{GREATEST_OFFSET_RATIO, GREATEST_TOLERATED_ASPECT, SHORT_ROUNDING, TOLERANCE},
};

impl Shape {
    /// The length that the tolerance is a share of: the longest side, unless the shape is very slender.
    pub fn tolerated_length(&self) -> f64 {
        let longest = self.longest_side();
        let bounds = self.bounds();
        let in_the_plane = self.area() / bounds.longer_side().max(f64::MIN_POSITIVE);
        let breadth = self.length().map_or(in_the_plane, |length| length.min(in_the_plane));
        longest.min((GREATEST_TOLERATED_ASPECT * breadth).max(self.remoteness() / GREATEST_OFFSET_RATIO))
    }

    /// The greatest absolute coordinate in the plane. The rounding error of a position grows with it.
    fn remoteness(&self) -> f64 {
        let bounds = self.bounds();
        [bounds.low.x, bounds.low.y, bounds.high.x, bounds.high.y].into_iter().map(f64::abs).fold(0.0, f64::max)
    }
}

impl Container {
    /// The tolerance as a length: how far a rule may be missed in this container.
    pub fn slack(&self) -> f64 {
        self.slack_at(&self.shape)
    }

    /// [`Self::slack`] for the container at this `shape`.
    pub fn slack_at(&self, shape: &Shape) -> f64 {
        TOLERANCE * shape.tolerated_length().max(self.length.unwrap_or(0.0))
    }

    /// Whether `item` and its margins are no wider than the container at this `shape`. The tolerance here is a share of
    /// the width itself, so that no length makes up for a lack of width.
    pub fn is_wide_enough(&self, shape: &Shape, item: &Item) -> bool {
        let width = match *shape.section() {
            Shape::Rectangle { width, height, .. } => width.min(height),
            _ => shape.bounds().width().min(shape.bounds().height()) + SHORT_ROUNDING * shape.remoteness(),
        };
        let width = shape.length().map_or(width, |length| length.min(width));
        2.0 * (item.radius + self.margin) <= width * (1.0 + 2.0 * TOLERANCE)
    }
}
