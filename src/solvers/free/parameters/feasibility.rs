//! The feasibility search, and local improvement by it.

use std::ops::Range;

/// Temperature, as a share of the overlap energy that is left.
pub const TEMPERATURE: f32 = 0.15;
/// Share of the lowest energy so far below which an energy counts as a new low.
pub const NEW_LOW: f64 = 0.99;
/// Steps per piece without a new low after which the search gives up.
pub const PATIENCE_STEPS: f64 = 30_000.0;
/// Share of the lowest energy that a relaxation must be likely to get below, or it is abandoned.
pub const WORTH_FINISHING: f64 = 0.5;
/// Range of the count of random items of which the best is added.
pub const ITEM_TOURNAMENT: Range<usize> = 2..6;
/// Most pieces that are added to reach a goal, beyond the missing required ones and twice the present count.
pub const MOST_ADDITIONS: usize = 12;
/// Steps per piece in which an annealed state may shed its overlap without losing value.
pub const REPAIR_STEPS: f64 = 50_000.0;
/// Range of the count of pieces that a region of local improvement frees.
pub const PIECES_IN_REGION: Range<usize> = 12..60;
/// Pieces in a space for each region beyond the first in one attempt. Several regions share the cost of tiling.
pub const PIECES_PER_EXTRA_REGION: usize = 400;
/// Steps per piece for the search in one such region.
pub const REGION_STEPS: f64 = 35_000.0;
/// Base steps per guest for the search that fits one more guest into a bore.
pub const BORE_STEPS: f64 = 10_000.0;
/// Most times that [`BORE_STEPS`] is doubled at random.
pub const MOST_BORE_DOUBLINGS: usize = 6;
/// Most random points per present piece that are tried as the place of a new piece.
pub const VACANCY_SAMPLES_PER_PIECE: usize = 2;
/// Most such points in all.
pub const MOST_VACANCY_SAMPLES: usize = 300;
/// Steps of work in one turn of a restart's feasibility search.
pub const TURN_STEPS: u64 = 2_000_000;
