//! Searches for layouts in regular patterns: on a lattice, and in concentric layers.

mod concentric;
mod counts;
mod lattice;
mod layering;
mod layers;
mod nodes;
mod parameters;
mod shifts;

pub use concentric::Concentric;
pub use lattice::OnLattice;
