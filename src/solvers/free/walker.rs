//! Runs basin hopping on the pieces of a space: on all at once if they are few, and otherwise region by region.

use rand::RngExt;

use super::{
    arrangement::Arrangement,
    energy::OverlapEnergy,
    exchange::{Exchange, Terms},
    frame::Frame,
    hopping::{BasinHopping, Temperature},
    parameters::{feasibility, regions},
    piece::Piece,
    tiles::Tiles,
};
use crate::{
    engine::{Meter, Random},
    solvers::placing::{Disc, Space},
};

const STEPS_PER_PIECE: usize = 60;
const STEPS_PER_OBSTACLE: usize = 6;
/// Pieces that are more than so many of their radii from a wall count as equally far.
const WALL_HORIZON: f64 = 8.0;

/// The tools of one search, which keep their buffers.
pub struct Walker {
    pub random: Random,
    pub energy: OverlapEnergy,
    in_the_plane: BasinHopping<2>,
    in_space: BasinHopping<3>,
}

/// How a walk judges its moves.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub terms: Terms,
    /// In energy. Without one it is a share of the energy that is left, and the walk ends when none is.
    pub temperature: Option<f64>,
}

impl Walker {
    pub fn new(random: Random) -> Self {
        Self {
            random,
            energy: OverlapEnergy::default(),
            in_the_plane: BasinHopping::new(),
            in_space: BasinHopping::new(),
        }
    }

    /// Hops for about `steps` of work. Returns the best arrangement on the way, if one walk covered all the pieces and none
    /// could be traded.
    pub fn walk(
        &mut self,
        arrangement: Arrangement,
        mut rules: Rules,
        steps: u64,
        meter: &mut Meter,
    ) -> Option<Vec<Piece>> {
        let Arrangement { space, pieces, inventory, supply } = arrangement;
        if pieces.len() <= regions::MOST_IN_ONE {
            return self.walk_region(
                Arrangement { space, pieces, inventory, supply },
                (&[space.whole()], &[]),
                &mut rules,
                steps,
                meter,
            );
        }
        let mut tiles = Tiles::new(std::mem::take(pieces));
        let started = meter.spent();
        while meter.spent() - started < steps && meter.spend(std::mem::take(&mut tiles.steps)) {
            let (areas, mut freed, pinned) = self.cut_region(&mut tiles, space);
            let steps = (regions::STEPS * freed.len() as f64) as u64;
            self.walk_region(
                Arrangement { space, pieces: &mut freed, inventory, supply },
                (&areas, &pinned),
                &mut rules,
                steps,
                meter,
            );
            tiles.put(freed);
        }
        *pieces = tiles.take_all();
        None
    }

    /// One area or two, the pieces centred in them, and the discs around those. Two let pieces travel any distance.
    fn cut_region(&mut self, tiles: &mut Tiles, space: &Space) -> (Vec<Disc>, Vec<Piece>, Vec<Disc>) {
        let parts = 1 + usize::from(self.random.random_bool(regions::SPLIT));
        let mut areas = Vec::new();
        let mut freed = Vec::new();
        let mut pinned = Vec::new();
        for _ in 0..parts {
            // Most waste lies along the walls.
            let rivals = if self.random.random_bool(regions::AT_A_WALL) { regions::WALL_RIVALS } else { 1 };
            let drawn = (0..rivals).filter_map(|_| tiles.random_disc(&mut self.random));
            let depths =
                drawn.map(|disc| (space.shape.depth_at(disc.centre, disc.z, WALL_HORIZON * disc.radius), disc));
            let Some((_, middle)) = depths.min_by(|first, second| first.0.total_cmp(&second.0)) else { break };
            let size = regions::SIZE * if parts > 1 { regions::SPLIT_SIZE } else { 1.0 };
            let area = tiles.circle_holding(middle, size as usize, 0.0);
            tiles.take(area, &mut freed, |disc| disc.distance(area) < area.radius);
            areas.push(area);
        }
        let reach = reach_of(&freed);
        let around = |area: &Disc| Disc { radius: area.radius + reach, ..*area };
        for (place, area) in areas.iter().enumerate() {
            let is_new = |disc: Disc| {
                areas[..place].iter().map(around).all(|earlier| disc.clearance_of(earlier) >= earlier.radius)
            };
            tiles.discs_in(around(area), &mut pinned, is_new);
        }
        (areas, freed, pinned)
    }

