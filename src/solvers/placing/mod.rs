//! What the searches off the grid place items with: spaces, their walls, the discs in them, and the stock that is left.

mod discs;
mod fixed;
mod inventory;
mod space;
mod twins;
mod walls;

pub use discs::{Disc, DiscSet};
pub use fixed::fixed_first;
pub use inventory::{Inventory, Wanted};
pub use space::Space;
pub use twins::{Twin, balancing_swaps};
pub use walls::{Locus, Wall, Walls};
