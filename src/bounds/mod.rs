//! Bounds that hold when items may lie anywhere, and not only on a grid. docs/bounds.md has their proofs.
//!
//! The closed-form bounds (`measures`, `size`) come with the first packing. `tightening` improves them while the
//! searches run, by the cell bound (`cells`), branch and bound (`positions`) and a linear program (`assignment`).

mod assignment;
mod capacity;
mod cells;
mod convex;
mod cover;
mod fit;
mod geometry;
mod lengthwise;
mod measure;
mod measures;
mod obstacles;
mod overheads;
mod parameters;
mod positions;
mod purchase;
mod refuters;
mod room;
mod shortage;
mod size;
mod solids;
mod staircase;
pub mod tightening;

pub use assignment::Assignment;
pub use cover::{Cover, cost_cap};
pub use fit::may_fit;
pub use measure::Measure;
pub use measures::Measures;
pub use positions::Verdict;
pub use refuters::{ByAssignment, ByCells, ByPositions, Finding, Refuter, Stage};
pub use shortage::Shortages;
pub use size::{Sizer, least_size};
pub use staircase::Staircase;
