//! The Lagrangian backend: a relaxation that prices the candidates and bounds the grid, and a local search that
//! turns its relaxed solutions into packings.

mod annealing;
mod bounding;
mod branching;
mod cliques;
mod images;
pub mod kernels;
mod packer;
mod relaxation;
mod rows;
mod selection;
mod splitting;
mod subproblem;
mod tree;

pub use bounding::Bounding;
pub use branching::Branching;
pub use packer::Packer;
pub use tree::Tree;
