//! The part of a state that basin hopping and the feasibility search work on.

use super::{
    piece::{Piece, total_worth},
    supply::Supply,
};
use crate::solvers::placing::{Inventory, Space};

/// The pieces of one space, which may overlap, with the stock from which others can replace them.
pub struct Arrangement<'a, 'b> {
    pub space: &'b Space,
    pub pieces: &'b mut Vec<Piece>,
    pub inventory: &'b mut Inventory<'a>,
    pub supply: &'b mut Supply,
}

impl Arrangement<'_, '_> {
    pub fn worth(&self) -> f64 {
        total_worth(self.inventory.problem, self.pieces)
    }
}
