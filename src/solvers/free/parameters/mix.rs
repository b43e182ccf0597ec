//! The mix of moves in basin hopping: how often each is drawn, and how far it goes.

use std::ops::Range;

/// Chance that a move which keeps the same pieces is a swap.
pub const SWAP_CHANCE: f64 = 0.75;
/// Chance that such a move is a displacement.
pub const DISPLACEMENT_CHANCE: f64 = 0.05;
/// Chance that one of the remaining moves is a jump. The others are shakes.
pub const JUMP_CHANCE: f64 = 0.93;
/// Mean distance in rank between two sizes that swap, in square roots of the count of sizes.
pub const SWAP_SPREAD: f64 = 0.55;
/// Greatest share by which the radius wanted for a vacancy exceeds the vacancy's own.
pub const OVERSIZE: f32 = 0.7;
/// Count added to a geometric draw to get the number of random vacancies of which the largest is taken.
pub const VACANCY_TOURNAMENT: usize = 2;
/// Greatest displacement of a ball along each axis in a full shake, in its own radii.
pub const SHAKE: f32 = 0.8;
/// Range of the strength of a shake, as a share of [`SHAKE`].
pub const SHAKE_STRENGTHS: Range<f32> = 0.2..1.0;
/// Range of the radius of the shaken area, in radii.
pub const SHAKE_REACHES: Range<f32> = 2.0..8.0;
/// Greatest shrinking that is assumed to lower a ball's energy, as a multiple of the sum of its overlaps.
pub const RELIEF: f32 = 1.5;
/// Chance that a move is a trade, which changes the set of pieces, where trades are possible.
pub const TRADE_CHANCE: f64 = 0.45;
/// Chance that a trade raises the value by one more piece instead of a larger one.
pub const INSERTION_CHANCE: f64 = 0.3;
/// Chance that a trade lowers the value by removing a piece instead of taking a smaller one.
pub const REMOVAL_CHANCE: f64 = 0.25;
/// Chance that a further edit of a trade lies beside the first.
pub const NEARBY_TRADE_CHANCE: f64 = 0.65;
/// Chance that a priced trade gets further edits, which make up for the first one's change of value.
pub const BALANCED_TRADE_CHANCE: f64 = 0.15;
/// Most such further edits.
pub const MOST_CORRECTIONS: usize = 3;
/// Greatest loss of value that a balanced trade aims at, in temperatures.
pub const LEEWAY: f64 = 3.0;
/// Most pieces that one trade adds.
pub const TRADING_SPARES: usize = 2;
