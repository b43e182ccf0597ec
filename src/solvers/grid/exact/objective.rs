//! The objective of the integer program, at the precision that values of any range need.
//!
//! HiGHS cannot see a value of 1 beside one of 1e12. Once a first solve has bounded the total, the values' leading
//! digits move into a row, and the next solve sees the digits below them.

use crate::{
    milp::{Column, Program, Row},
    model::precision::{SHORT_ROUNDING, Scale, exact_sum},
};

/// A value's leading digits, which move into a row, form an integer of at most twice this size. HiGHS holds such
/// integers exactly.
const LEADING_RANGE: f64 = 4_096.0;

/// A packing is worth `offset` plus its columns' `values`.
pub struct Objective {
    offset: f64,
    values: Vec<f64>,
    scale: Scale,
}

impl Objective {
    /// `granularity` is the least amount by which two packings' values can differ, or 0 if that is unknown.
    pub fn new(offset: f64, values: Vec<f64>, granularity: f64) -> Self {
        Self { offset, scale: Scale::new(largest(&values), granularity), values }
    }

    /// The scaled value of each column.
    pub fn scaled(&self) -> impl Iterator<Item = f64> + '_ {
        self.values.iter().map(|value| value / self.scale.unit)
    }

    /// The upper bound on a packing's value that follows from `scaled`, HiGHS's bound on the scaled program.
    pub fn bound(&self, scaled: f64) -> f64 {
        let columns = if self.has_values() { self.scale.upper_bound(scaled, self.values.len()) } else { 0.0 };
        (self.offset + columns) * (1.0 + SHORT_ROUNDING)
    }

    /// Rewrites `program`, which HiGHS bounded by `scaled` at `solution`, so that it has the same optimum but smaller
    /// values.
    ///
    /// Each value is split into a whole number of units and a remainder that is not negative, so no solution has more
    /// than `most_units`. A new column counts the units by which a solution falls short of `most_units`, and the old
    /// columns keep only their remainders.
    pub fn refine(&mut self, program: &mut Program, scaled: f64, solution: &[f64]) {
        // A power of two, so that each value splits without rounding.
        let unit = (largest(&self.values) / LEADING_RANGE).log2().floor().exp2();
        let most_units = (self.scale.upper_bound(scaled, self.values.len()) / unit).floor();
        let units: Vec<f64> = self.values.iter().map(|value| (value / unit).floor()).collect();
        let rests = self.values.iter().zip(&units).map(|(value, units)| value - units * unit);
        *self = Self::new(self.offset + most_units * unit, rests.chain([-unit]).collect(), 0.0);

        let mut start: Vec<f64> = solution.iter().map(|amount| amount.round()).collect();
        start.push(most_units - exact_sum(start.iter().zip(&units).map(|(amount, units)| amount * units)));
        let (members, factors) = (0..).zip(units.into_iter().chain([1.0])).filter(|&(_, units)| units != 0.0).unzip();
        program.rows.push(Row::at_least(members, most_units).weighted(factors));
        program.columns.push(Column { value: 0.0, most: f64::INFINITY });
        program.columns.iter_mut().zip(self.scaled()).for_each(|(column, value)| column.value = value);
        program.start = Some(start);
    }

    /// Whether any column is worth anything.
    pub fn has_values(&self) -> bool {
        largest(&self.values) > 0.0
    }
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.abs().max(largest))
}
