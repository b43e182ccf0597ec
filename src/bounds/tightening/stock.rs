//! Bounds the value or the cost of a packing in containers of given sizes.

use std::collections::VecDeque;

use super::prover::Prover;
use crate::{
    bounds::{
        Assignment, Cover, Measure, Measures, Shortages, Verdict, cost_cap,
        geometry::Method,
        overheads::Overheads,
        parameters::{COST_CAP_FALL, COVER_STEPS, IDLE_STEPS, MOST_MIXES},
    },
    engine::{Incumbent, Meter, Obstacle, Scope, Search, Turn},
    model::Problem,
};

/// The search that solves the assignment's program, refutes combinations that the solution uses, and solves again.
pub struct StockBounding<'a> {
    problem: &'a Problem,
    prover: Prover<'a>,
    incumbent: &'a Incumbent<'a>,
    measures: Measures<'a>,
    overheads: Overheads,
    assignment: Option<Assignment<'a>>,
    /// The latest measures that the assignment's prices gave, newest first.
    mixes: VecDeque<Measure>,
    next: Step,
    /// The value to which costs are cut in the programs.
    cap: f64,
    /// The cost bound from the latest mix. The covering program is solved again when a mix raises this bound.
    last_mix_bound: f64,
}

#[derive(Clone, Copy)]
enum Step {
    Solve,
    Refute,
    Wait,
}

impl<'a> StockBounding<'a> {
    pub fn new(
        problem: &'a Problem,
        measures: Measures<'a>,
        prover: Prover<'a>,
        incumbent: &'a Incumbent<'a>,
        meter: &mut Meter,
    ) -> Self {
        let has_assignment = measures.tightening_methods().contains(&Method::Assignment);
        let assignment = if has_assignment { Assignment::new(problem, &measures, meter) } else { None };
        let mixes = VecDeque::new();
        Self {
            problem,
            prover,
            incumbent,
            overheads: Overheads::of(problem, &measures),
            measures,
            assignment,
            mixes,
            next: Step::Solve,
            cap: f64::INFINITY,
            last_mix_bound: 0.0,
        }
    }

    /// Solves the assignment and announces what it proves. Returns the next step, or None if the assignment is of no
    /// more use.
    fn solve(&mut self, meter: &mut Meter) -> Option<Step> {
        let problem = self.problem;
        let assignment = self.assignment.as_mut()?;
        let round = assignment.solve(self.prover.highs, self.cap, meter)?;
        let mix = round.mix;
        if mix.demand > mix.stock_capacity(problem) {
            let reason = "the required items do not fit together in the stock";
            let reason = Shortages::of(problem).map_or(reason.into(), |shortages| shortages.explained(reason, &mix));
            self.incumbent.prove_infeasible(Scope::Anywhere, Obstacle { reason, source: mix.source });
        } else if problem.objective.maximizes() {
            let bound = mix.most_value(problem, &self.measures.best_values(), assignment.most());
            self.prover.announce(self.incumbent, bound);
        } else {
            let bound = mix.least_cost(problem);
            self.prover.announce(self.incumbent, self.overheads.added_to(bound));
            self.mixes.push_front(mix);
            self.mixes.truncate(MOST_MIXES);
            let has_risen = bound.value > self.last_mix_bound;
            self.last_mix_bound = bound.value;
            if has_risen {
                self.cover(meter);
            }
        }
        Some(if round.is_cut_off { Step::Solve } else { Step::Refute })
    }

    fn refute(&mut self, meter: &mut Meter) -> Option<Step> {
        match self.assignment.as_mut()?.refute(meter) {
            Some(Verdict::Refuted) => Some(Step::Solve),
            Some(Verdict::Unrefutable) => None,
            None => Some(Step::Refute),
        }
    }

    /// Solves the covering program over all measures, and announces its bound.
    fn cover(&self, meter: &mut Meter) {
        let measures: Vec<&Measure> = self.measures.all().chain(&self.mixes).collect();
        let cover = Cover::new(self.problem, &measures, self.cap);
        let highs = self.prover.highs;
        let finish = meter.within(COVER_STEPS, |budget| highs.optimum_for_a_bound(&cover.program, &mut budget.meter()));
        if let Some(finish) = finish {
            self.prover.announce(self.incumbent, self.overheads.added_to(cover.bound(&finish)));
        }
    }
}

impl Search for StockBounding<'_> {
    fn take_turn(&mut self, meter: &mut Meter) -> Turn {
        let maximizes = self.problem.objective.maximizes();
        let cap = cost_cap(self.problem, self.incumbent);
        if !maximizes && COST_CAP_FALL * cap < self.cap {
            self.cap = cap;
            self.next = Step::Solve;
            self.cover(meter);
            return Turn::Again(1.0);
        }
        let next = match self.next {
            Step::Solve => self.solve(meter),
            Step::Refute => self.refute(meter),
            Step::Wait if maximizes => return Turn::Finished,
            Step::Wait => return Turn::After(IDLE_STEPS),
        };
        self.next = next.unwrap_or(Step::Wait);
        Turn::Again(1.0)
    }
}
