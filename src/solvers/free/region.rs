//! Basin hopping in one region of a space, with all around it pinned.

use super::{
    arrangement::Arrangement,
    exchange::{Exchange, Valuation},
    frame::Frame,
    hopping::{BasinHopping, Temperature},
    parameters::{feasibility, regions},
    piece::Piece,
};
use crate::{
    engine::{Meter, Random},
    solvers::placing::Disc,
};

const STEPS_PER_PIECE: usize = 60;
const STEPS_PER_OBSTACLE: usize = 6;

/// The part of a space whose pieces may move.
pub struct Region {
    /// The circles or spheres in which the movable pieces are centred.
    pub areas: Vec<Disc>,
    /// The discs of the pieces around the areas.
    pub pinned: Vec<Disc>,
}

/// How basin hopping decides whether to accept a move.
#[derive(Clone, Copy, Debug)]
pub struct Acceptance {
    pub valuation: Valuation,
    /// The temperature as an energy. If None, it is a share of the overlap energy that is left, and hopping ends when
    /// no overlap is left.
    pub temperature: Option<f64>,
}

/// Basin hopping on pieces, in any number of dimensions.
pub trait RegionHopping: Send {
    /// Hops among the pieces of `arrangement`, which lie in `region`, for about `steps` of work. Returns the best
    /// pieces on the way if they beat the start, but only if the region has no pinned pieces and the supply is empty.
    fn run(
        &mut self,
        arrangement: Arrangement,
        region: &Region,
        acceptance: &mut Acceptance,
        steps: u64,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Option<Vec<Piece>>;
}

impl<const D: usize> RegionHopping for BasinHopping<D> {
    fn run(
        &mut self,
        arrangement: Arrangement,
        region: &Region,
        acceptance: &mut Acceptance,
        steps: u64,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Option<Vec<Piece>> {
        let Arrangement { space, pieces, inventory, supply } = arrangement;
        let Region { areas, pinned } = region;
        let started = meter.spent();
        pieces.sort_by(|first, second| first.disc.radius.total_cmp(&second.disc.radius));
        let frame = Frame::new(areas, pieces, supply.entries.last().map_or(1.0, |entry| entry.best.disc.radius));
        frame.set(&mut self.scene, pieces, pinned, space, areas, reach_of(pieces));
        meter.spend(
            STEPS_PER_PIECE * (pieces.len() + pinned.len())
                + STEPS_PER_OBSTACLE * (space.pinned.len() + inventory.problem.containers[0].corners()),
        );
        let mut exchange =
            Exchange::new(std::mem::take(pieces), inventory, supply, space, frame, acceptance.valuation, random);
        let temperature = match acceptance.temperature {
            Some(energy) => Temperature::Fixed(frame.energy(energy)),
            None => Temperature::Relative(feasibility::TEMPERATURE),
        };
        self.begin(&exchange, temperature, meter);
        let mut gained = 0.0;
        let mut lowest = self.energy;
        let mut best = None;
        while meter.spent() - started < steps
            && meter.spend(1)
            && (acceptance.temperature.is_some() || self.has_overlap())
        {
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
        acceptance.valuation = exchange.valuation;
        best
    }
}

/// How far beyond its areas a region's `pieces` may come to reach.
pub fn reach_of(pieces: &[Piece]) -> f64 {
    regions::PINNED_REACH * pieces.iter().map(|piece| piece.disc.radius).fold(0.0, f64::max)
}
