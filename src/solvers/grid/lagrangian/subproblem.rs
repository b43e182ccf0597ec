//! The Lagrangian subproblem, which is left once overlap is priced: for each item, take the best candidates that its
//! counts allow, and at most one in each tile.

use super::kernels::clamp;
use crate::{
    model::precision::{LONG_ROUNDING, raised},
    solvers::grid::{
        graph::{Candidate, Grid},
        parameters::relaxation::MARKUPS,
    },
};

/// The open candidates at one set of prices.
pub struct Subproblem<'a> {
    grid: &'a Grid<'a>,
    /// For each item, its tiling.
    tilings: Vec<Tiling>,
    /// For each item, its open candidates.
    terms: Vec<Vec<Term>>,
    /// The sum of all multipliers.
    multiplier_sum: f64,
}

/// One open candidate.
#[derive(Clone)]
struct Term {
    index: usize,
    tile: usize,
    value: f64,
    price: f64,
}

impl<'a> Subproblem<'a> {
    /// `priced` has the index and the price of each candidate that may be chosen.
    pub fn new(grid: &'a Grid<'a>, priced: impl Iterator<Item = (usize, f64)>, multiplier_sum: f64) -> Self {
        let tilings: Vec<Tiling> = (0..grid.items()).map(|item| Tiling::new(grid, item)).collect();
        let mut terms = vec![Vec::new(); grid.items()];
        for (index, price) in priced {
            let candidate = grid.candidate(index);
            let tile = tilings[candidate.item].tile_of(candidate);
            terms[candidate.item].push(Term { index, tile, value: grid.value(candidate), price });
        }
        Self { grid, tilings, terms, multiplier_sum }
    }

    /// The lowest bound over all markups, and each candidate's [loss](crate::solvers::grid::graph::Prices::losses) at
    /// that markup.
    pub fn solve(&self) -> (f64, Vec<f32>) {
        let bounds = MARKUPS.map(|markup| (self.bound_at(markup), markup));
        let lowest = bounds.iter().fold(&bounds[0], |best, next| if next.0.0 < best.0.0 { next } else { best });
        let ((bound, thresholds), markup) = lowest;
        let mut losses = vec![0.0; self.grid.len()];
        for (item, threshold) in thresholds.iter().enumerate() {
            let best = self.best_of_tiles(item, *markup);
            for Term { index, tile, value, price } in &self.terms[item] {
                // The candidate would displace the best of its tile, or else the worst that is taken.
                let loss = best[*tile].max(*threshold) - (value - markup * price);
                losses[*index] = loss.clamp(0.0, f32::MAX.into()) as f32;
            }
        }
        (*bound, losses)
    }

    /// The bound with every multiplier times `markup`, and each item's threshold.
    fn bound_at(&self, markup: f64) -> (f64, Vec<f64>) {
        let mut bound = self.grid.fixed_value + markup * self.multiplier_sum;
        let mut thresholds = Vec::new();
        for item in 0..self.grid.items() {
            let mut reduced = self.best_of_tiles(item, markup);
            reduced.retain(|value| value.is_finite());
            let (best, threshold) = best_selection(&mut reduced, self.grid.least[item], self.grid.most[item]);
            bound += best;
            thresholds.push(threshold);
        }
        (raised(bound) + LONG_ROUNDING * self.multiplier_sum, thresholds)
    }

    /// For each tile, the highest reduced value of a candidate of `item`.
    fn best_of_tiles(&self, item: usize, markup: f64) -> Vec<f64> {
        let mut best = vec![f64::NEG_INFINITY; self.tilings[item].len()];
        self.terms[item]
            .iter()
            .for_each(|term| best[term.tile] = best[term.tile].max(term.value - markup * term.price));
        best
    }
}

/// Cuts the grid into boxes of nodes, each so small that it holds at most one of an item. Prices that are a little too
/// low then add to the bound once for each tile, and not once for each node.
struct Tiling {
    /// The columns and rows of one tile.
    size: (i32, i32),
    /// The number of tiles across the columns and across the rows.
    counts: (usize, usize),
}

