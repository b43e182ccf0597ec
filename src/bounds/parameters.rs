//! The tuned figures of the bounds. They decide how tight a bound is and what it costs, and never whether it is true.
//!
//! The figures that a proof rests on are in `model::precision`. A step is about a nanosecond of work.

// The share of the work that tightening gets.

/// Steps for which tightening gets a full share of the work. They prove most of what can be proven of a large problem.
pub const FULL_SHARE_STEPS: u64 = 80_000_000;
/// Tightening's share of the work after [`FULL_SHARE_STEPS`], where a full share is 1.
pub const BACKGROUND_SHARE: f64 = 0.03;
/// Tightening's share of the work while a proof of optimality is in reach, where a full share is 1.
pub const PROVING_SHARE: f64 = 1.5;
/// Most items in a packing for which a proof of optimality counts as in reach.
pub const MOST_PROVABLE_ITEMS: usize = 15;
/// Steps that the other searches take before an idle tightening search looks whether the best packing has improved.
pub const IDLE_STEPS: f64 = 1e7;

// Trials of an open container's size.

/// Rounds of one bisection for the largest size that the closed-form measures rule out.
pub const SIZE_BISECTIONS: usize = 60;
/// With two open sides, the number of bisections that build the first staircase. Each raises the lowest corner.
pub const INITIAL_STAIRS: usize = 60;
/// With one open side, the relative gap between the bound and an unrefutable objective at which bisection ends.
pub const BISECTION_GAP: f64 = 1e-4;
/// The value of [`BISECTION_GAP`] for two open sides.
pub const BISECTION_GAP_TWO_SIDES: f64 = 2e-3;
/// Share of the gap between the bound and the best packing that an exact method's first trial leaves open.
pub const FIRST_GAP_LEFT: f64 = 0.5;
/// Least share of the gap that a trial leaves open. The share is squared after each easy trial, down to this value.
pub const LEAST_GAP_LEFT: f64 = 1e-3;
/// A trial is easy if it takes less than this multiple of the steps of the last refuted trial.
pub const EASY_TRIAL_FACTOR: u64 = 2;
/// Least step count that [`EASY_TRIAL_FACTOR`] multiplies, so that every very short trial is easy.
pub const LEAST_EASY_STEPS: u64 = 2_500_000;
/// An exact method gives up a trial after this multiple of the steps that the method spent before the trial.
pub const TRIAL_PATIENCE: u64 = 2;
/// Least step count that [`TRIAL_PATIENCE`] multiplies, so that the first trials are not given up at once.
pub const LEAST_PATIENCE_STEPS: u64 = 20_000_000;
/// With two open sides, the share by which a trial's objective first exceeds the best packing's. Most aspect ratios are
/// far from the best one, so such a trial is often refuted too.
pub const FIRST_OVERSHOOT: f64 = 0.1;
/// Divisor of the overshoot after each overshooting trial that is not refuted quickly.
pub const OVERSHOOT_FALL: f64 = 8.0;
/// Least relative distance of a trial below the best packing. Any closer, and the tolerance would let the items fit.
pub const CLOSEST_TRIAL: f64 = 5e-8;
/// An exact method falls back on bisection once it has failed on an objective more than this share below the best.
pub const CEILING_MARGIN: f64 = CLOSEST_TRIAL / 4.0;
/// An exact method makes a trial only if refuting it would raise the bound by more than this share.
pub const LEAST_TRIAL_GAIN: f64 = CLOSEST_TRIAL / 8.0;
/// Steps that the search over positions spends on a trial size in one turn.
pub const POSITIONS_TURN_STEPS: u64 = 2_000_000;
/// Most inconclusive turns that the assignment spends on refuting combinations for one trial size.
pub const MOST_REFUTING_TURNS: usize = 4;

// The cost of an order.

/// Number of the assignment's latest mixed measures that become rows of the covering program.
pub const MOST_MIXES: usize = 24;
/// Most steps for one solve of the covering program.
pub const COVER_STEPS: u64 = 100_000_000;
/// Factor by which the cap on costs must fall before the cost is bounded again, at the finer scale.
pub const COST_CAP_FALL: f64 = 100.0;
/// The cap on each cost in a program, as a multiple of the best plan's cost.
pub const COST_CAP_FACTOR: f64 = 2.0;

