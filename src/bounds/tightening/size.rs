//! Bounds the size of an open container by trials: each size that a method refutes raises the staircase.

use super::prover::Prover;
use crate::{
    bounds::{
        Assignment, ByAssignment, ByCells, ByPositions, Finding, Measures, Refuter, Sizer, Stage, Staircase,
        geometry::Method,
        parameters::{
            BISECTION_GAP, BISECTION_GAP_TWO_SIDES, CEILING_MARGIN, CLOSEST_TRIAL, EASY_TRIAL_FACTOR, FIRST_GAP_LEFT,
            FIRST_OVERSHOOT, IDLE_STEPS, LEAST_EASY_STEPS, LEAST_GAP_LEFT, LEAST_PATIENCE_STEPS, LEAST_TRIAL_GAIN,
            OVERSHOOT_FALL, TRIAL_PATIENCE,
        },
    },
    engine::{Incumbent, Meter, Search, Turn},
    model::{Point, Problem},
};

/// The search in which the methods take turns at refuting sizes above the staircase's lowest corner.
pub struct SizeBounding<'a> {
    problem: &'a Problem,
    prover: Prover<'a>,
    incumbent: &'a Incumbent<'a>,
    staircase: Staircase,
    methods: Vec<RefuterState<'a>>,
    /// Whether a refutation holds for every packing. Only then is the bound announced.
    is_proof: bool,
}

/// One method, with the state of its trials.
struct RefuterState<'a> {
    refuter: Box<dyn Refuter + 'a>,
    /// Whether the method can prove a packing optimal. The other methods only bisect.
    is_exact: bool,
    /// The last objective that the method could not refute.
    ceiling: f64,
    /// The share of the gap between the bound and the best packing that the next trial leaves open.
    gap_left: f64,
    /// If positive, the share by which the next trial's objective exceeds the best packing's.
    overshoot: f64,
    trial: Option<Trial>,
    /// The steps that the method has taken in all.
    spent: u64,
    /// The steps that the last refuted trial took.
    last_steps: u64,
}

/// One size that a method is trying to refute.
#[derive(Clone, Copy)]
struct Trial {
    size: Point,
    objective: f64,
    /// The method's `spent` when the trial began.
    started: u64,
}

impl<'a> SizeBounding<'a> {
    /// None if no item is required, or if no tightening method exists for the problem's geometry.
    pub fn new(
        problem: &'a Problem,
        measures: Measures<'a>,
        prover: Prover<'a>,
        incumbent: &'a Incumbent<'a>,
        meter: &mut Meter,
    ) -> Option<Self> {
        let available = measures.tightening_methods();
        if available.is_empty() {
            return None;
        }
        let sizer = Sizer::new(problem, &measures)?;
        let staircase = sizer.staircase(&measures);
        let has_rings = problem.max_depth > 0 && problem.items.iter().any(|item| item.bore > 0.0);
        let assignment = if has_rings && available.contains(&Method::Assignment) {
            Assignment::new(problem, &measures, meter).filter(Assignment::has_bores)
        } else {
            None
        };
        let by_assignment =
            assignment.map(|assignment| RefuterState::bisecting(ByAssignment::new(assignment, prover.highs)));
        let by_positions =
            available.contains(&Method::Positions).then(|| RefuterState::exact(ByPositions::new(problem, &measures)));
        let by_cells =
            available.contains(&Method::Cells).then(|| RefuterState::bisecting(ByCells::new(problem, measures, sizer)));
        let methods = [by_cells, by_positions, by_assignment].into_iter().flatten().collect();
        Some(Self { problem, prover, incumbent, staircase, methods, is_proof: true })
    }

    /// A search with `refuter` as its only method, which must be exact. None if no item is required.
    pub fn by(
        refuter: impl Refuter + 'a,
        problem: &'a Problem,
        prover: Prover<'a>,
        incumbent: &'a Incumbent<'a>,
    ) -> Option<Self> {
        let measures = Measures::new(problem);
        let staircase = Sizer::new(problem, &measures)?.staircase(&measures);
        Some(Self {
            problem,
            prover,
            incumbent,
            staircase,
            methods: vec![RefuterState::exact(refuter)],
            is_proof: true,
        })
    }

    /// This search for a refuter whose findings do not hold for every packing. It announces no bound, and serves only
    /// for the packings that the refuter finds.
    pub fn without_bound(self) -> Self {
        Self { is_proof: false, ..self }
    }
}

