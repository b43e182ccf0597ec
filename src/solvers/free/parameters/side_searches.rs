//! The grid searches that run beside the free searches. A share is relative to that of one free search.

/// Steps of work in the first turn of a side search.
pub const FIRST_TURN_STEPS: u64 = 10_000_000;
/// Factor by which each turn is longer than the one before.
pub const TURN_GROWTH: u64 = 4;
/// Share of the search on a grid.
pub const GRID_SHARE: f64 = 0.03;
/// Share of the search on a grid in a container with zones. A grid does best where value depends on position.
pub const GRID_SHARE_WITH_ZONES: f64 = 0.4;
/// Share of the search for a bound on a relaxed grid.
pub const BOUND_SHARE: f64 = 0.1;
/// Steps of a turn that pay for one candidate of a searched grid.
pub const STEPS_PER_CANDIDATE: f64 = 15_000.0;
/// Steps of a turn that pay for one candidate of a relaxed grid.
pub const STEPS_PER_RELAXED_CANDIDATE: f64 = 40_000.0;
/// Most candidates that either grid aims at.
pub const MOST_CANDIDATES: f64 = 100_000.0;
/// Smallest diameter, in grid steps, of an item on a relaxed grid. A smaller item would shrink too much to give a
/// useful bound.
pub const LEAST_RELAXED_RESOLUTION: f64 = 6.0;
