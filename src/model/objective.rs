//! The objectives, and how each compares two packings.

/// What makes one packing better than another. Maximising the count is `MaxValue` with every item worth 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objective {
    MaxValue,
    MinCost,
    MinLength,
    MinSize,
    MinPerimeter,
    MinArea,
}

impl Objective {
    pub fn maximizes(self) -> bool {
        self == Self::MaxValue
    }

    /// Whether the objective chooses a dimension of the container.
    pub fn is_open(self) -> bool {
        !matches!(self, Self::MaxValue | Self::MinCost)
    }

    /// Whether the objective chooses the width and the height independently.
    pub fn has_two_open_sides(self) -> bool {
        matches!(self, Self::MinPerimeter | Self::MinArea)
    }

    /// By how much `first` is better than `second`.
    pub fn advantage(self, first: f64, second: f64) -> f64 {
        if self.maximizes() { first - second } else { second - first }
    }

    /// The value of an open objective for a container of this width and height.
    pub fn of_size(self, width: f64, height: f64) -> f64 {
        match self {
            Self::MinPerimeter => 2.0 * (width + height),
            Self::MinArea => width * height,
            _ => width,
        }
    }
}
