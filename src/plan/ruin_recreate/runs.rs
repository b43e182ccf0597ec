//! The iterations of ruin and recreate, in runs that each end once they stop gaining.

use rand::RngExt;

use super::{
    editor::Editor,
    parameters::{
        runs::{FROM_BEST, PATIENCE, UPHILL},
        scope::{MOST_CORNERS, MOST_PIECES, MOST_TYPES},
    },
    plan::{Plan, is_graded},
    sizes::random_open_layout,
};
use crate::{
    engine::{Incumbent, Meter, Random},
    model::{Problem, check::Checked},
};

const STEPS_PER_ITERATION: usize = 3_000;

/// The search's state between its iterations.
pub struct RuinAndRecreate<'a> {
    editor: Editor<'a>,
    incumbent: &'a Incumbent<'a>,
    /// The plan of the run under way.
    plan: Plan,
    /// The iterations that the run has left unless it gains.
    patience: usize,
}

impl<'a> RuinAndRecreate<'a> {
    pub fn new(problem: &'a Problem, incumbent: &'a Incumbent<'a>, random: Random) -> Self {
        Self { editor: Editor { problem, random }, incumbent, plan: Plan::default(), patience: 0 }
    }

    /// Whether the problem, and its best packing so far, are small enough for this search.
    pub fn applies(&self) -> bool {
        let problem = self.editor.problem;
        let required: usize = problem.items.iter().map(|item| item.min_count).sum();
        let fixed: usize = problem.containers.iter().map(|container| container.fixed.len()).sum();
        let placed = self.incumbent.best().map_or(0, |best| best.packing.counts(problem).iter().sum());
        required.max(fixed).max(placed) <= MOST_PIECES
            && problem.items.len().max(problem.containers.len()) <= MOST_TYPES
            && problem.containers.iter().all(|container| container.corners() <= MOST_CORNERS)
    }

    /// One iteration. Returns its packing if that is better than the incumbent.
    pub fn iterate(&mut self, meter: &mut Meter) -> Option<Checked> {
        meter.spend(STEPS_PER_ITERATION);
        let is_new_run = self.patience == 0;
        if is_new_run {
            self.plan = self.start(meter)?;
        }
        let editor = &mut self.editor;
        let problem = editor.problem;
        let mut trial = self.plan.clone();
        trial.ruin(editor, meter);
        trial.recreate(editor, self.incumbent.objective(), meter);
        let (merit, before) = (trial.merit(editor), self.plan.merit(editor));
        self.patience =
            if is_new_run || merit > before { editor.random.random_range(PATIENCE) } else { self.patience - 1 };
        if merit >= before || editor.random.random_bool(UPHILL) {
            self.plan = trial.clone();
        }
        if !trial.is_feasible(editor) {
            return None;
        }
        if !is_graded(problem) {
            self.patience = 0;
        }
        if problem.objective.is_open() {
            editor.shrink(&mut trial.layouts[0], meter);
        }
        if !self.incumbent.would_improve(trial.objective(problem)) {
            return None;
        }
        trial.drop_needless(editor, meter);
        trial.checked(problem)
    }

    /// The plan that a run starts from. None where the size drawn for an open container does not suit its fixed items.
    fn start(&mut self, meter: &mut Meter) -> Option<Plan> {
        let editor = &mut self.editor;
        let problem = editor.problem;
        let best = self.incumbent.best();
        match best.as_deref() {
            best if problem.objective.is_open() => {
                Some(Plan { layouts: vec![random_open_layout(editor, best, meter)?] })
            }
            Some(best) if is_graded(problem) && editor.random.random_bool(FROM_BEST) => {
                Some(Plan::of_packing(problem, &best.packing))
            }
            _ => Some(Plan::bare(problem)),
        }
    }
}
