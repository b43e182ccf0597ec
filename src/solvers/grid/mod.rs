//! The searches that keep the items on a grid.

pub mod exact;
pub mod graph;
pub mod lagrangian;