    fn walk_region(
        &mut self,
        arrangement: Arrangement,
        region: (&[Disc], &[Disc]),
        rules: &mut Rules,
        steps: u64,
        meter: &mut Meter,
    ) -> Option<Vec<Piece>> {
        match arrangement.space.shape.is_solid() {
            true => self.in_space.walk(arrangement, region, rules, steps, &mut self.random, meter),
            false => self.in_the_plane.walk(arrangement, region, rules, steps, &mut self.random, meter),
        }
    }
}

impl<const D: usize> BasinHopping<D> {
    /// Hops among the pieces of `arrangement`, which are centred in `areas` and have `pinned` around them.
    fn walk(
        &mut self,
        arrangement: Arrangement,
        (areas, pinned): (&[Disc], &[Disc]),
        rules: &mut Rules,
        steps: u64,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Option<Vec<Piece>> {
        let Arrangement { space, pieces, inventory, supply } = arrangement;
        let started = meter.spent();
        pieces.sort_by(|first, second| first.disc.radius.total_cmp(&second.disc.radius));
        let frame = Frame::new(areas, pieces, supply.entries.last().map_or(1.0, |entry| entry.best.disc.radius));
        frame.set(&mut self.scene, pieces, pinned, space, (areas, reach_of(pieces)));
        meter.spend(
            STEPS_PER_PIECE * (pieces.len() + pinned.len())
                + STEPS_PER_OBSTACLE * (space.pinned.len() + inventory.problem.containers[0].corners()),
        );
        let mut exchange =
            Exchange::new(std::mem::take(pieces), (inventory, supply), (space, frame), rules.terms, random);
        let temperature = match rules.temperature {
            Some(energy) => Temperature::Fixed(frame.energy(energy)),
            None => Temperature::Relative(feasibility::TEMPERATURE),
        };
        self.begin(&exchange, temperature, meter);
        let mut gained = 0.0;
        let mut lowest = self.energy;
        let mut best = None;
        while meter.spent() - started < steps && meter.spend(1) && (rules.temperature.is_some() || self.has_overlap()) {
            gained += self.hop(&mut exchange, temperature, random, meter).unwrap_or(0.0);
            debug_assert!(
                exchange.pieces.iter().map(|piece| frame.length(piece.disc.radius)).eq(self
                    .scene
                    .mobile
                    .iter()
                    .map(|ball| ball.radius))
            );
            if self.energy - gained < lowest && pinned.is_empty() && exchange.supply.entries.is_empty() {
                lowest = self.energy - gained;
                best = Some(exchange.pieces.clone());
            }
        }
        *pieces = exchange.pieces;
        rules.terms = exchange.terms;
        best
    }
}

/// How far beyond its area a region's pieces may come to reach.
fn reach_of(pieces: &[Piece]) -> f64 {
    regions::REACH * pieces.iter().map(|piece| piece.disc.radius).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::solvers::free::{
        fixtures::{discs_at, problem_of, with_meter},
        state::State,
        supply::Supply,
    };

    /// The items in a rectangle of this size after a walk from `places`, at a price that no overlap is worth.
    fn items_after(width: f64, height: f64, places: &[(usize, f64, f64)]) -> Vec<usize> {
        let problem = problem_of(width, height, &[(1.0, 0.0, 1.0), (1.2, 0.0, 2.0)]);
        let mut state = State::bare(&problem);
        state.compartments[0].pieces = discs_at(&problem, places);
        places.iter().for_each(|&(item, ..)| state.inventory.take_item(item));
        let rules = Rules { terms: Terms::Priced { price: 1e-3, leeway: 0.0 }, temperature: Some(1e-6) };
        with_meter(|meter| {
            let mut supply = Supply::new(&state.compartments[0].space, &state.inventory, 0.0, &[], meter);
            Walker::new(Random::seed_from_u64(1)).walk(state.arrangement(&mut supply), rules, 3_000_000, meter);
        });
        assert!(state.is_consistent());
        state.loose().iter().map(|piece| piece.item).collect()
    }

    #[test]
    fn a_piece_is_inserted_where_there_is_room() {
        assert_eq!(items_after(4.1, 2.0, &[(0, 1.0, 1.0)]), [0, 0]);
    }

    #[test]
    fn a_piece_is_traded_for_a_more_valuable_one_that_fits() {
        assert_eq!(items_after(2.5, 2.5, &[(0, 1.0, 1.0)]), [1]);
    }

    #[test]
    fn a_piece_is_removed_where_it_overlaps() {
        assert_eq!(items_after(3.0, 2.0, &[(0, 1.0, 1.0), (0, 2.0, 1.0)]), [0]);
    }
}
