//! The direction of rows in the plane.

use crate::model::{Bounds, Point};

/// The axis along which rows run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowAxis {
    X,
    Y,
}

impl RowAxis {
    /// The point that lies `along` the rows and `across` them.
    pub fn point(self, along: f64, across: f64) -> Point {
        match self {
            Self::X => Point::new(along, across),
            Self::Y => Point::new(across, along),
        }
    }

    /// The size of `room` along the rows and across them.
    pub fn length_and_breadth(self, room: Bounds) -> (f64, f64) {
        match self {
            Self::X => (room.width(), room.height()),
            Self::Y => (room.height(), room.width()),
        }
    }
}
