//! Loads in which every item rests on something: pipes that lie, and drums that stand in columns.

pub mod lying;
pub mod standing;
mod trim;

pub use trim::trimmed;
