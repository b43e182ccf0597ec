//! The geometry of the hexagonal lattice.

/// The distance between the rows of a hexagonal lattice, in diameters.
pub const STAGGERED_RISE: f64 = 0.866_025_403_784_438_7;
