//! The entry point for the library, the service and the command line alike: wire messages in, wire messages out.

mod job;
mod output_limit;
mod solver;

pub use job::{Job, Stopper};
pub use solver::Solver;
