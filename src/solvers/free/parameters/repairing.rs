//! The removal of overlap: releasing the pressure on an open container, and taking pieces out of a fixed one.

/// Divisor of the pressure at each stage of a release.
pub const PRESSURE_DIVISOR: f64 = 8.0;
/// Most stages of a release.
pub const MOST_STAGES: usize = 14;
/// Most iterations of relaxation in one stage.
pub const MOST_ITERATIONS: usize = 1_500;
/// Drop per span, as a share of the expected overlap energy, below which a stage ends.
pub const STAGE_PRECISION: f64 = 1e-5;
/// Overlap energy that is expected at the first stage, as a share of the pressure times the objective.
pub const FIRST_ENERGY: f64 = 1e-3;
/// Share by which a release must promise to beat the best objective, or it is abandoned.
pub const LEAST_GAIN: f64 = 1e-11;
/// Ratio of the best objective to the released state's, above which each stage offers a spread-out copy. A release of
/// many pieces may outlast the budget.
pub const FAR_BEHIND: f64 = 1.05;
/// Iterations of a stage before such a copy is made.
pub const ITERATIONS_PER_OFFER: usize = 100;
/// Count of overlapping pieces for each further one that is taken out between two relaxations.
pub const PIECES_PER_REMOVAL: usize = 60;
