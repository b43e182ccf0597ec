//! The annealing of a pattern for an order. An overlap is the share of the room that the squeezed walls take, and a
//! temperature is a share of one piece's part of the value.

use std::ops::Range;

/// Share of the work that goes to arranging fresh pieces, before any are traded.
pub const ARRANGING_SHARE: f64 = 0.35;
/// Count of distinct radii from which fresh pieces are arranged by swap dynamics, and not by basin hopping.
pub const LEAST_DYNAMICS_SIZES: usize = 12;
/// Count of pieces that swap dynamics needs as well.
pub const LEAST_DYNAMICS_PIECES: usize = 30;
/// Overlap at which arranging by basin hopping ends, and trading begins.
pub const FIRST_TRADING_OVERLAP: f64 = 0.012;
/// Overlap at which trading ends. The walls are then at their true places, and the pieces overfill by this share.
pub const LAST_TRADING_OVERLAP: f64 = 0.0002;
/// Temperature at which trading begins.
pub const FIRST_TRADING_TEMPERATURE: f64 = 0.022;
/// Temperature at which trading ends.
pub const LAST_TRADING_TEMPERATURE: f64 = 0.013;
/// Range of the factor on both temperatures. Few sizes gain from more heat than many do.
pub const HEAT: Range<f64> = 0.8..1.8;
/// Range of the point on the trading schedule, from 0 to 1, at which a finished layout is taken up again.
pub const REHEAT: Range<f64> = 0.0..0.6;
/// Share of the work that is kept for removing the last overlap, and for local improvement.
pub const REPAIR_SHARE: f64 = 0.12;
/// Fewest levels in a run.
pub const LEAST_LEVELS: f64 = 50.0;
