//! Free placement: patterns and greedy filling build a packing, and overlap minimisation improves it.

mod ascent;
mod build;
mod chase;
pub mod energy;
mod moves;
mod piece;
mod plan;
mod refiner;
mod soak;
mod space;
mod squeezer;
mod stock;
mod tangle;
mod window;

pub use refiner::Refiner;
pub use squeezer::Squeezer;
