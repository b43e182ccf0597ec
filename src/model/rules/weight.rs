//! `maxWeight`: the items in one container weigh no more than its limit.

use super::{
    headroom::Headroom,
    rule::{Attribute, Findings, Rule, Scene, SolverKind, Usage},
};
use crate::model::{
    Container, Item, Placement, Problem,
    precision::{SEARCH_SHARE, TOLERANCE, exact_sum},
};

/// The field that sets the limit.
pub const NAME: &str = "maxWeight";

pub struct Weight;

impl Rule for Weight {
    fn usage(&self, problem: &Problem) -> Option<Usage> {
        Usage::by_container(problem, NAME, |container| container.max_weight.is_finite())
    }

    fn solvers(&self) -> &'static [SolverKind] {
        SolverKind::ALL
    }

    fn check(&self, scene: &Scene, findings: &mut Findings) {
        let weight = scene.problem.weight_of(&scene.layout.placements);
        if weight > scene.container.weight_allowance() {
            findings.blame_layout(format!("weighs {weight}, over the limit of {}", scene.container.max_weight));
        }
    }

    fn attributes(&self, item: &Item) -> Vec<Attribute> {
        vec![item.weight.into()]
    }

    fn headroom(&self, problem: &Problem, container: &Container) -> Option<Headroom> {
        container.max_weight.is_finite().then(|| Headroom {
            name: NAME,
            spare: spare_weight(problem, container),
            demand: |item| item.weight,
            exempt_radius: 0.0,
        })
    }

    fn admits(&self, problem: &Problem, container: &Container, placements: &[Placement], item: usize) -> bool {
        problem.weight_of(placements) + problem.items[item].weight <= container.weight_allowance()
    }
}

/// The weight that a search may add to the fixed items of `container`; infinite without a limit.
pub fn spare_weight(problem: &Problem, container: &Container) -> f64 {
    container.max_weight * (1.0 + SEARCH_SHARE * TOLERANCE) - problem.weight_of(&container.fixed)
}

impl Container {
    /// The most weight that passes the check.
    pub fn weight_allowance(&self) -> f64 {
        self.max_weight * (1.0 + TOLERANCE)
    }
}

impl Problem {
    /// The total weight of `placements`, summed without a build-up of rounding.
    pub fn weight_of(&self, placements: &[Placement]) -> f64 {
        exact_sum(placements.iter().map(|placement| self.items[placement.item].weight))
    }
}
