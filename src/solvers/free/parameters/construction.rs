//! Recipes, and the regular patterns that they start from.

/// Bisection steps on the size of an open container, for one recipe.
pub const BISECTIONS: usize = 7;
/// Greatest ratio of the two open sides that is tried for the least perimeter.
pub const WIDEST_ASPECT: f64 = 1.4;
/// Greatest ratio of the two open sides that is tried for the least area. A greater piece count takes its place.
pub const WIDEST_ASPECT_BY_AREA: f64 = 4.0;
/// Chance that a random recipe swaps an item with the one before it in the order.
pub const ORDER_SWAP_CHANCE: f64 = 0.15;
/// Most close-packed lattices that are drawn for one pattern.
pub const MOST_HONEYCOMBS: usize = 200;
/// Steps of work after which no further lattice is drawn for a pattern.
pub const HONEYCOMB_STEPS: f64 = 3_000_000.0;
/// Most discs by which a row may fall short of a full one. Thinned rows are spread out, and sink into each other.
pub const MOST_THINNING: usize = 12;
/// Most rows in Molnár's pattern of triangles. With more rows, thinned rows gain more.
pub const MOST_TRIANGLE_ROWS: usize = 12;
/// Smallest diameter, as a share of a shelf's pitch, for which the next shelf keeps the pitch and is staggered.
pub const SHELF_SIMILAR_SIZE: f64 = 0.96;
/// Smallest diameter, as a share of a shelf's pitch, that still goes on the shelf.
pub const SHELF_SMALLEST_SIZE: f64 = 0.5;
/// Radii, as shares of the current one, that are tried beside a disc with no free place around it. The disc is then
/// skipped for all radii from the first that fails.
pub const PROBE_RADII: [f64; 3] = [0.7, 0.88, 0.96];
/// Count of further, slightly smaller sizes from which probing pays.
pub const PROBING_SIZES: usize = 4;
/// Greatest ratio of radii at which a size counts as slightly smaller.
pub const PROBING_RADIUS_RATIO: f64 = 1.5;
/// Wall count above which a place must touch both its walls, and not just their lines. Testing every crossing of two
/// lines against the outline takes time that grows with the cube of the count.
pub const MANY_WALLS: usize = 100;
/// Count of random recipes of which one starts with rows, and one with a honeycomb.
pub const PATTERN_ODDS: i32 = 6;
