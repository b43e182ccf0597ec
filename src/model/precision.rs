//! The policy for tolerance, scaling and rounding. Every figure that a rule or a proof rests on is set here.
//!
//! The check allows [`TOLERANCE`]. A search uses less, so that what it builds passes. A bound allows at least as much,
//! and rounds away from the packings, so that it covers all that the check accepts.

use super::{Container, Item, Objective, Problem, Shape};

/// A rule holds when it is met to within this share of the container's longest side, or of its weight limit.
pub const TOLERANCE: f64 = 1e-9;
/// For the tolerance, a shape counts as no longer than this many times its breadth. Otherwise a strip that is long enough
/// would hold what is too wide for it.
const GREATEST_TOLERATED_ASPECT: f64 = 1e4;
/// A lying item touches what it is within so many tolerances of.
pub const CONTACT_TOLERANCES: f64 = 1_000.0;
/// A contact pushes from one side if it leans more than this from upright, in radians.
pub const LEAST_LEAN: f64 = 1e-3;
/// An item bears another if it reaches under this share of that one's length.
pub const LEAST_BORNE: f64 = 0.75;
/// The share of the tolerance that a free search may use; the rest is left to rounding.
pub const SEARCH_SHARE: f64 = 0.4;
/// The tolerances by which a proof on a grid lets two nodes be too close. The check allows one for their distance,
/// and lets each centre miss its node by one along each axis: at most 1 + 2√3 in all.
pub const GRID_PROOF_TOLERANCES: f64 = 4.5;
/// The tolerances by which a proof off the grid lets each rule be missed. The check allows one, and the rest covers
/// the rounding of coordinates.
pub const FREE_PROOF_TOLERANCES: f64 = 1.5;
/// Two centres may each miss a pattern by the tolerance.
pub const PATTERN_TOLERANCES: f64 = 2.0;
/// The tolerances by which a proof about a pattern lets a node cross a wall: that, twice where a fixed item sets the
/// lattice, and the wall's own and the fixed item's.
pub const PATTERN_PROOF_TOLERANCES: f64 = 6.5;

/// A container's side is at most this many times an item's diameter, or the tolerance would swallow the item.
pub const GREATEST_SIZE_RATIO: f64 = 1e7;
/// A container lies at most this many of its sides from (0, 0), or rounding would exceed the tolerance.
pub const GREATEST_OFFSET_RATIO: f64 = 1e5;

/// Covers, as a share of the result, the rounding of a few operations or of one [`exact_sum`].
pub const SHORT_ROUNDING: f64 = 8.0 * f64::EPSILON;
/// Covers the rounding of a long formula or of a plain sum, likewise.
pub const LONG_ROUNDING: f64 = 1e-10;

/// Two objectives that differ by less than this share may differ by rounding alone.
const OBJECTIVE_ROUNDING: f64 = 4.0 * SHORT_ROUNDING;
/// A packing must be better by this share to count as better.
const LEAST_IMPROVEMENT: f64 = 1e-10;
/// A packing within this share of a bound meets it. It covers the tolerance of the rules themselves.
const PROOF_TOLERANCE: f64 = 1e-7;
/// Neither may hide more than this share of the least value or cost, however large the total.
const HIDDEN_SHARE: f64 = 1e-3;

impl Shape {
    /// The length that the tolerance is a share of: the longest side, unless the shape is very slender.
    pub fn tolerated_length(&self) -> f64 {
        let longest = self.longest_side();
        let bounds = self.bounds();
        let in_the_plane = self.area() / bounds.longer_side().max(f64::MIN_POSITIVE);
        let breadth = self.length().map_or(in_the_plane, |length| length.min(in_the_plane));
        longest.min((GREATEST_TOLERATED_ASPECT * breadth).max(self.remoteness() / GREATEST_OFFSET_RATIO))
    }

    /// Its greatest coordinate in the plane, which the rounding of positions grows with.
    fn remoteness(&self) -> f64 {
        let bounds = self.bounds();
        [bounds.low.x, bounds.low.y, bounds.high.x, bounds.high.y].into_iter().map(f64::abs).fold(0.0, f64::max)
    }
}

