//! Construction with balls: stackings of layers, and the filling of pockets.

/// Count of the best stackings that are each tried with a second stacking on top.
pub const MIXED_STACKINGS: usize = 3;
/// Most layers of the lower stacking that the second one replaces.
pub const MOST_REPLACED_LAYERS: u32 = 2;
/// Most sizes for which the first packing searches for the best stacking of each.
pub const MOST_PLANNED_SIZES: usize = 6;
/// Smallest radius, as a share of the radius that layers are made for, that goes into those layers.
pub const SIMILAR_SIZE: f64 = 0.92;
/// Distance in radii up to which a ball outside the space is measured from the wall, to skip the nodes after it.
pub const WALL_HORIZON: f64 = 16.0;
/// Greatest share by which the spacing of a squeezed lattice is at first below the balls' diameter.
pub const FIRST_SQUEEZE: f64 = 0.06;
/// Factor on that spacing after each lattice that has too few nodes.
pub const SQUEEZE_FACTOR: f64 = 0.985;
/// Most nodes per ball in a squeezed lattice in a box, apart from [`SPARE_NODES`].
pub const MOST_NODES_PER_BALL: f64 = 1.2;
/// Nodes that such a lattice may have in addition.
pub const SPARE_NODES: f64 = 4.0;
/// Rough count of the pitches that are tried for the rows of a layer.
pub const MOST_PITCHES: f64 = 10.0;
/// Count of the mixes of nested and straight layers that are tried for one stacking.
pub const MOST_LAYER_MIXES: u32 = 12;
/// Directions in which a pocket is sought around each ball.
pub const POCKET_DIRECTIONS: u32 = 24;
/// Starting points along each axis that are tried once no ball has a free pocket.
pub const SEEDS_PER_AXIS: u32 = 5;
/// Most rounds in which a new ball is pushed clear of its neighbours.
pub const PUSH_ROUNDS: usize = 10;
/// Distance in radii that a push goes beyond contact, so that the rounds converge.
pub const PUSH_OVERSHOOT: f64 = 2e-3;
/// Overlap in radii above which a starting point is not tried.
pub const MOST_START_OVERLAP: f64 = 0.5;
/// Distance in radii from a starting point within which other balls are listed as neighbours.
pub const NEIGHBOUR_REACH: f64 = 2.0;
/// Downward moves that a new ball tries.
pub const SINKING_MOVES: usize = 6;
/// Length in radii of the first downward move. Each failed move halves the length.
pub const FIRST_SINKING_MOVE: f64 = 0.6;
/// Share of a radius that found no pocket beside a ball, below which that ball is tried again.
pub const RETRY_SIZE: f64 = 0.9;
/// Smallest radius, as a share of the new ball's, of a ball beside which pockets are sought.
pub const SMALLEST_SUPPORT: f64 = 0.3;
