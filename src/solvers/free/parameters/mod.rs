//! The tuned figures of the free search, with one file for each part of it.
//!
//! Work is counted in steps of about a nanosecond. The `STEPS_PER_` constants that estimate the cost of an
//! operation stand beside that operation, as do tolerances and figures that follow from geometry.
//!
//! The figures come from stochastic approximation and sweeps on the families of cases in `docs/benchmarks.md`. Most
//! lie in a broad optimum; the temperatures and the overlaps matter most.

pub mod annealing;
pub mod balancing;
pub mod bores;
pub mod construction;
pub mod dynamics;
pub mod feasibility;
pub mod geometry;
pub mod halving;
pub mod lattices;
pub mod layering;
pub mod minimiser;
pub mod mix;
pub mod pattern_annealing;
pub mod phases;
pub mod regions;
pub mod relaxation;
pub mod repairing;
pub mod side_searches;
