//! Builds packings without moving anything once it is placed.

mod hexagonal;
mod layers;
mod laying;
mod loader;
mod patterns;
mod pockets;
mod row_axis;
mod shelves;
mod stacking;
mod tangent;
mod triangles;

pub use hexagonal::STAGGERED_RISE;
pub use layers::{squeezed_layers, stack_by_size};
pub use laying::Pattern;
pub use loader::Loader;
pub use pockets::fill_pockets;
pub use row_axis::RowAxis;
pub use shelves::Shelves;
pub use tangent::Pull;
