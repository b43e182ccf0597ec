//! Builds packings without moving anything once it is placed.

mod layers;
mod loader;
mod patterns;
mod pockets;
mod recipe;
mod shelves;
mod stacking;
mod tangent;
mod triangles;

pub use layers::squeezed_layers;
pub use loader::Loader;
pub use recipe::{Base, Recipe};
pub use tangent::Pull;

/// The distance between the rows of a hexagonal lattice, in diameters.
pub const STAGGERED_RISE: f64 = 0.866_025_403_784_438_7;