impl Tiling {
    fn new(grid: &Grid, item: usize) -> Self {
        let corner = Candidate { item, column: 0, row: 0 };
        let [mut columns, mut rows, _] = grid.steps_within(grid.problem.spacing(item, item) / std::f64::consts::SQRT_2);
        while columns + rows > 0 && !grid.conflict(corner, corner.shifted(columns, rows)) {
            columns = (columns - 1).max(0);
            rows = (rows - 1).max(0);
        }
        let along = |nodes: i32, span: i32| ((nodes + span) / (span + 1)) as usize;
        Self { size: (columns + 1, rows + 1), counts: (along(grid.columns, columns), along(grid.rows, rows)) }
    }

    fn len(&self) -> usize {
        self.counts.0 * self.counts.1
    }

    fn tile_of(&self, candidate: Candidate) -> usize {
        (candidate.row / self.size.1) as usize * self.counts.0 + (candidate.column / self.size.0) as usize
    }
}

/// The optimum for one item, given the best reduced value of each tile, and the threshold: the reduced value that a
/// candidate needs to be taken. Reorders `reduced`.
fn best_selection(reduced: &mut [f64], least: usize, most: usize) -> (f64, f64) {
    let positive = reduced.iter().filter(|&&value| value > 0.0).count();
    let taken = positive.clamp(least, most).min(reduced.len());
    let threshold = if taken == positive || taken == 0 {
        0.0
    } else {
        *reduced.select_nth_unstable_by(taken - 1, |first, second| second.total_cmp(first)).1
    };
    let above: f64 = reduced.iter().map(|value| (value - threshold).max(0.0)).sum();
    (above + threshold * taken as f64, threshold)
}

/// Projects an item's shares onto its counts. Returns the shift that brings the sum of the clamped `moved - shift`
/// between `least` and `most`, or 0 if the sum lies there already. Newton's method from the last iteration's `guess`
/// nearly always converges at once.
pub fn count_shift(moved: &[f32], ceilings: &[f32], least: f32, most: f32, guess: f32) -> f32 {
    const MOST_STEPS: usize = 12;
    const CLOSE_ENOUGH: f32 = 1e-4;
    let mut low = f32::NEG_INFINITY;
    let mut high = f32::INFINITY;
    let mut shift = guess;
    let mut stride = guess.abs().max(1e-3);
    for _ in 0..MOST_STEPS {
        let (sum, slope) = clamped_sum(moved, ceilings, shift);
        let wanted = if shift > 0.0 {
            most
        } else if shift < 0.0 {
            least
        } else {
            sum.clamp(least, most)
        };
        let excess = sum - wanted;
        if excess.abs() <= CLOSE_ENOUGH * wanted {
            break;
        }
        *(if excess > 0.0 { &mut low } else { &mut high }) = shift;
        stride *= 2.0;
        let mut next = shift + if slope > 0.0 { excess / slope } else { stride.copysign(excess) };
        if next * shift < 0.0 && low < 0.0 && high > 0.0 {
            next = 0.0;
        } else if next <= low || next >= high {
            next = low.max(shift - stride).midpoint(high.min(shift + stride));
        }
        shift = next;
    }
    shift
}

/// The sum of the clamped values, and how many of them lie strictly within their bounds.
fn clamped_sum(moved: &[f32], ceilings: &[f32], shift: f32) -> (f32, f32) {
    const LANES: usize = 16;
    let mut sums = [0.0; LANES];
    let mut slopes = [0.0; LANES];
    for (moved, ceilings) in moved.as_chunks::<LANES>().0.iter().zip(ceilings.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            let share = clamp(moved[lane] - shift, ceilings[lane]);
            sums[lane] += share;
            slopes[lane] += f32::from((share > 0.0) & (share < ceilings[lane]));
        }
    }
    (sums.iter().sum(), slopes.iter().sum())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_selection_respects_both_counts() {
        let values = [3.0, -1.0, 2.0, -4.0, 1.0];
        assert_eq!(best_selection(&mut values.clone(), 0, usize::MAX), (6.0, 0.0));
        assert_eq!(best_selection(&mut values.clone(), 0, 2), (5.0, 2.0));
        assert_eq!(best_selection(&mut values.clone(), 4, 5), (5.0, -1.0));
    }
}
