//! Bringing the centre of gravity into the balance shape. The miss is its distance from that shape.

/// Most moves for one state.
pub const MOST_MOVES: usize = 600;
/// Share of the miss that a move must close, or it counts as a failure.
pub const LEAST_PROGRESS: f64 = 0.05;
/// Failures after which the container grows or pieces are taken out.
pub const PATIENCE: usize = 24;
/// Failures that are forgiven after each such concession, and after each move that succeeds.
pub const LATER_PATIENCE: usize = 6;
/// Length of a shift as a multiple of the miss. It exceeds 1 because relaxing takes some of a shift back.
pub const OVERSHOOT: f64 = 1.02;
/// Share of the miss after whose closing a concession takes out no further piece.
pub const REMOVED_SHARE: f64 = 0.3;
