//! Successive halving. An energy is a share of one piece's part of the objective, and a length is in radii.

/// Count of restarts of which one is a run of successive halving.
pub const RESTARTS_PER_RUN: i32 = 3;
/// Steps of work in the first run.
pub const FIRST_RUN_STEPS: f64 = 6e9;
/// Factor by which each run is longer than the one before.
pub const RUN_GROWTH: f64 = 4.0;
/// Most steps of a run, per square of the piece count. The last run may take more.
pub const MOST_RUN_STEPS: f64 = 200_000.0;
/// Steps of a run, per square of the piece count, that pay for one crystal in the first round.
pub const ENTRANT_STEPS: f64 = 1_200.0;
/// Share of a run's work that goes to drawing lattices.
pub const DRAWING_SHARE: f64 = 0.15;
/// Fewest rounds over which the pressure falls.
pub const LEAST_ROUNDS: u32 = 4;
/// Overlap of the contacts in the first round.
pub const FIRST_OVERLAP: f64 = 0.009;
/// Overlap of the contacts in the last round.
pub const LAST_OVERLAP: f64 = 0.002;
/// Temperature of the Metropolis rule.
pub const TEMPERATURE: f64 = 0.04;
/// Difference in energy below which two crystals count as copies.
pub const DUPLICATE_ENERGY: f64 = 0.001;
/// Most iterations of the relaxation after a move.
pub const MOST_ITERATIONS: usize = 400;
/// Drop in energy per span below which that relaxation ends.
pub const PRECISION: f64 = 5e-5;
/// Multiple of its latest span's drop in energy that a relaxation is assumed to have ahead. It is large because rows
/// are slow to start sliding.
pub const OPTIMISM: f64 = 60.0;
/// Greatest share of a run's work that goes to releasing the pressure after moves.
pub const RELEASE_SHARE: f64 = 0.04;
/// Chance that a move is a glide.
pub const GLIDE_CHANCE: f64 = 0.2;
/// Chance that a move which is no glide is a twist. The remaining moves are jumps.
pub const TWIST_CHANCE: f64 = 0.5;
/// Greatest distance between the centres of two pieces that define the direction of a glide.
pub const ROW_NEIGHBOUR_DISTANCE: f64 = 2.3;
/// Greatest distance from the first row of a gliding band to its far edge.
pub const WIDEST_BAND: f64 = 8.0;
/// Least thickness of the rim along the walls that a twist leaves in place.
pub const THINNEST_RIM: f64 = 2.0;
/// Greatest thickness of that rim.
pub const THICKEST_RIM: f64 = 3.0;
/// Greatest distance by which a twist moves the edge of the core.
pub const LONGEST_TWIST: f64 = 2.0;
/// Most random pieces of which the most strained one jumps.
pub const JUMPER_TOURNAMENT: usize = 12;
/// Radius above which a hole counts as a vacancy. The holes of a perfect lattice have 0.155.
pub const LEAST_VACANCY: f32 = 0.22;
/// Power to which a uniform random number is raised to pick a vacancy by rank. Higher powers favour large vacancies.
pub const VACANCY_BIAS: f64 = 2.5;
