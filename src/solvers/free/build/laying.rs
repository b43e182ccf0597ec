//! Lays copies of one item into a space in a regular pattern.

use rand::{RngExt, SeedableRng};

use super::{
    layers::Layers,
    loader::Loader,
    patterns::{Honeycomb, best_rows},
};
use crate::{
    engine::{Meter, Random},
    model::Point,
    solvers::{
        free::{
            parameters::construction,
            piece::Piece,
            sampling::{Sample, best_sample},
        },
        placing::{Disc, DiscSet, Space},
    },
};

/// A regular pattern of one size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// The rows, or in a solid the layers, that hold most in the box around the space.
    Rows,
    /// The best of some close-packed lattices, which are drawn from this seed.
    Honeycomb(u64),
}

impl Pattern {
    /// Adds balls of `item` to `pieces` in the solid `space`, as long as `loader` wants them.
    pub fn lay_balls(
        self,
        item: usize,
        loader: &mut Loader,
        space: &Space,
        pieces: &mut Vec<Piece>,
        meter: &mut Meter,
    ) {
        let radius = loader.inventory.problem.reach(item);
        let stacks = match self {
            Self::Rows => Layers::best(space, radius, meter),
            Self::Honeycomb(seed) => {
                let most = loader.inventory.problem.items[item].max_count;
                Vec::from_iter(best_drawn(seed, meter, |random, meter| {
                    let layers = Layers::random(space, radius, 2.0 * radius, random);
                    (layers, layers.places(radius, space, most, meter).len())
                }))
            }
        };
        let present: DiscSet<3> = space.pinned.iter().copied().chain(pieces.iter().map(|piece| piece.disc)).collect();
        stacks.iter().for_each(|layers| layers.lay(&[item], loader, space, &present, pieces, meter));
    }

    /// Adds discs of `item` to `pieces` in the flat `space`, as long as `loader` wants them.
    pub fn lay_discs(
        self,
        item: usize,
        loader: &mut Loader,
        space: &Space,
        pieces: &mut Vec<Piece>,
        meter: &mut Meter,
    ) {
        let problem = loader.inventory.problem;
        let radius = problem.reach(item);
        let test_steps = space.test_steps(problem);
        let mut centres: Box<dyn Iterator<Item = Point>> = match self {
            Self::Rows => Box::new(best_rows(space, radius, meter)),
            Self::Honeycomb(seed) => {
                let best = best_drawn(seed, meter, |random, meter| {
                    let honeycomb = Honeycomb::new(space, radius, random.random());
                    (honeycomb, honeycomb.count(space, test_steps, meter))
                });
                Box::new(best.unwrap_or_else(|| Honeycomb::new(space, radius, [0.0; 3])).centres(space))
            }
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

/// The lattice with most places among those that `draw` makes from `seed`. `draw` returns a lattice and its count of
/// places. None if no lattice has a place.
fn best_drawn<T>(
    seed: u64,
    meter: &mut Meter,
    mut draw: impl FnMut(&mut Random, &mut Meter) -> (T, usize),
) -> Option<T> {
    let mut random = Random::seed_from_u64(seed);
    let best = best_sample(construction::MOST_HONEYCOMBS, construction::HONEYCOMB_STEPS, meter, |meter| {
        let (candidate, places) = draw(&mut random, meter);
        Sample { candidate, cost: -(places as f64) }
    });
    best.filter(|best| best.cost < 0.0).map(|best| best.candidate)
}
