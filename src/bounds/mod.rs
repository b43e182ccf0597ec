//! Bounds that hold for free placement and take no search: counts, area, weight and Oler's inequality.

mod assignment;
mod capacity;
mod cells;
mod convex;
mod lengthwise;
mod measure;
mod measures;
mod obstacles;
mod positions;
mod room;
mod size;
mod staircase;

pub use capacity::may_fit;
pub use measures::Measures;
pub use size::least_size;
pub use measure::Measure;
pub use staircase::Staircase;
