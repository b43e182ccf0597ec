//! Compares objectives and bounds, allowing for rounding.

use super::{
    Objective, Problem,
    precision::{HIDDEN_SHARE, LEAST_IMPROVEMENT, OBJECTIVE_ROUNDING, PROOF_TOLERANCE, SHORT_ROUNDING, lowered},
};

/// How finely the objectives of one problem are told apart.
#[derive(Clone, Copy, Debug)]
pub struct Resolution {
    objective: Objective,
    /// A number of which every packing's objective is a multiple, if one is known.
    granularity: Option<f64>,
    /// The least positive amount that one more item, container or other cost adds to the objective. It is infinite for a size.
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
            Objective::MinCost => problem.unit_costs().collect(),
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

    /// `bound`, tightened to the nearest objective that a packing can have.
    pub fn rounded(&self, bound: f64) -> f64 {
        match self.granularity {
            Some(unit) if self.objective.maximizes() => (bound / unit * (1.0 + OBJECTIVE_ROUNDING)).floor() * unit,
            Some(unit) => (bound / unit * (1.0 - OBJECTIVE_ROUNDING)).ceil() * unit,
            None if self.objective.maximizes() && bound < lowered(self.least_step) => bound.min(0.0),
            None => bound,
        }
    }

    /// The greatest difference from `objective` that is ignored: this `share` of the objective, but less than one item
    /// adds, and no less than rounding.
    fn allowance(&self, objective: f64, share: f64) -> f64 {
        let hidden = (HIDDEN_SHARE * self.least_step).min(self.granularity.map_or(f64::INFINITY, |unit| unit / 2.0));
        (share * objective).min(hidden).max(OBJECTIVE_ROUNDING * objective)
    }
}

fn positive(numbers: &[f64]) -> impl Iterator<Item = f64> + '_ {
    numbers.iter().copied().filter(|&number| number > 0.0)
}

/// The greatest number that divides all positive `numbers`. None if they are not whole and it would be tiny beside the
/// largest.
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
}
