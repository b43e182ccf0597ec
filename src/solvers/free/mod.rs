//! Free placement of discs, rings and balls. [`search::FreeSearch`] has the main loop, and each of its phases has a
//! file. [`geometry`] has all that differs between the plane and a solid.

mod annealing;
mod arrangement;
mod balance;
mod build;
mod construction;
mod crystal;
mod elite;
pub mod energy;
mod exchange;
mod feasibility;
mod fill;
#[cfg(test)]
mod fixtures;
mod frame;
mod geometry;
mod halving;
mod history;
mod hopping;
mod improvement;
mod lattice;
mod lattice_start;
mod nesting;
mod parameters;
mod pattern_annealing;
mod piece;
mod progress;
mod recipe;
mod region;
mod repair;
mod restart;
mod sampling;
mod schedule;
mod search;
mod solver;
mod starts;
mod state;
mod supply;
mod tiles;
mod vacancy;
mod workspace;

pub use solver::{Free, search_freely};
