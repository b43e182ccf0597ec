//! What the searches for a tighter bound share.

use crate::{
    bounds::parameters::MOST_PROVABLE_ITEMS,
    engine::{Bound, Incumbent, Scope},
    milp::Highs,
    model::{Item, Lattice, Problem},
};

/// The settings of a search for a tighter bound.
#[derive(Clone, Copy)]
pub struct Prover<'a> {
    pub highs: &'a Highs,
    /// The grid that the packings are confined to, if any. Every bound is also recorded for this grid.
    pub grid: Option<Lattice>,
    /// Whether the solver places items freely, so that its best packing could meet the bound.
    pub seeks_optimality: bool,
}

impl Prover<'_> {
    /// Records a bound that holds anywhere, and so on the grid too.
    pub fn announce(&self, incumbent: &Incumbent, bound: Bound) {
        incumbent.tighten(Scope::Anywhere, bound);
        if let Some(lattice) = self.grid {
            incumbent.tighten(Scope::OnGrid(lattice), bound);
        }
    }

    /// Whether a proof that the best packing is optimal is in reach.
    pub fn is_provable(&self, problem: &Problem, incumbent: &Incumbent) -> bool {
        let items: usize = match incumbent.best() {
            Some(best) => best.packing.layouts.iter().map(|layout| layout.repeat * layout.placements.len()).sum(),
            None => problem.items.iter().map(Item::ordered).sum(),
        };
        self.seeks_optimality && items <= MOST_PROVABLE_ITEMS
    }
}
