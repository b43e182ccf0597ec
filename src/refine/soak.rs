//! Anneals worth against overlap, at a price of overlap that rises until none is worth it. Unlike a chase it may
//! give up worth on the way, and so reaches other mixes of sizes.

use rand::RngExt;

use super::{
    moves::strain,
    tangle::{MOST_REPLACEMENTS, Tangle},
};
use crate::search::{Meter, Random};

/// The share by which the pieces' area settles above what fits, at the start and at the end.
const SOFTNESS: [f64; 2] = [4e-3, 1e-4];
/// The temperature likewise, as a share of the mean worth of a piece.
const TEMPERATURE: [f64; 2] = [0.07, 0.02];
/// How often a move exchanges pieces, and how often it adds one. The others rearrange.
const EXCHANGE_SHARE: f64 = 0.45;
const INSERTION_SHARE: f64 = 0.2;
/// How often an exchange is made up for, to within a few temperatures, and how often a surplus is then trimmed.
const BALANCED_SHARE: f64 = 0.7;
const BALANCE: f64 = 3.0;
const MOVES_PER_LEVEL: usize = 50;

pub struct Soak<'a> {
    pub tangle: Tangle<'a>,
    /// From 0 to 1.
    progress: f64,
    moves_per_piece: f64,
}

impl<'a> Soak<'a> {
    /// A soak that starts at `progress`, and would take so many moves for each piece from 0.
    pub fn new(mut tangle: Tangle<'a>, progress: f64, moves_per_piece: f64, meter: &mut Meter) -> Self {
        tangle.judge(tangle.attempt.clone(), f64::INFINITY, 0.0, meter);
        Self { tangle, progress, moves_per_piece }
    }

    /// Makes the moves of one level, and says whether more are to come.
    pub fn cool(&mut self, random: &mut Random, meter: &mut Meter) -> bool {
        let level = |[first, last]: [f64; 2]| first * (last / first).powf(self.progress);
        let (worth, pieces) = (self.tangle.attempt.worth(), &self.tangle.attempt.pieces);
        if worth == 0.0 {
            return false;
        }
        // A packing squeezed by a share s of its area has an energy of about 2 s² times this.
        let squared_radii: f64 = pieces.iter().map(|piece| piece.disc.radius.powi(2)).sum();
        let price = worth / (4.0 * level(SOFTNESS) * squared_radii);
        let temperature = level(TEMPERATURE) * worth / pieces.len() as f64;
        self.progress += MOVES_PER_LEVEL as f64 / (self.moves_per_piece * pieces.len() as f64);
        (0..MOVES_PER_LEVEL).all(|_| self.try_move(price, temperature, random, meter).is_some()) && self.progress < 1.0
    }

    /// None once the budget has ended.
    fn try_move(&mut self, price: f64, temperature: f64, random: &mut Random, meter: &mut Meter) -> Option<()> {
        let tangle = &mut self.tangle;
        let (mut attempt, before) = (tangle.draft(meter)?, tangle.attempt.worth());
        let (mut vacated, mut goal) = (None, 0.0);
        match random.random::<f64>() {
            roll if roll < EXCHANGE_SHARE => {
                vacated = tangle.exchange(&mut attempt, random, meter);
                if random.random_bool(BALANCED_SHARE) {
                    goal = before - BALANCE * temperature * random.random::<f64>();
                }
            }
            roll if roll < EXCHANGE_SHARE + INSERTION_SHARE => goal = before * (1.0 + 1e-9),
            _ => tangle.rearrange(&mut attempt, random, meter),
        }
        if tangle.replenish(&mut attempt, goal, vacated, MOST_REPLACEMENTS, random, meter) {
            if goal > 0.0 && random.random_bool(BALANCED_SHARE) {
                Tangle::trim(&mut attempt, goal, random, meter);
            }
            let worth = attempt.worth();
            let must_beat =
                tangle.energy + (worth - before - temperature * (1.0 - random.random::<f64>()).ln()) / price;
            if must_beat > 0.0 {
                tangle.judge(attempt, must_beat, worth - temperature, meter);
            }
        }
        Some(())
    }
}

/// Takes out the pieces that are most strained for their value until nothing overlaps. None if the budget ends first.
pub fn loosen(tangle: &mut Tangle, meter: &mut Meter) -> Option<()> {
    while !tangle.is_loose() {
        let mut attempt = tangle.draft(meter)?;
        let burdens = attempt
            .pieces
            .iter()
            .enumerate()
            .map(|(index, piece)| (strain(&attempt.pieces, index) / piece.value, index));
        let (_, worst) = burdens.max_by(|first, second| first.0.total_cmp(&second.0))?;
        attempt.stock.give_back(&attempt.pieces.swap_remove(worst));
        tangle.judge(attempt, f64::INFINITY, 0.0, meter);
    }
    Some(())
}
