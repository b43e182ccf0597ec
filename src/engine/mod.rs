//! What every search runs on: the budget, the incumbent, the portfolio, the Metropolis rule and the search for a size.

mod budget;
mod incumbent;
pub mod metropolis;
mod mutex;
mod outcome;
mod portfolio;
mod proofs;
pub mod size_search;

#[cfg(test)]
pub use budget::with_meter;
pub use budget::{Budget, Meter, StopSignal};
pub use incumbent::{Incumbent, invalid_packings, report_invalid};
pub use mutex::lock;
pub use outcome::{Outcome, Progress, Status, Stop};
pub use portfolio::{Portfolio, Search, Turn};
pub use proofs::{Bottleneck, Bound, Obstacle, Scope, Source};

/// The generator behind every random choice. Its stream is the same on every platform.
pub type Random = rand_xoshiro::Xoshiro256PlusPlus;
