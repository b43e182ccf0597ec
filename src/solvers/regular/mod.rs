//! Searches for layouts in regular patterns: on a lattice, and in concentric layers.

mod counts;
mod layering;
mod layers;
mod nodes;
mod shifts;

pub use layering::Layering;
pub use shifts::Shifts;
