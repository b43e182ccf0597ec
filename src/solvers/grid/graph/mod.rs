//! Candidates, conflict stencils and cliques on a grid over one container.

mod candidates;
mod choice;
mod conflicts;
mod depth;
mod folding;
mod mirror;
mod prices;
mod size;

pub use candidates::{Candidate, Grid, NodeBox};
pub use choice::{SizeBudget, choose_lattice};
pub use mirror::Mirror;
pub use prices::{PricedCliques, Prices, SharedPrices};
pub use size::{GridSize, box_content};
