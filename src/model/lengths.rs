//! Where items lie along a container's length.

use super::{Container, Problem};

/// Stands for the length of a container that has none. Every item then has it too, so all are side by side.
const ENDLESS: f64 = 1e30;

/// A stretch of a container's length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub start: f64,
    pub end: f64,
}

impl Interval {
    pub fn new(start: f64, length: f64) -> Self {
        Self { start, end: start + length }
    }

    pub fn length(self) -> f64 {
        self.end - self.start
    }

    pub fn middle(self) -> f64 {
        self.start.midpoint(self.end)
    }

    /// This interval with both ends moved outward by `reach`.
    pub fn grown(self, reach: f64) -> Self {
        Self { start: self.start - reach, end: self.end + reach }
    }

    /// The length of the overlap with `other`. It is negative where the two are apart.
    pub fn shared(self, other: Self) -> f64 {
        self.end.min(other.end) - self.start.max(other.start)
    }
}

impl Container {
    /// The container's length, or [`ENDLESS`] if it has none.
    pub fn whole_length(&self) -> f64 {
        self.length.unwrap_or(ENDLESS)
    }
}

impl Problem {
    /// The length that one piece of `item` takes in `container`.
    pub fn length_in(&self, container: &Container, item: usize) -> f64 {
        container.length.and(self.items[item].length).unwrap_or(container.whole_length())
    }
}
