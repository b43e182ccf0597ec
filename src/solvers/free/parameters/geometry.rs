//! The figures that differ between discs and balls.

/// The figures for one geometry.
pub struct Tuning {
    /// Factor on the overlap of swap dynamics.
    pub dynamics_overlap: f64,
    /// Factor on the temperature of swap dynamics.
    pub dynamics_temperature: f64,
    /// Factor on the temperature of basin hopping under pressure.
    pub hopping_temperature: f64,
    /// Chance that a new start for pieces of about one size is a lattice.
    pub lattice_chance: f64,
    /// Factor on the work limit of a run with pieces of about one size.
    pub run_steps: f64,
    /// Whether some restarts are runs of successive halving, whose moves work only in the plane.
    pub uses_halving: bool,
    /// Whether the first recipe for an open container is shelves whose holes stay empty.
    pub opens_with_bare_shelves: bool,
}

/// Discs. The other groups of parameters were tuned on them, so every factor is 1.
pub const PLANE: Tuning = Tuning {
    dynamics_overlap: 1.0,
    dynamics_temperature: 1.0,
    hopping_temperature: 1.0,
    lattice_chance: 0.8,
    run_steps: 1.0,
    uses_halving: true,
    opens_with_bare_shelves: false,
};

/// Balls freeze at a lower temperature than discs, and more slowly. The best packings of a few hundred are seldom
/// lattices. Filling a solid is slow, and plain layers may shrink the first packing a great deal before that.
pub const SOLID: Tuning = Tuning {
    dynamics_overlap: 2.2,
    dynamics_temperature: 0.8,
    hopping_temperature: 0.3,
    lattice_chance: 0.35,
    run_steps: 8.0,
    uses_halving: false,
    opens_with_bare_shelves: true,
};
