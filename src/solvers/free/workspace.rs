//! The working memory of one search, and basin hopping with it: on all pieces at once if they are few, and otherwise
//! region by region.

use rand::RngExt;

use super::{
    arrangement::Arrangement,
    energy::OverlapEnergy,
    geometry::Geometry,
    parameters::regions,
    piece::Piece,
    region::{Acceptance, Region, RegionHopping, reach_of},
    tiles::Tiles,
};
use crate::{
    engine::{Meter, Random},
    solvers::placing::{Disc, Space},
};

/// The random generator and the optimisers of one search, which keep their buffers from one use to the next.
pub struct Workspace {
    pub geometry: &'static dyn Geometry,
    pub random: Random,
    pub energy: Box<dyn OverlapEnergy>,
    hopping: Box<dyn RegionHopping>,
}

impl Workspace {
    pub fn new(geometry: &'static dyn Geometry, random: Random) -> Self {
        Self { geometry, random, energy: geometry.new_energy(), hopping: geometry.new_hopping() }
    }

    /// Runs basin hopping for about `steps` of work. Returns the best pieces on the way if they beat the start, but
    /// only if they formed a single region and the supply is empty.
    pub fn basin_hop(
        &mut self,
        arrangement: Arrangement,
        mut acceptance: Acceptance,
        steps: u64,
        meter: &mut Meter,
    ) -> Option<Vec<Piece>> {
        if arrangement.pieces.len() <= regions::MOST_UNDIVIDED_PIECES {
            let whole = Region { areas: vec![arrangement.space.whole()], pinned: Vec::new() };
            return self.hopping.run(arrangement, &whole, &mut acceptance, steps, &mut self.random, meter);
        }
        let Arrangement { space, pieces, inventory, supply } = arrangement;
        let mut tiles = Tiles::new(std::mem::take(pieces));
        let started = meter.spent();
        while meter.spent() - started < steps && meter.spend(std::mem::take(&mut tiles.steps)) {
            let (region, mut freed) = self.cut_region(&mut tiles, space);
            let steps = (regions::STEPS_PER_PIECE * freed.len() as f64) as u64;
            let part = Arrangement { space, pieces: &mut freed, inventory, supply };
            self.hopping.run(part, &region, &mut acceptance, steps, &mut self.random, meter);
            tiles.put(freed);
        }
        *pieces = tiles.take_all();
        None
    }

    /// Cuts a region of one or two areas out of `tiles`, and returns it with the pieces centred in it. Two areas let
    /// pieces travel any distance.
    fn cut_region(&mut self, tiles: &mut Tiles, space: &Space) -> (Region, Vec<Piece>) {
        let parts = 1 + usize::from(self.random.random_bool(regions::SPLIT_CHANCE));
        let mut areas = Vec::new();
        let mut freed = Vec::new();
        let mut pinned = Vec::new();
        for _ in 0..parts {
            // Most waste lies along the walls.
            let entrants = if self.random.random_bool(regions::WALL_CHANCE) { regions::WALL_TOURNAMENT } else { 1 };
            let drawn = (0..entrants).filter_map(|_| tiles.random_disc(&mut self.random));
            let depths = drawn
                .map(|disc| (space.shape.depth_at(disc.centre, disc.z, regions::WALL_HORIZON * disc.radius), disc));
            let Some((_, middle)) = depths.min_by(|first, second| first.0.total_cmp(&second.0)) else { break };
            let size = regions::PIECES * if parts > 1 { regions::SPLIT_SHARE } else { 1.0 };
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
        (Region { areas, pinned }, freed)
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::solvers::free::{
        exchange::Valuation,
        fixtures::{discs_at, problem_of, with_meter},
        geometry::Plane,
        state::State,
        supply::Supply,
    };

    /// The items in a rectangle of this size after a walk from `places`, at a price that no overlap is worth.
    fn items_after(width: f64, height: f64, places: &[(usize, f64, f64)]) -> Vec<usize> {
        let problem = problem_of(width, height, &[(1.0, 0.0, 1.0), (1.2, 0.0, 2.0)]);
        let mut state = State::bare(&problem, &Plane);
        state.compartments[0].pieces = discs_at(&problem, places);
        places.iter().for_each(|&(item, ..)| state.inventory.take_item(item));
        let acceptance =
            Acceptance { valuation: Valuation::Priced { price: 1e-3, leeway: 0.0 }, temperature: Some(1e-6) };
        with_meter(|meter| {
            let mut supply = Supply::new(&state.compartments[0].space, &state.inventory, 0.0, &[], meter);
            Workspace::new(&Plane, Random::seed_from_u64(1)).basin_hop(
                state.arrangement(&mut supply),
                acceptance,
                3_000_000,
                meter,
            );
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
