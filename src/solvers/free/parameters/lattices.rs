//! Lattice starts, for pieces of about one size in an open container.

use std::ops::Range;

/// Greatest ratio of the largest to the smallest radius at which pieces count as being of one size.
pub const MOST_RADIUS_RATIO: f64 = 1.1;
/// Chance that a restart reheats the best state instead of making a new start.
pub const REHEAT_CHANCE: f64 = 0.15;
/// Most lattices that are drawn for one start.
pub const TRIES: usize = 24;
/// Iterations of relaxation after which the lattices are compared.
pub const ITERATIONS: usize = 150;
/// Overlap of the contacts during that relaxation, in radii.
pub const OVERLAP: f64 = 0.013;
/// Greatest distance along each axis, in radii, between a piece and its node.
pub const JITTER: f64 = 0.02;
/// Most rings of pieces along a round wall.
pub const MOST_RINGS: usize = 2;
/// Distance between two such rings, in diameters.
pub const RING_SPACING: f64 = 0.9;
/// Range of what is added to a rectangle's breadth, measured in row spacings, to get its count of rows.
pub const EXTRA_ROWS: Range<f64> = 0.6..2.2;
/// Latest point on the schedule, from 0 to 1, at which a run from a lattice starts.
pub const LATEST_START: f64 = 0.65;
/// Lower end of the range from which a run's limit of steps per piece is drawn.
pub const LEAST_RUN_STEPS: f64 = 25_000.0;
/// Upper end of the range from which a run's limit of steps per piece is drawn.
pub const MOST_RUN_STEPS: f64 = 350_000.0;
/// Greatest share of the remaining budget that the choice of a lattice takes.
pub const BUDGET_SHARE: f64 = 0.25;
/// Most random points that are tried for a piece in a start without a lattice, until one lies inside the container.
pub const SCATTER_TRIES: usize = 8;
