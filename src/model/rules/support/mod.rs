//! Support: each item of a load rests on the container or on items that are loaded before it. `maxLoad` limits what a
//! standing item carries.

mod chocks;
mod contacts;
mod lying;
mod standing;

pub use self::lying::lifts;
use super::rule::{Attribute, Findings, Rule, Scene, SolverKind, Support, Usage};
use crate::model::{Item, Layout, Mode, Problem};

pub struct Resting;

impl Rule for Resting {
    fn usage(&self, problem: &Problem) -> Option<Usage> {
        problem.mode.is_load().then(|| Usage { field: "problem.mode".into(), name: problem.mode.name() })
    }

    /// These solvers build a load in its loading order, so that every item has its support when it is placed.
    fn solvers(&self) -> &'static [SolverKind] {
        &[SolverKind::Lying, SolverKind::Standing]
    }

    fn check(&self, scene: &Scene, findings: &mut Findings) {
        // What rests on what means little among items that overlap.
        if scene.has_overlap {
            return;
        }
        for (index, found) in find_supports_until(scene.problem, scene.layout, scene.is_late).into_iter().enumerate() {
            let support = found.unwrap_or_else(|fault| {
                findings.blame_placement(index, fault);
                Support::default()
            });
            findings.supports.push(support);
        }
    }

    fn removal_can_break(&self) -> bool {
        true
    }

    fn attributes(&self, item: &Item) -> Vec<Attribute> {
        vec![item.weight.into(), item.max_load.into()]
    }
}

/// For each placement of a layout without overlap, what bears it, or in a loader's words what is wrong. Outside a load
/// nothing needs bearing, and the list is empty.
pub fn find_supports(problem: &Problem, layout: &Layout) -> Vec<Result<Support, String>> {
    find_supports_until(problem, layout, &|| false)
}

/// As [`find_supports`], but only for the placements that are reached before `is_late` holds.
fn find_supports_until(problem: &Problem, layout: &Layout, is_late: &dyn Fn() -> bool) -> Vec<Result<Support, String>> {
    let placements = (0..layout.placements.len()).take_while(|_| !is_late());
    match problem.mode {
        Mode::Flat | Mode::Spheres => Vec::new(),
        Mode::Lying => lying::find_supports(problem, layout, placements),
        Mode::Standing => standing::find_supports(problem, layout, placements),
    }
}

impl Problem {
    /// The width or diameter at which the open container touches its fixed pipes, if they need its wall to rest. None
    /// if they also rest in a wider container.
    pub fn leaning_width(&self) -> Option<f64> {
        let container = &self.containers[0];
        if self.mode != Mode::Lying || !self.objective.is_open() || container.fixed.is_empty() {
            return None;
        }
        let shape = self.roomy_shape(container);
        let roomy = Layout { container: 0, repeat: 1, shape, placements: container.fixed.clone() };
        let leans = find_supports(self, &roomy).iter().any(Result::is_err);
        leans.then(|| self.snug_shape(self.circles(&container.fixed)).bounds().width())
    }
}