// The closed-form measures.

/// Most item radii that serve as the threshold of an area measure and a centres measure.
pub const MOST_THRESHOLDS: usize = 24;
/// Most item lengths that are tried as the distance between cross-section planes.
pub const MOST_SPACINGS: usize = 8;
/// Most strips into which a box is cut to count the points in it.
pub const MOST_STRIPS: u32 = 8;
/// Most slabs into which a solid is cut to count the points in it.
pub const MOST_SLABS: u32 = 8;

// Rooms.

/// A room's outline keeps about this number of its convex hull's short edges, and at most this number of long edges.
pub const HULL_EDGES: f64 = 48.0;
/// Most point tests for summing the area that obstacles block. A test counts for more in a complex container.
pub const MOST_POINT_TESTS: usize = 100_000;

// The cell bound.

/// Starting value of the edge price λ, as a multiple of the squared disc radius. It is near the best for equal discs.
pub const USUAL_EDGE_PRICE: f64 = 0.14;
/// Starting value of the erosion μ, as a multiple of the disc radius. It is near the best for equal discs.
pub const USUAL_EROSION: f64 = 0.11;
/// Most disc radii whose usual prices are tried as the start of the pattern search.
pub const PRICE_STARTS: usize = 6;
/// Factor by which the pattern search first changes a price.
pub const FIRST_PRICE_FACTOR: f64 = 1.4;
/// The pattern search ends once its factor has shrunk below this value.
pub const LAST_PRICE_FACTOR: f64 = 1.01;
/// Most rounds of the pattern search.
pub const MOST_PRICE_ROUNDS: usize = 40;
/// Most size classes into which the discs other than the largest are merged for the pattern search.
pub const MOST_PRICE_CLASSES: usize = 32;

// Branch and bound over positions.

/// Most discs in one search over positions. It must stay below 32, since a node has one bit of a `u32` for each group.
pub const MOST_DISCS: usize = 20;
/// Factor on every group's conflict score after each dead end.
pub const BLAME_DECAY: f64 = 0.98;
/// Least conflict score of a group.
pub const LEAST_BLAME: f64 = 1e-6;
/// Most propagation steps in one node, as a multiple of the node's number of groups.
pub const MOST_PASSES: usize = 12;
/// A cut is propagated, and may add a corner, if it leaves less than this share of a region's area or perimeter.
pub const WORTHWHILE_CUT: f64 = 0.97;

// The assignment.

/// Most pairs of an item and a place in the program. A larger problem goes without the assignment.
pub const MOST_PAIRS: usize = 6_000;
/// Most container types in the program. A larger problem goes without the assignment.
pub const MOST_CONTAINERS: usize = 100;
/// Most classes of bores. Each bore is rounded up to the widest of its class.
pub const MOST_BORES: usize = 32;
/// Number of listed combinations that the container types share. The classes of bores share an equal number.
pub const MOST_FILLINGS: usize = 2_000;
/// Least number of parts into which the classes of bores divide [`MOST_FILLINGS`].
pub const LEAST_BORE_SHARES: usize = 8;
/// Most closed-form measures that become rows of the program after one solve.
pub const MOST_JOINING: usize = 4;
/// Relative violation by a solution above which a closed-form measure becomes a row of the program.
pub const LEAST_MEASURE_VIOLATION: f64 = 1e-6;
/// Relative violation by a solution above which a cell bound becomes a row of the program.
pub const LEAST_CELL_VIOLATION: f64 = 2e-4;
/// Most disc radii for which a place gets a limit on the number of centres.
pub const MOST_PLACE_THRESHOLDS: usize = 8;
/// Number of limits on one place at which no more cell bounds are added.
pub const MOST_CAPACITIES: usize = 40;
/// Combinations count at most this number of size classes, and only classes of which a room holds at most this number
/// of discs.
pub const MOST_IN_A_CLASS: usize = 64;
/// Steps that the search over positions spends on one combination in one turn.
pub const FILLING_TURN_STEPS: u64 = 1_000_000;
/// Most unfinished searches over positions that one place keeps for a later turn.
pub const MOST_UNDECIDED: usize = 16;
/// Where a combination has more than [`MOST_DISCS`] discs, its largest discs are searched only if they cover this share
/// of the room's area.
pub const LEAST_COVER: f64 = 0.6;
