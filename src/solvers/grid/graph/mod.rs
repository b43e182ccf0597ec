//! The conflict graph of a grid over one container. Its vertices are candidates (an item centred on a node), and two
//! candidates conflict if their items would overlap.

mod candidates;
mod choice;
mod conflicts;
mod depth;
mod folding;
mod mirror;
mod prices;
mod size;

pub use candidates::{Candidate, Grid, NodeBox};
pub use choice::{SizeBudget, box_content, choose_lattice};
pub use mirror::Mirror;
pub use prices::{PricedCliques, Prices, SharedPrices};
pub use size::GridSize;
