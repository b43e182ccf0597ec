//! Swap dynamics. A temperature is a share of one piece's part of the objective, and an overlap is in radii.

/// Count of distinct radii from which swap dynamics is used. Pieces of about one size use it too.
pub const LEAST_SIZES: usize = 40;
/// Share of a run's work that goes to swap dynamics. Basin hopping has the rest.
pub const WORK_SHARE: f64 = 0.72;
/// Point on its own schedule, from 0 to 1, at which basin hopping takes over.
pub const HOPPING_START: f64 = 0.8;
/// Temperature at the start of the schedule, at which the pieces are a liquid.
pub const FIRST_TEMPERATURE: f64 = 0.055;
/// Temperature at the end of the schedule.
pub const LAST_TEMPERATURE: f64 = 0.004;
/// Overlap of the contacts at the start of the schedule.
pub const FIRST_OVERLAP: f64 = 0.028;
/// Overlap of the contacts at the end of the schedule.
pub const LAST_OVERLAP: f64 = 0.013;
/// Steps of work per piece at one level.
pub const LEVEL_STEPS: f64 = 40_000.0;
/// Time step for a piece of unit mass. At twice this length, a piece with many contacts would be unstable.
pub const TIME_STEP: f64 = 0.3;
/// Time steps between two sweeps of swaps.
pub const TIME_STEPS_PER_SWEEP: usize = 5;
/// Share of each velocity that the thermostat keeps at a sweep.
pub const KEPT_VELOCITY: f64 = 0.65;
/// Most sweeps between two rebuilds of the neighbour list.
pub const SWEEPS_PER_LIST: usize = 20;
/// Greatest typical difference between two radii that swap, in square roots of the temperature.
pub const SWAP_REACH: f64 = 1.25;
/// Count of neighbours that a growing piece is assumed to press on.
pub const SWAP_CONTACTS: f64 = 2.0;
/// Temperature of the swaps, as a share of the temperature of the motion.
pub const SWAP_TEMPERATURE: f64 = 0.7;
/// Cost in temperatures above which a swap is refused without a random draw.
pub const MOST_SWAP_COST: f64 = 8.0;
