//! The relaxation of basin hopping's moves in SIMD lanes. Lengths are in mean radii.

/// Iterations in a span. Each lane is judged after every span.
pub const SPAN: usize = 4;
/// Greatest distance between the rims of two balls that are listed as neighbours.
pub const SKIN: f32 = 0.8;
/// Step length of a ball, per unit of force and divided by its count of neighbours.
pub const STEP: f32 = 1.0;
/// Lower limit on the count of neighbours in that division.
pub const LEAST_NEIGHBOURS: f32 = 4.0;
/// Share of its velocity that a ball keeps per iteration, just after a move.
pub const FIRST_MOMENTUM: f32 = 0.55;
/// Share of its velocity that a ball keeps per iteration, long after a move.
pub const LAST_MOMENTUM: f32 = 0.93;
/// Nesterov's look-ahead, as a share of the change in velocity.
pub const LOOKAHEAD: f32 = 0.5;
/// Most spans for one move.
pub const MOST_SPANS: usize = 30;
/// Drop in energy per span, as a share of the temperature, below which a move has converged.
pub const PRECISION: f32 = 0.04;
/// Multiple of its latest span's drop in energy that a move is assumed to have ahead at most.
pub const OPTIMISM: f32 = 4.5;
/// Share of the energy that a screened move has added after one span, which it is assumed to keep at least.
pub const LEAST_REMAINDER: f32 = 0.09;
/// Energy that a screened move is assumed to add at least, per square of each ball's growth in radius.
pub const LEAST_STIFFNESS: f32 = 0.09;
/// Moves in a row that may be ruled out unrelaxed before a lane stays idle for a span.
pub const MOST_DRAWS: usize = 8;
/// Moves that a hop tries at least.
pub const LEAST_TRIALS: usize = 20;
/// Moves that a hop tries if none is acceptable.
pub const MOST_TRIALS: usize = 200;
/// Moves by which a probe slides into a hole.
pub const PROBE_SLIDES: usize = 4;
/// Length by which a probe's radius exceeds its room, so that the balls on all sides push it.
pub const PROBE_OVERSIZE: f32 = 0.3;
/// Length of a probe's move per unit of force.
pub const PROBE_STEP: f32 = 0.7;
/// Chance that a probe starts beside a mobile ball instead of anywhere.
pub const PROBE_BESIDE_CHANCE: f64 = 0.8;
/// Distance of such a start from the ball's rim.
pub const PROBE_CLEARANCE: f32 = 0.25;
