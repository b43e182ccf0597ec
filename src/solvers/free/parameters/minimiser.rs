//! The relaxation of a whole space by L-BFGS, and its neighbour lists.

/// Correction pairs that L-BFGS keeps.
pub const MEMORY: usize = 5;
/// Iterations in a span, over which progress is judged.
pub const SPAN: usize = 4;
/// Multiple of its latest span's drop in energy that a descent is by default assumed to have ahead at most.
pub const USUAL_OPTIMISM: f64 = 4.5;
/// Step length per unit of gradient before any curvature is known. It is exact for a disc between two contacts.
pub const FIRST_STEP: f64 = 0.25;
/// Armijo's constant: the share of the decrease predicted by the slope that a step must achieve.
pub const SUFFICIENT_DECREASE: f64 = 1e-4;
/// Most step lengths that one line search tries.
pub const MOST_BACKTRACKS: usize = 12;
/// Drop per span, as a share of the energy, below which a descent toward no overlap has stalled.
pub const STALLED_DROP: f64 = 2e-3;
/// Most iterations of a descent toward no overlap.
pub const MOST_ITERATIONS: usize = 2_000;
/// Greatest distance between the rims of two balls that are listed as neighbours, in mean radii.
pub const SKIN: f64 = 0.75;
/// Change of one coordinate, in skins, after which the list is normally rebuilt. It may miss a pair, but seldom does.
pub const LOOSE_DRIFT: f64 = 1.0;
/// Rough thickness, in balls, of the slabs into which a solid is cut to list neighbours.
pub const BALLS_ACROSS_A_SLAB: f64 = 4.0;
/// Count of slabs above which cutting pays.
pub const LEAST_SLABS: f64 = 3.0;
