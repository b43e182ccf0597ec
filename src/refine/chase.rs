//! Chases a better packing from the overlapping side: it holds pieces worth more than the best, and anneals their
//! overlap away. Any change of the pieces is allowed that keeps their worth and the least counts.

use rand::RngExt;

use super::tangle::{MOST_REPLACEMENTS, Tangle};
use crate::search::{Meter, Random};

/// A move may raise the energy by about this share.
const TEMPERATURE: f64 = 0.1;
/// How often a move changes which pieces there are, rather than where they are.
const EXCHANGE_SHARE: f64 = 0.45;
/// An energy counts as a new low when it is below this share of the lowest so far.
const NEW_LOW: f64 = 0.99;

pub struct Chase<'a> {
    pub tangle: Tangle<'a>,
    /// What the pieces must be worth.
    pub goal: f64,
    lowest_energy: f64,
    /// Moves since the energy was last at its lowest.
    pub idle_moves: usize,
}

impl<'a> Chase<'a> {
    /// Adds pieces to `tangle` until they meet the least counts and are worth `goal`.
    pub fn new(mut tangle: Tangle<'a>, goal: f64, random: &mut Random, meter: &mut Meter) -> Self {
        let mut attempt = tangle.attempt.clone();
        let most = MOST_REPLACEMENTS + 2 * attempt.pieces.len() + attempt.stock.missing();
        tangle.energy = f64::INFINITY;
        if tangle.replenish(&mut attempt, goal, None, most, random, meter) {
            tangle.judge(attempt, f64::INFINITY, goal, meter);
        }
        Self { lowest_energy: tangle.energy, tangle, goal, idle_moves: 0 }
    }

    /// Anneals for about `steps` of work, or until nothing overlaps.
    pub fn run(&mut self, steps: u64, random: &mut Random, meter: &mut Meter) {
        let (started, tangle) = (meter.spent(), &mut self.tangle);
        while !tangle.is_loose()
            && meter.spent() - started < steps
            && let Some(mut attempt) = tangle.draft(meter)
        {
            let mut vacated = None;
            if tangle.has_choice() && random.random_bool(EXCHANGE_SHARE) {
                vacated = tangle.exchange(&mut attempt, random, meter);
            } else {
                tangle.rearrange(&mut attempt, random, meter);
            }
            if tangle.replenish(&mut attempt, self.goal, vacated, MOST_REPLACEMENTS, random, meter) {
                Tangle::trim(&mut attempt, self.goal, random, meter);
                tangle.judge(
                    attempt,
                    tangle.energy * (1.0 - random.random::<f64>()).powf(-TEMPERATURE),
                    self.goal,
                    meter,
                );
            }
            self.idle_moves += 1;
            if tangle.energy < NEW_LOW * self.lowest_energy {
                (self.lowest_energy, self.idle_moves) = (tangle.energy, 0);
            }
        }
    }
}