impl Search for SizeBounding<'_> {
    fn take_turn(&mut self, meter: &mut Meter) -> Turn {
        let problem = self.problem;
        let container = &self.problem.containers[0];
        let best = self.incumbent.objective().unwrap_or_else(|| problem.objective_of(&problem.fixed_layout(0)));
        self.methods.sort_by_key(|method| method.spent);
        let next = self.methods.iter_mut().find_map(|method| Some((method.next_trial(&self.staircase, best)?, method)));
        let Some((trial, method)) = next else {
            // The best packing may yet be polished down to what the exact method can prove.
            return if self.prover.is_provable(problem, self.incumbent) {
                Turn::After(IDLE_STEPS)
            } else {
                Turn::Finished
            };
        };
        let started = meter.spent();
        let shape = problem.sized_shape(container, trial.size.x, trial.size.y);
        let stage = if method.trial.is_none() { Stage::Start } else { Stage::Resume };
        let finding = method.refuter.refute(&shape, stage, meter);
        method.spent += meter.spent() - started;
        method.learn(trial, finding, &self.staircase);
        if let Finding::TooSmall(source) = finding {
            self.staircase.rule_out(trial.size, source);
            if self.is_proof {
                self.prover.announce(self.incumbent, self.staircase.lowest().1);
            }
        }
        meter.spend(self.staircase.steps());
        Turn::Again(1.0)
    }
}

impl<'a> RefuterState<'a> {
    /// For a refuter that can prove a packing optimal, and so aims just below the best packing.
    fn exact(refuter: impl Refuter + 'a) -> Self {
        Self { is_exact: true, ..Self::bisecting(refuter) }
    }

    /// For a refuter that rests on a relaxation, whose limit is found by bisection.
    fn bisecting(refuter: impl Refuter + 'a) -> Self {
        Self {
            refuter: Box::new(refuter),
            is_exact: false,
            ceiling: f64::INFINITY,
            gap_left: FIRST_GAP_LEFT,
            overshoot: 0.0,
            trial: None,
            spent: 0,
            last_steps: 0,
        }
    }

    /// The trial under way, or else a new one above the lowest corner. None if the method cannot raise the bound
    /// further.
    fn next_trial(&mut self, staircase: &Staircase, best: f64) -> Option<Trial> {
        let (corner, bound) = staircase.lowest();
        // Drop a trial that the bound has passed, or that a packing has reached, unless it overshoots on purpose.
        self.trial
            .take_if(|trial| trial.objective <= bound.value || (trial.objective >= best && self.overshoot == 0.0));
        self.trial.or_else(|| {
            let objective = self.next_objective(staircase, best)?;
            Some(Trial { size: staircase.scaled(corner, objective), objective, started: self.spent })
        })
    }

    /// The objective of the next trial, given the objective of the `best` packing. None if the gap is too small.
    fn next_objective(&mut self, staircase: &Staircase, best: f64) -> Option<f64> {
        let bound = staircase.lowest().1.value;
        if !self.is_exact || self.ceiling < best * (1.0 - CEILING_MARGIN) {
            let top = best.min(self.ceiling);
            self.overshoot = 0.0;
            let least_gap = if staircase.has_two_sides() { BISECTION_GAP_TWO_SIDES } else { BISECTION_GAP };
            return (top - bound > top * least_gap).then(|| bound.midpoint(top));
        }
        if self.overshoot * best > (best - bound) * FIRST_GAP_LEFT {
            return Some(best * (1.0 + self.overshoot));
        }
        self.overshoot = 0.0;
        Some(best - (self.gap_left * (best - bound)).max(CLOSEST_TRIAL * best))
            .filter(|&objective| objective > bound * (1.0 + LEAST_TRIAL_GAIN))
    }

    /// Keeps or ends `trial` after a turn, and adapts the aim of the next trial to the `finding`.
    fn learn(&mut self, trial: Trial, finding: Finding, staircase: &Staircase) {
        let steps = self.spent - trial.started;
        self.trial = None;
        match finding {
            Finding::TooSmall(_) => {
                let is_easy = steps < EASY_TRIAL_FACTOR * self.last_steps.max(LEAST_EASY_STEPS);
                if is_easy {
                    self.gap_left = (self.gap_left * self.gap_left).max(LEAST_GAP_LEFT);
                }
                self.overshoot = if staircase.has_two_sides() { FIRST_OVERSHOOT } else { 0.0 };
                self.last_steps = steps;
            }
            Finding::Open if self.overshoot > 0.0 && steps < EASY_TRIAL_FACTOR * self.last_steps => {
                self.trial = Some(trial)
            }
            _ if self.overshoot > 0.0 => self.overshoot /= OVERSHOOT_FALL,
            Finding::Unrefutable => (self.ceiling, self.gap_left) = (trial.objective, FIRST_GAP_LEFT),
            Finding::Open if self.is_exact && steps > TRIAL_PATIENCE * trial.started.max(LEAST_PATIENCE_STEPS) => {
                self.gap_left = self.gap_left.max(FIRST_GAP_LEFT * FIRST_GAP_LEFT).sqrt();
            }
            Finding::Open => self.trial = Some(trial),
        }
    }
}
