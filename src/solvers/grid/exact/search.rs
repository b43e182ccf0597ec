//! Hands a grid to HiGHS, and relays its packings and bounds to the incumbent.

use super::{columns::Columns, formulation::rows, objective::Objective};
use crate::{
    engine::{Bound, Incumbent, Meter, Obstacle, Scope, Search, Source, Turn},
    milp::{Column, Event, Highs, Program, Verdict},
    model::{Formulation, Packing, check::check},
    solvers::grid::{
        graph::{Candidate, Grid, SharedPrices},
        parameters::exact::WAITING_STEPS,
    },
};

/// Number of solves that is enough to reach the last digits of any objective. See [`Objective::refine`].
const MOST_SOLVES: usize = 4;
/// A bound from a search still under way is raised by this share, to cover the tolerances of its linear programs.
const UNFINISHED_GUARD: f64 = 1e-6;

/// The exact search. It waits for the prices to settle, then runs HiGHS to the end in one turn.
pub struct Exact<'a> {
    /// The grid on which bounds are proven.
    pub lenient: &'a Grid<'a>,
    /// The grid to fall back on if the optimum on the lenient grid fails the check.
    pub strict: &'a Grid<'a>,
    pub incumbent: &'a Incumbent<'a>,
    pub prices: &'a SharedPrices,
    pub highs: &'a Highs,
    pub formulation: Formulation,
    /// The size limit of the program.
    pub most_coefficients: usize,
    /// Whether a failure of this search fails the whole request.
    pub is_essential: bool,
    pub seed: u64,
}

/// What a solve is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// Packings, and bounds or a proof of infeasibility. Only a lenient grid can give a proof.
    Prove,
    PackOnly,
}

/// One grid as an integer program.
struct Model<'a> {
    columns: Columns<'a>,
    objective: Objective,
    program: Program,
    /// The best packing's objective, if the program does not contain that packing. The program may then omit any
    /// packing that is no better, so no bound below this objective is proven.
    left_out: Option<f64>,
}

impl Search for Exact<'_> {
    fn take_turn(&mut self, meter: &mut Meter) -> Turn {
        if !self.prices.is_settled() {
            return Turn::After(WAITING_STEPS);
        }
        let solved = self.solve(self.lenient, Purpose::Prove, meter).and_then(|optimum| {
            match optimum.map(|optimum| check(self.strict.problem, None, optimum)) {
                Some(Err(_)) => self.solve(self.strict, Purpose::PackOnly, meter),
                _ => Ok(None),
            }
        });
        match solved {
            Err(reason) if self.is_essential => self.incumbent.fail(reason),
            Err(reason) => tracing::debug!(reason, "going on without HiGHS"),
            Ok(_) => {}
        }
        Turn::Finished
    }
}

impl<'a> Exact<'a> {
    /// Offers the solutions on `grid`, and announces its bounds if the purpose is to prove. Returns the optimum, unless
    /// HiGHS found none or the budget has ended.
    fn solve(&self, grid: &'a Grid<'a>, purpose: Purpose, meter: &mut Meter) -> Result<Option<Packing>, String> {
        let Some(Model { columns, mut objective, mut program, left_out }) = self.model(grid, meter)? else {
            return Ok(None);
        };
        let scope = Scope::OnGrid(grid.lattice);
        let source = Source::BranchAndBound;
        let proves = purpose == Purpose::Prove;
        let packing = |values: &[f64]| {
            let chosen = columns.candidates.iter().zip(values).filter(|&(_, &value)| value > 0.5);
            grid.packing(chosen.map(|(&candidate, _)| candidate))
        };
        let tighten = |bound: f64| {
            if proves {
                self.incumbent.tighten(scope, Bound { value: bound.max(left_out.unwrap_or(0.0)), source });
            }
        };
        // The lenient grid has sets of candidates that miss a rule by a few tolerances, and HiGHS has tolerances too.
        let offer = |packing: Packing| _ = self.incumbent.try_offer(packing);
        let mut optimum = None;
        for _ in 0..MOST_SOLVES {
            let columns = program.columns.len();
            let rows = program.rows.len();
            let coefficients = program.rows.coefficients();
            tracing::debug!(columns, rows, coefficients, "starting HiGHS");
            let finish = self.highs.solve(&program, meter, |event| match event {
                Event::Solution(values) => offer(packing(&values)),
                Event::Progress { bound, .. } if bound.is_finite() => {
                    tighten(objective.bound(bound + UNFINISHED_GUARD * bound.abs()));
                }
                _ => {}
            });
            let finish = finish.map_err(|failure| failure.to_string())?;
            match finish.verdict {
                Verdict::Optimal => {
                    offer(optimum.insert(packing(&finish.values)).clone());
                    tighten(objective.bound(finish.bound));
                }
                Verdict::Infeasible if left_out.is_some() => tighten(0.0),
                Verdict::Infeasible if proves => {
                    let reason = "no packing on the grid holds all required items".into();
                    self.incumbent.prove_infeasible(scope, Obstacle { reason, source });
                }
                Verdict::Infeasible | Verdict::Interrupted => {}
            }
            if !meter.look() {
                return Ok(None);
            }
            if finish.verdict != Verdict::Optimal || !objective.has_values() {
                break;
            }
            objective.refine(&mut program, finish.bound, &finish.values);
        }
        Ok(optimum)
    }

    /// The program for the packings on `grid` that could beat the best. None if the budget ends first, and an error if
    /// the program is too large.
    fn model(&self, grid: &'a Grid<'a>, meter: &mut Meter) -> Result<Option<Model<'a>>, String> {
        let best = self.incumbent.best();
        let prices = self.prices.latest();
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
            return if meter.is_running() { Err(too_large) } else { Ok(None) };
        };
        let values = columns.iter().map(|(_, candidate)| grid.value(candidate)).collect();
        let objective = Objective::new(grid.fixed_value, values, self.incumbent.granularity());
        let left_out = floor.filter(|_| start.is_none());
        let program = Program {
            columns: objective.scaled().map(|value| Column { value, most: 1.0 }).collect(),
            rows,
            integral: true,
            skip_heuristics: prices.is_some() && start.is_some(),
            start: start.map(|chosen| {
                let mut values = vec![0.0; columns.candidates.len()];
                let chosen = chosen.into_iter().filter_map(|candidate| columns.find(candidate));
                chosen.for_each(|column| values[column as usize] = 1.0);
                values
            }),
            seed: self.seed,
        };
        Ok(Some(Model { columns, objective, program, left_out }))
    }
}
