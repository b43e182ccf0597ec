//! The solvers of one container.

pub mod free;
pub mod grid;
pub mod lying;
pub mod placing;
pub mod regular;
pub mod standing;
