//! Lying loads. A load is a sequence of pipes, each laid where it rests on those before it, so every load that the
//! search holds can be carried out. [`search::LyingSearch`] has the loop.

mod balance;
mod bays;
mod construction;
mod load;
mod loader;
mod merit;
mod moves;
mod parameters;
mod pile;
mod pipe;
mod places;
mod rows;
mod search;
mod sizes;
mod solver;
mod tidy;

pub use solver::Lying;
