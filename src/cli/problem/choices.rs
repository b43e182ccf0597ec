//! The values that `--mode`, `--pattern` and `--objective` take.

use clap::ValueEnum;

use crate::formats::v1;

#[derive(Clone, Copy, ValueEnum)]
pub enum Mode {
    /// Side by side on a sheet or a floor
    Flat,
    /// As pipes do: the shape is a cross-section, and each rests on those before it
    Lying,
    /// As drums do: the shape is a floor, and they stack up to the container's length
    Standing,
    /// As balls do, in a box, a cylinder or a sphere
    Spheres,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Pattern {
    /// Anywhere
    Free,
    /// On a triangular lattice whose pitch is the largest diameter plus the gap
    Triangular,
    /// On a square lattice of that pitch
    Square,
    /// In layers around a circle's centre
    Concentric,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Objective {
    MaxValue,
    MaxCount,
    MinCost,
    MinLength,
    MinSize,
    MinPerimeter,
    MinArea,
}

impl From<Mode> for v1::Mode {
    fn from(choice: Mode) -> Self {
        match choice {
            Mode::Flat => Self::Flat,
            Mode::Lying => Self::Lying,
            Mode::Standing => Self::Standing,
            Mode::Spheres => Self::Spheres,
        }
    }
}

impl From<Pattern> for v1::Pattern {
    fn from(choice: Pattern) -> Self {
        match choice {
            Pattern::Free => Self::Free,
            Pattern::Triangular => Self::Triangular,
            Pattern::Square => Self::Square,
            Pattern::Concentric => Self::Concentric,
        }
    }
}

impl From<Objective> for v1::Objective {
    fn from(choice: Objective) -> Self {
        match choice {
            Objective::MaxValue => Self::MaxValue,
            Objective::MaxCount => Self::MaxCount,
            Objective::MinCost => Self::MinCost,
            Objective::MinLength => Self::MinLength,
            Objective::MinSize => Self::MinSize,
            Objective::MinPerimeter => Self::MinPerimeter,
            Objective::MinArea => Self::MinArea,
        }
    }
}
