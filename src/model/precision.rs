//! The policy for tolerance, scaling and rounding. Every figure that a rule or a proof rests on is set here.
//!
//! The check allows [`TOLERANCE`]. A search uses less, so that what it builds passes. A bound allows at least as much,
//! and rounds away from the packings, so that it covers all that the check accepts.

/// A rule holds when it is met to within this share of the container's longest side, or of its weight limit.
pub const TOLERANCE: f64 = 1e-9;
/// For the tolerance, a shape counts as no longer than this many times its breadth. Otherwise a strip that is long enough
/// would hold what is too wide for it.
pub(super) const GREATEST_TOLERATED_ASPECT: f64 = 1e4;
/// The distance within which a lying item counts as touching something, in tolerances.
pub const CONTACT_TOLERANCES: f64 = 1_000.0;
/// A contact pushes from one side if it leans more than this from upright, in radians.
pub const LEAST_LEAN: f64 = 1e-3;
/// The least share of a lying item's length that its support must reach under.
pub const LEAST_BORNE: f64 = 0.75;
/// The share of the tolerance that a free search may use; the rest is left to rounding.
pub const SEARCH_SHARE: f64 = 0.4;
/// The distance by which a proof on a grid lets two nodes be too close, in tolerances. The check allows one tolerance
/// on the distance, and lets each centre miss its node by one along each axis: at most 1 + 2√3 in all.
pub const GRID_PROOF_TOLERANCES: f64 = 4.5;
/// The distance by which a proof off the grid lets each rule be missed, in tolerances. The check allows one, and the
/// rest covers the rounding of coordinates.
pub const FREE_PROOF_TOLERANCES: f64 = 1.5;
/// The distance by which the offset between two centres may miss a pattern, in tolerances: one for each centre.
pub const PATTERN_TOLERANCES: f64 = 2.0;
/// The distance by which a proof about a pattern lets a node cross a wall, in tolerances. It covers
/// [`PATTERN_TOLERANCES`] twice, for when a fixed item anchors the lattice, and one tolerance each for the wall and for
/// the fixed item's position.
pub const PATTERN_PROOF_TOLERANCES: f64 = 6.5;

/// A layout is a known one if their coordinates are equal when rounded to this length, so that a plan survives being
/// written with six decimals.
pub(super) const PLACE_STEP: f64 = 1e-6;
/// The least number of such steps across the smallest item. Tiny items get a shorter step than [`PLACE_STEP`].
pub(super) const PLACE_STEPS_PER_ITEM: f64 = 1e3;

/// The greatest ratio of a container's side to an item's diameter. Beyond it the tolerance would swallow the item.
pub const GREATEST_SIZE_RATIO: f64 = 1e7;
/// The greatest ratio of a container's distance from (0, 0) to its side. Beyond it rounding would exceed the tolerance.
pub const GREATEST_OFFSET_RATIO: f64 = 1e5;

/// A bound on the relative rounding error of a few operations, or of one [`exact_sum`].
pub const SHORT_ROUNDING: f64 = 8.0 * f64::EPSILON;
/// A bound on the relative rounding error of a long formula, or of a plain sum.
pub const LONG_ROUNDING: f64 = 1e-10;

/// Two objectives that differ by less than this share may differ by rounding alone.
pub(super) const OBJECTIVE_ROUNDING: f64 = 4.0 * SHORT_ROUNDING;
/// A packing must be better by this share to count as better.
pub(super) const LEAST_IMPROVEMENT: f64 = 1e-10;
/// The relative distance within which a packing meets a bound. It covers what a packing can gain from [`TOLERANCE`].
pub(super) const PROOF_TOLERANCE: f64 = 1e-7;
/// The most that [`LEAST_IMPROVEMENT`] and [`PROOF_TOLERANCE`] may hide, as a share of the least value or cost, however
/// large the total is.
pub(super) const HIDDEN_SHARE: f64 = 1e-3;

/// An upper bound on the true value of a long calculation that gave `figure`.
pub fn raised(figure: f64) -> f64 {
    figure * (1.0 + LONG_ROUNDING.copysign(figure))
}

/// A lower bound on the true value of a long calculation that gave `figure`.
pub fn lowered(figure: f64) -> f64 {
    -raised(-figure)
}

/// The sum of finite `terms` by Neumaier's method, which loses no small term beside a large one.
pub fn exact_sum(terms: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, lost) = terms.into_iter().fold((0.0_f64, 0.0), |(sum, lost), term| {
        let next = sum + term;
        (next, lost + if sum.abs() >= term.abs() { (sum - next) + term } else { (term - next) + sum })
    });
    sum + lost
}

/// The unit in which a program's values go to HiGHS, whose tolerances are absolute.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    pub unit: f64,
}

impl Scale {
    /// The greatest scaled value. HiGHS is reliable up to this size.
    const LARGEST_VALUE: f64 = 1e6;
    /// The absolute gap at which HiGHS calls a solution optimal.
    const GAP_TOLERANCE: f64 = 1e-6;
    /// The amount by which HiGHS may misprice each column.
    const PRICE_TOLERANCE: f64 = 1e-7;
    /// The limit to which a row with fractional coefficients is scaled. HiGHS lets a row pass its limit by 1e-6, which
    /// is then a tenth of [`TOLERANCE`].
    pub const ROW_LIMIT: f64 = 1e4;
    /// HiGHS takes a much smaller coefficient for 0.
    pub const LEAST_COEFFICIENT: f64 = 1e-6;

    /// The scale for values up to `largest` in size. Multiples of `granularity` become whole numbers where those stay
    /// small, which lets HiGHS round its bound.
    pub fn new(largest: f64, granularity: f64) -> Self {
        let unit = if largest == 0.0 { 1.0 } else { granularity.max(largest / Self::LARGEST_VALUE) };
        Self { unit }
    }

    /// An upper bound on the true maximum of a program with this number of `columns`, for which HiGHS gave the bound
    /// `scaled`.
    pub fn upper_bound(self, scaled: f64, columns: usize) -> f64 {
        (raised(scaled) + Self::GAP_TOLERANCE + Self::PRICE_TOLERANCE * columns as f64) * self.unit
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sum_keeps_its_small_terms() {
        assert_eq!(exact_sum([1e16, 1.0, 1.0, -1e16]), 2.0);
    }
}
