//! The position of one piece.

use super::Point;

/// One item at one position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    /// Index into the problem's items.
    pub item: usize,
    pub centre: Point,
    /// Where the item starts along the container's length. For a ball, the z of its centre.
    pub z: f64,
}

impl Placement {
    /// A placement at the start of the container's length.
    pub fn flat(item: usize, centre: Point) -> Self {
        Self { item, centre, z: 0.0 }
    }
}
