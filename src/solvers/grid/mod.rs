//! Packs one container with all centres on a grid: the Lagrangian and the exact backend, over one conflict graph.

pub mod backends;
mod exact;
pub mod graph;
pub mod lagrangian;
mod open;
mod parameters;
mod sizing;
mod solver;

pub use sizing::{coarseness_warning, settle_grid};
pub use solver::OnGrid;
