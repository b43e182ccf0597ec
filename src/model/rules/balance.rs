//! `balance`: the centre of gravity of a container's items lies in a given shape.

use super::rule::{Attribute, Findings, Rule, Scene, SolverKind, Usage};
use crate::model::{Container, Item, Placement, Point, Problem};

pub struct Balance;

impl Rule for Balance {
    fn usage(&self, problem: &Problem) -> Option<Usage> {
        Usage::by_container(problem, "balance", |container| container.balance.is_some())
    }

    /// These solvers move their items along [`Container::imbalance`] before they offer a layout.
    fn solvers(&self) -> &'static [SolverKind] {
        &[SolverKind::Flat, SolverKind::Solid, SolverKind::Lying, SolverKind::Standing]
    }

    fn check(&self, scene: &Scene, findings: &mut Findings) {
        let Scene { problem, container, layout, .. } = *scene;
        if container.balance.is_none() {
            return;
        }
        let gravity = Gravity::of(problem, &layout.placements);
        if let Some(Point { x, y }) = gravity.centre()
            && let Some(way) = container.imbalance(gravity, layout.slack(problem))
        {
            let miss = way.length();
            findings.blame_layout(format!(
                "is out of balance: its centre of gravity at ({x}, {y}) is {miss} outside the balance shape"
            ));
        }
    }

    fn is_for_complete_layouts(&self) -> bool {
        true
    }

    fn removal_can_break(&self) -> bool {
        true
    }

    fn attributes(&self, item: &Item) -> Vec<Attribute> {
        vec![item.weight.into()]
    }
}

/// Whether `placements` are in balance in `container`, which has no open dimension.
pub fn is_balanced(problem: &Problem, container: &Container, placements: &[Placement]) -> bool {
    container.balance.is_none() || container.imbalance(Gravity::of(problem, placements), container.slack()).is_none()
}

/// A weight, and its moment about the origin.
#[derive(Clone, Copy, Debug, Default)]
pub struct Gravity {
    pub weight: f64,
    pub moment: Point,
}

impl Gravity {
    pub fn of(problem: &Problem, placements: &[Placement]) -> Self {
        placements
            .iter()
            .fold(Self::default(), |sum, placed| sum.with(problem.items[placed.item].weight, placed.centre))
    }

    /// This sum with `weight` added at `point`.
    pub fn with(self, weight: f64, point: Point) -> Self {
        Self { weight: self.weight + weight, moment: self.moment + point * weight }
    }

    /// The centre of gravity. None if the weight is 0.
    pub fn centre(self) -> Option<Point> {
        (self.weight > 0.0).then(|| self.moment * self.weight.recip())
    }
}

impl Container {
    /// The shortest vector from the centre of `gravity` into the balance shape. None if the centre is within `slack` of
    /// the shape, or if there is no centre or no shape.
    pub fn imbalance(&self, gravity: Gravity, slack: f64) -> Option<Point> {
        let shape = self.balance.as_ref()?;
        let centre = gravity.centre()?;
        (!shape.encloses(centre, -slack)).then(|| shape.nearest(centre) - centre)
    }
}
