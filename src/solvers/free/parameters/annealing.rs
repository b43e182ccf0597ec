//! Penalty annealing. A temperature is a share of one piece's part of the objective, and an overlap is in radii.

/// Steps of work per piece in the first run.
pub const FIRST_RUN_STEPS: f64 = 50_000.0;
/// Factor by which each run in an open container is longer than the one before.
pub const RUN_GROWTH: f64 = 4.0;
/// Most steps of a run in an open container, per square of the piece count. The last run may take more.
pub const MOST_RUN_STEPS: f64 = 50_000.0;
/// Power of the number of restarts by which [`MOST_RUN_STEPS`] is multiplied.
pub const LIMIT_GROWTH_EXPONENT: f64 = 0.33;
/// Factor by which each run in a fixed container is longer than the one before.
pub const PRICED_RUN_GROWTH: f64 = 2.0;
/// Most steps per piece of a run in a fixed container. The last run may take more.
pub const MOST_PRICED_RUN_STEPS: f64 = 300_000.0;
/// Fewest temperature levels in a run.
pub const LEAST_LEVELS: f64 = 20.0;
/// Steps of basin hopping per piece at one level.
pub const LEVEL_STEPS: f64 = 8_000.0;
/// Most iterations of the relaxation of all pieces between two levels.
pub const LEVEL_ITERATIONS: usize = 60;
/// Drop in energy per span, as a share of the temperature, below which that relaxation ends.
pub const LEVEL_PRECISION: f64 = 0.003;
/// Overlap of the contacts under pressure at the start of the schedule.
pub const FIRST_OVERLAP: f64 = 0.08;
/// Overlap of the contacts under pressure at the end of the schedule.
pub const LAST_OVERLAP: f64 = 0.008;
/// Temperature at the start of the schedule, under pressure or between squeezed walls.
pub const FIRST_TEMPERATURE: f64 = 0.1;
/// Temperature under pressure at the end of the schedule.
pub const LAST_TEMPERATURE: f64 = 0.011;
/// Narrowing of a strip under pressure, as a multiple of the total overlap in a chain of pieces across it.
pub const NARROWING: f64 = 1.15;
/// Share by which the pieces' area settles above what fits a fixed container, at the start of the schedule.
pub const FIRST_SOFTNESS: f64 = 0.005;
/// Share by which the pieces' area settles above what fits, at the end of the schedule.
pub const LAST_SOFTNESS: f64 = 0.00015;
/// Temperature in a fixed container at the start of the schedule.
pub const FIRST_PRICED_TEMPERATURE: f64 = 0.065;
/// Temperature in a fixed container at the end of the schedule.
pub const LAST_PRICED_TEMPERATURE: f64 = 0.022;
/// Share of the container that squeezed walls take at the start of the schedule.
pub const FIRST_SQUEEZE: f64 = 0.06;
/// Share of the container that squeezed walls take at the end of the schedule.
pub const LAST_SQUEEZE: f64 = 0.007;
/// Temperature between squeezed walls at the end of the schedule.
pub const LAST_SQUEEZED_TEMPERATURE: f64 = 0.02;
/// Share of the lowest estimate of the objective that a state must get below to be released.
pub const NEW_LOW: f64 = 1.0 - 1e-5;
/// Factor on the lowest estimate at each level. Estimates under high pressure are optimistic, and would otherwise hide
/// later, truer ones.
pub const ESTIMATE_DRIFT: f64 = 1.0 + 1e-4;
/// Greatest share of a run's work that goes to releasing the pressure on its states.
pub const RELEASE_SHARE: f64 = 0.1;
/// Share of the remaining budget that a run leaves for the final repair, if the budget cuts it short.
pub const RESERVE_SHARE: f64 = 0.02;
/// Least steps of that reserve, per piece count to the power of 1.5.
pub const LEAST_RESERVE_STEPS: f64 = 12_000.0;
