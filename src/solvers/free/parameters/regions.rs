//! Basin hopping among many pieces, one region at a time.

/// Piece count up to which a space is a single region.
pub const MOST_UNDIVIDED_PIECES: usize = 64;
/// Rough count of the pieces that a region frees in a larger space.
pub const PIECES: f64 = 34.0;
/// Steps of work per freed piece.
pub const STEPS_PER_PIECE: f64 = 4_000.0;
/// Width of the band of pinned pieces around a region, in radii of its largest piece.
pub const PINNED_REACH: f64 = 1.5;
/// Chance that a region consists of two separate areas.
pub const SPLIT_CHANCE: f64 = 0.45;
/// Piece count of each such area, as a share of [`PIECES`].
pub const SPLIT_SHARE: f64 = 0.6;
/// Chance that an area is drawn toward the walls.
pub const WALL_CHANCE: f64 = 0.2;
/// Count of random pieces of which the nearest to a wall is then the area's centre.
pub const WALL_TOURNAMENT: usize = 4;
/// Distance from a wall, in radii, beyond which pieces count as equally far.
pub const WALL_HORIZON: f64 = 8.0;
/// Mean count of pieces in a tile of the index from which regions are cut.
pub const PIECES_PER_TILE: f64 = 4.0;
/// Factor by which the circle that collects a region grows while it holds too few pieces.
pub const SEARCH_RADIUS_GROWTH: f64 = 1.5;
