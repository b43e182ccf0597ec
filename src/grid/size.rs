//! How large a grid and its models would be, known without building them.

use std::f64::consts::PI;

use crate::model::{Bounds, Container, Lattice, Problem};

/// Estimates for one container, as floats because an absurd grid overflows any integer.
#[derive(Clone, Copy, Debug)]
pub struct GridSize<'a> {
    pub problem: &'a Problem,
    pub container: &'a Container,
    pub lattice: Lattice,
}

impl GridSize<'_> {
    /// Nodes times item types.
    pub fn candidates(&self) -> f64 {
        let (_, counts) = self.lattice.nodes_in(centres_box(self.problem, self.container));
        counts.x.max(1.0) * counts.y.max(1.0) * self.problem.items.len() as f64
    }

    /// Ordered pairs of conflicting candidates. It errs on the high side.
    pub fn conflicts(&self) -> f64 {
        let (problem, step) = (self.problem, self.lattice.step);
        let room = |radius: f64| self.lattice.nodes_in(self.container.shape.bounds().grown(-radius)).1;
        let rooms: Vec<_> = problem.items.iter().map(|item| room(item.radius)).collect();
        let mut pairs = 0.0;
        for (first, own) in rooms.iter().enumerate() {
            for (second, other) in rooms.iter().enumerate() {
                let apart = problem.spacing(first, second);
                let play = problem.play(first, second).max(problem.play(second, first));
                let nested = if problem.max_depth > 0 { play.max(0.0) } else { 0.0 };
                let in_band = PI * (apart * apart - nested * nested) / (step.x * step.y);
                let in_box = other.x.min(2.0 * apart / step.x + 1.0) * other.y.min(2.0 * apart / step.y + 1.0);
                pairs += own.x * own.y * in_band.max(1.0).min(in_box);
            }
        }
        pairs
    }
}

/// The box in which the centres lie.
pub(super) fn centres_box(problem: &Problem, container: &Container) -> Bounds {
    let smallest = problem.items.iter().map(|item| item.radius).fold(f64::INFINITY, f64::min);
    container.shape.bounds().grown(-smallest - container.margin)
}
