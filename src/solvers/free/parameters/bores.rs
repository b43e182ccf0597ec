//! Moves into bores, and the loading of rings.

/// Chance of one more attempt to move a piece into a bore, after each level and before each local improvement.
pub const NESTING_CHANCE: f64 = 0.1;
/// Chance of one more such attempt in the local improvement of an open container, which has no other move.
pub const OPEN_NESTING_CHANCE: f64 = 0.5;
/// Most pairs of a piece and a bore that one attempt draws.
pub const DRAWS_PER_ATTEMPT: usize = 16;
/// Chance that a random address leads one bore deeper, at each depth.
pub const DEEPER_CHANCE: f64 = 0.5;
/// Greatest share of a bore's area that two or more guests may cover for the bore to be tried.
pub const MOST_COVER: f64 = 0.87;
/// Chance that a new ring is loaded afresh instead of like the best known one.
pub const VARIED_LOAD_CHANCE: f64 = 0.18;
/// Chance that such a varied load skips an item.
pub const SKIP_CHANCE: f64 = 0.3;
/// Chance that a construction tries to put one more ring around a fixed item.
pub const SURROUND_CHANCE: f64 = 0.7;
/// Most positions that are tried for such a ring.
pub const PLACES_AROUND_FIXED: usize = 6;
