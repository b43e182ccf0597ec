//! What every search is handed: the stop rules, and the incumbent that checks and publishes a packing.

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
