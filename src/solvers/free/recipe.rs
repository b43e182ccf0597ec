//! One way to build a whole state.

use rand::RngExt;

use super::{
    build::{Loader, Pattern, Pull, RowAxis},
    parameters::construction,
    state::{Compartment, State},
};
use crate::{
    engine::{Meter, Random},
    model::{Point, Problem},
    solvers::placing::Wanted,
};

/// What goes into the container before the greedy filling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Nothing,
    /// Rows or layers of every size, and no filling after them.
    BareShelves,
    Shelves,
    /// A regular pattern of the first item.
    Pattern(Pattern),
}

#[derive(Clone, Debug)]
pub struct Recipe {
    pub base: Base,
    /// The order of the optional items. The required ones go first, by size.
    pub order: Vec<usize>,
    pub pull: Pull,
}

impl Recipe {
    /// A recipe that places the items in `order`, starting at the narrow end of the container.
    pub fn plain(problem: &Problem, base: Base, order: Vec<usize>) -> Self {
        let bounds = problem.containers[0].shape.bounds();
        let is_tall = !problem.objective.is_open() && bounds.height() > bounds.width();
        Self { base, order, pull: if is_tall { Pull::DOWN } else { Pull::LEFT } }
    }

    /// A recipe with a random base and pull, and with the items roughly in order of size or of value per area.
    pub fn random(problem: &Problem, random: &mut Random) -> Self {
        let mut order = if random.random_bool(0.5) { problem.by_size() } else { problem.by_density() };
        for place in 1..order.len() {
            if random.random_bool(construction::ORDER_SWAP_CHANCE) {
                order.swap(place - 1, place);
            }
        }
        let base = match random.random_range(0..construction::PATTERN_ODDS) {
            0 => Base::Pattern(Pattern::Rows),
            1 => Base::Pattern(Pattern::Honeycomb(random.random())),
            _ => Base::Nothing,
        };
        let pull = match random.random_range(0..4) {
            0 => Pull::LEFT,
            1 => Pull::DOWN,
            2 => Pull::Outward,
            _ => Pull::Toward(Point::heading(random.random_range(0.0..std::f64::consts::TAU))),
        };
        Self { base, order, pull }
    }

    /// Fills `state`, which holds only its fixed items. If the budget ends, it is left valid but unfinished.
    pub fn build(&self, state: &mut State, meter: &mut Meter) {
        let State { compartments, inventory, geometry, .. } = state;
        let by_size = inventory.problem.by_size();
        let Some((Compartment { space, pieces }, bores)) = compartments.split_first_mut() else { return };
        let axis = match self.pull {
            Pull::Toward(direction) if direction.y.abs() > direction.x.abs() => RowAxis::X,
            _ => RowAxis::Y,
        };
        let mut shelving =
            matches!(self.base, Base::BareShelves | Base::Shelves).then(|| geometry.shelving(space, axis));
        let mut has_pattern = false;
        for (order, wanted) in [(&by_size, Wanted::Required), (&self.order, Wanted::All)] {
            let mut loader = Loader::new(inventory, order, wanted);
            let problem = loader.inventory.problem;
            let takes_any =
                |bore: &&mut Compartment| by_size.last().is_some_and(|&smallest| bore.space.accepts(problem, smallest));
            for bore in bores.iter_mut().filter(takes_any) {
                if !meter.is_running() {
                    return;
                }
                loader.fill(&bore.space, &mut bore.pieces, Pull::DOWN, meter);
            }
            if let Some(shelve) = &mut shelving {
                shelve(&mut loader, pieces, meter);
                // Holes are filled only once the shelves are done, since a shelf does not look for pieces in its way.
                continue;
            }
            let first = order.iter().copied().find(|&item| loader.wants(item) && space.accepts(problem, item));
            if let (Base::Pattern(pattern), Some(item)) = (self.base, first) {
                // Required items of one size continue their pattern with the optional ones.
                if !has_pattern || pieces.iter().all(|piece| piece.item == item) {
                    geometry.lay(pattern, item, &mut loader, space, pieces, meter);
                }
                has_pattern = true;
            }
            geometry.fill(&mut loader, space, pieces, self.pull, meter);
        }
        if self.base == Base::Shelves {
            for (order, wanted) in [(&by_size, Wanted::Required), (&self.order, Wanted::All)] {
                geometry.fill(&mut Loader::new(inventory, order, wanted), space, pieces, self.pull, meter);
            }
        }
    }
}
