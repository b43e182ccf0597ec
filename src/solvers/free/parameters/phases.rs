//! How the work is shared among the three phases, and where restarts begin.

use std::ops::Range;

/// Base share of construction: its steps of work per step of the restarts.
pub const CONSTRUCTION_SHARE: f64 = 0.03;
/// Base share of local improvement: its steps of work per step of the restarts.
pub const IMPROVEMENT_SHARE: f64 = 0.06;
/// Piece count at which construction and local improvement get four times their base share, in a fixed container.
pub const QUADRUPLING_PIECES: f64 = 130.0;
/// Piece count at which construction gets about as much work as the restarts, in an open container.
pub const EQUAL_SHARE_PIECES: f64 = 12_000.0;
/// Addition to the share of construction in an open container with many pieces of a few sizes.
pub const BULK_SHARE: f64 = 0.6;
/// Steps that each phase counts as having had at the start, so that the largest share goes first.
pub const INITIAL_STEPS: u64 = 500_000;
/// Piece count above which most restarts reheat the best state instead of building a new one. It applies to pieces of a
/// few sizes in an open container.
pub const BULK_PIECES: f64 = 400.0;
/// Earliest point on the schedule, from 0 to 1, at which a reheating starts well above [`BULK_PIECES`].
pub const HOTTEST_BULK_REHEAT: f64 = 0.85;
/// Chance that a restart in a fixed container starts from the best state instead of a new one.
pub const FROM_BEST_CHANCE: f64 = 0.1;
/// Chance that a restart in a fixed container reheats the best state.
pub const REHEAT_CHANCE: f64 = 0.08;
/// Chance that a restart in an open container reheats the best state.
pub const OPEN_REHEAT_CHANCE: f64 = 0.2;
/// Earliest point on the schedule, from 0 to 1, at which a reheating starts.
pub const HOTTEST_REHEAT: f64 = 0.03;
/// Latest point on the schedule at which a reheating starts.
pub const COLDEST_REHEAT: f64 = 0.7;
/// Chance that a restart anneals all required pieces between squeezed walls, while no state holds them all.
pub const SQUEEZE_CHANCE: f64 = 0.8;
/// Chance that the large pieces are first annealed alone.
pub const COARSE_FIRST_CHANCE: f64 = 0.88;
/// Range of the ratio of the largest radius to the smallest radius that such a coarse annealing keeps.
pub const COARSE_RADIUS_RATIO: Range<f64> = 1.8..3.5;
/// Point on the schedule at which the annealing of all pieces starts after a coarse one.
pub const FINE_START: f64 = 0.5;
/// Share of the annealed states, best first, that go on to the next stage.
pub const QUALIFYING_SHARE: f64 = 0.3;
/// Failed attempts in a row after which the local improvement of an annealed state ends.
pub const IMPROVEMENT_PATIENCE: usize = 6;
/// Share of the best value that a state must have to get a feasibility search.
pub const PROMISING_VALUE: f64 = 0.993;
/// Smallest gain that is worth seeking, as a share of the value of the least valuable item.
pub const LEAST_GAIN: f64 = 1e-3;
/// Count of placed items up to which a better state is offered to the incumbent after every turn.
pub const ALWAYS_PUBLISHED_ITEMS: usize = 500;