impl Container {
    /// Whether `item` and its margins are no wider than the container at this `shape`. The tolerance here is a share of
    /// the width itself, so that no length makes up for a lack of width.
    pub fn is_wide_enough(&self, shape: &Shape, item: &Item) -> bool {
        let width = match *shape.section() {
            Shape::Rectangle { width, height, .. } => width.min(height),
            _ => shape.bounds().width().min(shape.bounds().height()) + SHORT_ROUNDING * shape.remoteness(),
        };
        let width = shape.length().map_or(width, |length| length.min(width));
        2.0 * (item.radius + self.margin) <= width * (1.0 + 2.0 * TOLERANCE)
    }
}

/// No less than the true value of a long calculation that gave `figure`.
pub fn raised(figure: f64) -> f64 {
    figure * (1.0 + LONG_ROUNDING.copysign(figure))
}

/// No more than the true value of a long calculation that gave `figure`.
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

/// How finely the objectives of one problem are told apart.
#[derive(Clone, Copy, Debug)]
pub struct Resolution {
    objective: Objective,
    /// Every packing's objective is a multiple of this.
    granularity: Option<f64>,
    /// The least that one more item or container adds, if it adds anything; infinite for a size.
    least_step: f64,
}

impl Resolution {
    pub fn of(problem: &Problem) -> Self {
        let mut factors = vec![1.0];
        let amounts: Vec<f64> = match problem.objective {
            Objective::MaxValue => {
                factors.extend(problem.containers.iter().flat_map(|container| &container.zone_factors));
                problem.items.iter().filter(|item| item.max_count > 0).map(|item| item.value).collect()
            }
            Objective::MinCost => problem.containers.iter().map(|container| container.cost).collect(),
            _ => Vec::new(),
        };
        let least = |numbers: &[f64]| positive(numbers).fold(f64::INFINITY, f64::min);
        Self {
            objective: problem.objective,
            granularity: common_divisor(&amounts).zip(common_divisor(&factors)).map(|(first, second)| first * second),
            least_step: least(&amounts) * least(&factors),
        }
    }

    /// The least by which one packing's objective can differ from another's; 0 where that is unknown.
    pub fn granularity(&self) -> f64 {
        self.granularity.unwrap_or(0.0)
    }

    /// Whether `objective` is better than `other`, a packing's objective or a bound, by more than rounding.
    pub fn beats(&self, objective: f64, other: f64) -> bool {
        self.objective.advantage(objective, other) > self.allowance(objective, LEAST_IMPROVEMENT)
    }

    /// Whether `bound` proves a packing with this objective optimal.
    pub fn meets(&self, objective: f64, bound: f64) -> bool {
        let allowance = self.allowance(objective, PROOF_TOLERANCE);
        // In a total so large that rounding could hide a whole item, nothing can be proven.
        self.objective.advantage(bound, objective) <= allowance && allowance < self.least_step / 2.0
    }

    /// The nearest objective that a packing can have without passing `bound`.
    pub fn rounded(&self, bound: f64) -> f64 {
        match self.granularity {
            Some(unit) if self.objective.maximizes() => (bound / unit * (1.0 + OBJECTIVE_ROUNDING)).floor() * unit,
            Some(unit) => (bound / unit * (1.0 - OBJECTIVE_ROUNDING)).ceil() * unit,
            None if self.objective.maximizes() && bound < lowered(self.least_step) => bound.min(0.0),
            None => bound,
        }
    }

    fn allowance(&self, objective: f64, share: f64) -> f64 {
        let hidden = (HIDDEN_SHARE * self.least_step).min(self.granularity.map_or(f64::INFINITY, |unit| unit / 2.0));
        (share * objective).min(hidden).max(OBJECTIVE_ROUNDING * objective)
    }
}

/// The unit in which a program's values go to HiGHS, whose tolerances are absolute.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    pub unit: f64,
}

impl Scale {
    /// The largest value comes to about this. HiGHS is reliable up to here.
    const LARGEST_VALUE: f64 = 1e6;
    /// HiGHS closes its gap to the first, and may misprice each column by the second.
    const GAP_TOLERANCE: f64 = 1e-6;
    const PRICE_TOLERANCE: f64 = 1e-7;
    /// A row with a real limit is scaled to this one. HiGHS lets a row pass its limit by 1e-6, which is then a tenth
    /// of [`TOLERANCE`].
    pub const ROW_LIMIT: f64 = 1e4;
    /// HiGHS takes a much smaller coefficient for 0.
    pub const LEAST_COEFFICIENT: f64 = 1e-6;

