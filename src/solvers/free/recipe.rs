//! One way to build a whole state.

use rand::{RngExt, SeedableRng};

use super::{
    build::{Honeycomb, Layers, Loader, Pull, Shelves, best_rows, stack_by_size},
    piece::Piece,
    state::{Compartment, State},
};
use crate::{
    engine::{Meter, Random},
    model::{Point, Problem},
    solvers::placing::{Disc, DiscSet, Space},
};

/// The work spent on choosing among lattices, and the most that are tried.
const STEPS_FOR_HONEYCOMBS: u64 = 3_000_000;
const MOST_HONEYCOMBS: usize = 200;
/// How often a random recipe swaps two neighbours in the order.
const SWAP_SHARE: f64 = 0.15;

/// What goes into the container before the greedy filling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Nothing,
    /// Rows or layers of every size, and no filling after them.
    BareShelves,
    Shelves,
    /// The best rows of the first item; in a solid, the best layers.
    Rows,
    /// The best of some lattices of the first item, drawn from this seed.
    Honeycomb(u64),
}

#[derive(Clone, Debug)]
pub struct Recipe {
    pub base: Base,
    /// The order of the optional items. The required ones go first, by size.
    pub order: Vec<usize>,
    pub pull: Pull,
}

impl Recipe {
    /// The items in `order`, from the narrow end of the container.
    pub fn plain(problem: &Problem, base: Base, order: Vec<usize>) -> Self {
        let bounds = problem.containers[0].shape.bounds();
        let is_tall = !problem.objective.is_open() && bounds.height() > bounds.width();
        Self { base, order, pull: if is_tall { Pull::DOWN } else { Pull::LEFT } }
    }

    /// Any base and direction, with the items roughly by size or by value for their area.
    pub fn random(problem: &Problem, random: &mut Random) -> Self {
        let mut order = if random.random_bool(0.5) { problem.by_size() } else { problem.by_density() };
        for place in 1..order.len() {
            if random.random_bool(SWAP_SHARE) {
                order.swap(place - 1, place);
            }
        }
        let base = match random.random_range(0..6) {
            0 => Base::Rows,
            1 => Base::Honeycomb(random.random()),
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
        let State { compartments, inventory, .. } = state;
        let by_size = inventory.problem.by_size();
        let Some((Compartment { space, pieces }, bores)) = compartments.split_first_mut() else { return };
        let upright = !matches!(self.pull, Pull::Toward(direction) if direction.y.abs() > direction.x.abs());
        let mut shelves = matches!(self.base, Base::BareShelves | Base::Shelves).then(|| Shelves::new(space, upright));
        let mut has_pattern = false;
        for (order, required_only) in [(&by_size, true), (&self.order, false)] {
            let mut loader = Loader::new(inventory, order, required_only);
            let problem = loader.inventory.problem;
            let takes_any =
                |bore: &&mut Compartment| by_size.last().is_some_and(|&smallest| bore.space.accepts(problem, smallest));
            for bore in bores.iter_mut().filter(takes_any) {
                if !meter.is_running() {
                    return;
                }
                loader.fill(&bore.space, &mut bore.pieces, Pull::DOWN, meter);
            }
            let first = order.iter().copied().find(|&item| loader.wants(item) && space.accepts(problem, item));
            if shelves.is_some() && space.shape.is_solid() {
                stack_by_size(&mut loader, space, pieces, meter);
            } else if let Some(shelves) = &mut shelves {
                shelves.fill(&mut loader, pieces, meter);
            } else if let Some(item) = first {
                // Required items of one size continue their pattern with the optional ones.
                if !has_pattern || pieces.iter().all(|piece| piece.item == item) {
                    let lay = if space.shape.is_solid() { Self::lay_layers } else { Self::lay_pattern };
                    lay(self, item, &mut loader, space, pieces, meter);
                }
                has_pattern = true;
            }
            // Holes are filled only once the shelves are done, since a shelf does not look for them.
            if shelves.is_none() {
                loader.fill(space, pieces, self.pull, meter);
            }
        }
        if self.base == Base::Shelves {
            for (order, required_only) in [(&by_size, true), (&self.order, false)] {
                Loader::new(inventory, order, required_only).fill(space, pieces, self.pull, meter);
            }
        }
    }

    fn lay_layers(&self, item: usize, loader: &mut Loader, space: &Space, pieces: &mut Vec<Piece>, meter: &mut Meter) {
        let radius = loader.inventory.problem.reach(item);
        let stacks = match self.base {
            Base::Rows => Layers::best(space, radius, meter),
            Base::Honeycomb(seed) => {
                let mut random = Random::seed_from_u64(seed);
                let started = meter.spent();
                let mut best = (0, Vec::new());
                let most = loader.inventory.problem.items[item].max_count;
                for _ in 0..MOST_HONEYCOMBS {
                    let layers = Layers::random(space, radius, 2.0 * radius, &mut random);
                    let count = layers.places(radius, space, most, meter).len();
                    best = if count > best.0 { (count, vec![layers]) } else { best };
                    if meter.spent() - started > STEPS_FOR_HONEYCOMBS || !meter.is_running() {
                        break;
                    }
                }
                best.1
            }
            _ => return,
        };
        let present: DiscSet<3> = space.pinned.iter().copied().chain(pieces.iter().map(|piece| piece.disc)).collect();
        stacks.iter().for_each(|layers| layers.lay(&[item], loader, (space, &present), pieces, meter));
    }

    fn lay_pattern(&self, item: usize, loader: &mut Loader, space: &Space, pieces: &mut Vec<Piece>, meter: &mut Meter) {
        let problem = loader.inventory.problem;
        let radius = problem.reach(item);
        let test_steps = space.test_steps(problem);
        let mut centres: Box<dyn Iterator<Item = Point>> = match self.base {
            Base::Rows => Box::new(best_rows(space, radius, meter)),
            Base::Honeycomb(seed) => {
                let mut random = Random::seed_from_u64(seed);
                let started = meter.spent();
                let mut best = (0, Honeycomb::new(space, radius, [0.0; 3]));
                for _ in 0..MOST_HONEYCOMBS {
                    let honeycomb = Honeycomb::new(space, radius, random.random());
                    let count = honeycomb.count(space, test_steps, meter);
                    best = if count > best.0 { (count, honeycomb) } else { best };
                    if meter.spent() - started > STEPS_FOR_HONEYCOMBS || !meter.is_running() {
                        break;
                    }
                }
                Box::new(best.1.centres(space))
            }
            _ => return,
        };
        let container = &problem.containers[0];
        if !container.zone_factors.is_empty() {
            // The stock may run out before the pattern does.
            let tested = centres.take_while(|_| meter.spend(2 * test_steps));
            let mut ranked: Vec<(f64, Point)> = tested.map(|centre| (container.factor_at(centre), centre)).collect();
            ranked.sort_by(|first, second| second.0.total_cmp(&first.0));
            centres = Box::new(ranked.into_iter().map(|(_, centre)| centre));
        }
        let present: DiscSet = space.pinned.iter().copied().chain(pieces.iter().map(|piece| piece.disc)).collect();
        for disc in centres.map(|centre| Disc::flat(centre, radius)) {
            let (is_free, steps) = present.has_room_for(disc, space.slack);
            if !(loader.wants(item) && meter.spend(steps + 2 * test_steps)) {
                return;
            }
            if is_free && space.admits(disc) {
                pieces.push(loader.piece(item, disc.centre, space, meter));
            }
        }
    }
}
