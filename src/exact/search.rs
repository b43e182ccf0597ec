//! Hands a grid to HiGHS, and relays its packings and bounds to the incumbent.

use super::{columns::Columns, formulation::rows};
use crate::{
    grid::{Candidate, Grid, PriceBoard},
    milp::{Column, Engine, Event, Program, Verdict},
    model::Formulation,
    search::{Incumbent, Meter, Scope, Search, Turn},
};

/// How long the others work before this search looks again whether the prices have settled.
const WAITING_STEPS: f64 = 1e7;
/// Values are scaled to whole numbers up to this size, which lets HiGHS round its bound.
const LARGEST_WHOLE_VALUE: f64 = 1e6;
/// Otherwise the largest is scaled to this, far above HiGHS's absolute tolerances.
const LARGEST_VALUE: f64 = 1e4;
/// A bound from a search still under way is raised by this share, to cover the tolerances of its linear programs.
const BOUND_GUARD: f64 = 1e-6;

/// The exact search. It waits for the prices to settle, then runs HiGHS to the end in one turn.
pub struct Exact<'a> {
    pub grid: &'a Grid<'a>,
    pub incumbent: &'a Incumbent<'a>,
    pub prices: &'a PriceBoard,
    pub engine: &'a Engine,
    pub formulation: Formulation,
    pub most_coefficients: usize,
    /// Whether the solve fails when this search does, or can go on without it.
    pub is_essential: bool,
    pub seed: u64,
}

impl Search for Exact<'_> {
    fn take_turn(&mut self, meter: &mut Meter) -> Turn {
        if !self.prices.is_settled() {
            return Turn::After(WAITING_STEPS);
        }
        match self.solve(meter) {
            Err(reason) if self.is_essential => self.incumbent.fail(reason),
            Err(reason) => tracing::debug!(reason, "going on without HiGHS"),
            Ok(()) => {}
        }
        Turn::Finished
    }
}

impl Exact<'_> {
    fn solve(&self, meter: &mut Meter) -> Result<(), String> {
        let grid = self.grid;
        let (best, prices) = (self.incumbent.best(), self.prices.latest());
        let start = best.as_ref().and_then(|best| {
            let chosen: Vec<Candidate> = grid.candidates_in(&best.packing).collect();
            let placed: usize = best.packing.layouts.iter().map(|layout| layout.placements.len()).sum();
            (chosen.len() + grid.problem.containers[0].fixed.len() == placed).then_some(chosen)
        });
        // Reduced-cost fixing: drop each candidate that cannot be part of a better packing.
        let floor = best.map(|best| best.objective);
        let mut kept = vec![true; grid.len()];
        if let (Some(prices), Some(floor)) = (&prices, floor) {
            let better = floor + self.incumbent.granularity();
            kept.iter_mut().enumerate().for_each(|(index, kept)| *kept = prices.could_reach(index, better));
        }
        start.iter().flatten().for_each(|&candidate| kept[grid.index(candidate)] = true);
        let columns = Columns::new(grid, |index| kept[index]);

        let Some(rows) = rows(&columns, self.formulation, prices.as_deref(), self.most_coefficients, meter) else {
            let too_large = format!(
                "the model is past the limit of {} coefficients: use a coarser grid step, or BACKEND_LAGRANGIAN",
                self.most_coefficients
            );
            return if meter.is_running() { Err(too_large) } else { Ok(()) };
        };
        let unit = self.value_unit(&columns);
        let program = Program {
            columns: columns
                .iter()
                .map(|(_, candidate)| Column { value: grid.value(candidate) / unit, most: 1.0 })
                .collect(),
            rows,
            integral: true,
            skip_heuristics: prices.is_some() && start.is_some(),
            start: start.map(|chosen| {
                let mut values = vec![0.0; columns.candidates.len()];
                chosen
                    .into_iter()
                    .filter_map(|candidate| columns.find(candidate))
                    .for_each(|column| values[column as usize] = 1.0);
                values
            }),
            seed: self.seed,
        };
        tracing::debug!(
            columns = program.columns.len(),
            rows = program.rows.len(),
            coefficients = program.coefficients(),
            "starting HiGHS"
        );
        self.relay(&program, &columns, unit, floor, meter)
    }

    /// Runs `program`, whose values are in `unit`s and which leaves out only packings no better than `floor`.
    fn relay(
        &self,
        program: &Program,
        columns: &Columns,
        unit: f64,
        floor: Option<f64>,
        meter: &mut Meter,
    ) -> Result<(), String> {
        let offer = |values: &[f64]| {
            let chosen = columns.candidates.iter().zip(values).filter(|&(_, &value)| value > 0.5);
            self.incumbent.offer(self.grid.packing(chosen.map(|(&candidate, _)| candidate)));
        };
        let tighten = |bound: f64| {
            self.incumbent.tighten(Scope::OnGrid, (self.grid.fixed_value + bound * unit).max(floor.unwrap_or(0.0)));
        };
        let finish = self.engine.solve(program, meter, |event| match event {
            Event::Solution(values) => offer(&values),
            Event::Progress { bound, .. } if bound.is_finite() => tighten(bound * (1.0 + BOUND_GUARD)),
            _ => {}
        });
        let finish = finish.map_err(|failure| failure.to_string())?;
        match finish.verdict {
            Verdict::Optimal => {
                offer(&finish.values);
                tighten(finish.bound);
            }
            Verdict::Infeasible if floor.is_some() => tighten(f64::NEG_INFINITY),
            Verdict::Infeasible => {
                self.incumbent
                    .prove_infeasible(Scope::OnGrid, "no packing on the grid holds all required items".into());
            }
            Verdict::Interrupted => {}
        }
        Ok(())
    }

    fn value_unit(&self, columns: &Columns) -> f64 {
        let largest = columns.iter().map(|(_, candidate)| self.grid.value(candidate)).fold(0.0, f64::max);
        match self.incumbent.granularity() {
            _ if largest == 0.0 => 1.0,
            granularity if largest <= LARGEST_WHOLE_VALUE * granularity => granularity,
            _ => largest / LARGEST_VALUE,
        }
    }
}