    /// For values up to `largest` in size. Multiples of `granularity` become whole numbers where those stay small,
    /// which lets HiGHS round its bound.
    pub fn new(largest: f64, granularity: f64) -> Self {
        let unit = if largest == 0.0 { 1.0 } else { granularity.max(largest / Self::LARGEST_VALUE) };
        Self { unit }
    }

    /// No less than the true maximum of a program with so many columns, for which HiGHS gave the bound `scaled`.
    pub fn upper_bound(self, scaled: f64, columns: usize) -> f64 {
        (raised(scaled) + Self::GAP_TOLERANCE + Self::PRICE_TOLERANCE * columns as f64) * self.unit
    }
}

fn positive(numbers: &[f64]) -> impl Iterator<Item = f64> + '_ {
    numbers.iter().copied().filter(|&number| number > 0.0)
}

/// The greatest number that divides all positive `numbers`. Unless they are whole, it is not tiny beside the largest.
fn common_divisor(numbers: &[f64]) -> Option<f64> {
    const FINEST_SHARE: f64 = 1e-6;
    const LARGEST_EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    let largest = positive(numbers).reduce(f64::max)?;
    if largest < LARGEST_EXACT && positive(numbers).all(|number| number.fract() == 0.0) {
        return positive(numbers).reduce(|mut divisor, mut rest| {
            while rest > 0.0 {
                (divisor, rest) = (rest, divisor % rest);
            }
            divisor
        });
    }
    let remainder = |number: f64, divisor: f64| (number - divisor * (number / divisor).round()).abs();
    let mut divisor = largest;
    for mut rest in positive(numbers) {
        while rest > FINEST_SHARE * largest {
            (divisor, rest) = (rest, remainder(divisor, rest));
        }
        // Euclid's steps magnify rounding errors, so take the divisor afresh from a given number.
        divisor = largest / (largest / divisor).round();
    }
    positive(numbers).all(|number| remainder(number, divisor) <= SHORT_ROUNDING * number).then_some(divisor)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Item;

    fn of_values(values: &[f64]) -> Resolution {
        let mut problem = Problem::of_discs(4.0, 2.0, 1.0);
        problem.items = values.iter().map(|&value| Item { value, ..problem.items[0].clone() }).collect();
        Resolution::of(&problem)
    }

    #[test]
    fn common_divisor_sees_through_decimal_rounding() {
        assert!((common_divisor(&[0.49, 4.0, 16.0, 0.0]).unwrap() - 0.01).abs() < 1e-15);
        assert_eq!(common_divisor(&[6e12, 4.0]), Some(4.0));
    }

    #[test]
    fn incommensurable_or_tiny_numbers_have_no_common_divisor() {
        assert_eq!(common_divisor(&[1.0, std::f64::consts::PI]), None);
        assert_eq!(common_divisor(&[1.0, 1e-14]), None);
    }

    #[test]
    fn one_small_item_counts_beside_a_huge_one() {
        let resolution = of_values(&[1e11, 0.1]);
        assert!(resolution.beats(1e11 + 0.1, 1e11));
        assert!(!resolution.meets(1e11, 1e11 + 0.1));
        assert!(resolution.meets(1e11 + 0.1, (1e11_f64 + 0.1).next_up()));
    }

    #[test]
    fn nothing_is_proven_where_rounding_could_hide_an_item() {
        assert!(!of_values(&[1e20, 1.0]).meets(1e20, 1e20));
    }

    #[test]
    fn a_bound_below_the_least_value_is_zero() {
        let resolution = of_values(&[1.0, std::f64::consts::PI]);
        assert_eq!([1e-22, 0.9, 1.0].map(|bound| resolution.rounded(bound)), [0.0, 0.0, 1.0]);
    }

    #[test]
    fn a_sum_keeps_its_small_terms() {
        assert_eq!(exact_sum([1e16, 1.0, 1.0, -1e16]), 2.0);
    }
}
