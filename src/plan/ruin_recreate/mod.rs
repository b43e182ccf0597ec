//! Ruin and recreate, for problems of a few items in any mode and any number of containers.
//!
//! The other searches are fast because each keeps to a structure: rings move with their guests, columns have one
//! footprint, pipes lie in bays, and balance comes last. This search has no structure. It takes items out of a whole
//! packing, puts items in one at a time, and asks the check after each. So it reaches packings that the others miss, and it is
//! the one search that places an item of no worth as a support or as ballast.

mod editor;
mod parameters;
mod places;
mod plan;
mod preference;
mod relaxation;
mod runs;
mod search;
mod sizes;

pub use search::search;
