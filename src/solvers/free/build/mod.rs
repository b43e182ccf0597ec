//! Builds packings without moving anything once it is placed.

mod hexagonal;
mod layers;
mod loader;
mod patterns;
mod pockets;
mod shelves;
mod stacking;
mod tangent;
mod triangles;

pub use hexagonal::STAGGERED_RISE;
pub use layers::{Layers, squeezed_layers, stack_by_size};
pub use loader::Loader;
pub use patterns::{Honeycomb, best_rows};
pub use shelves::Shelves;
pub use tangent::Pull;
