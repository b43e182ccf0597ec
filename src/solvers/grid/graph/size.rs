//! Estimates the size of a grid and of its conflict graph, without building either.

use std::f64::consts::PI;

use super::folding::{layers_in, padding};
use crate::model::{Bounds, Container, Lattice, Problem, ball_volume};

/// Estimates for one container, as floats because an absurd grid overflows any integer.
#[derive(Clone, Copy, Debug)]
pub struct GridSize<'a> {
    pub problem: &'a Problem,
    pub container: &'a Container,
    pub lattice: Lattice,
}

impl GridSize<'_> {
    /// The number of candidates: nodes times item types.
    pub fn candidates(&self) -> f64 {
        let (_, counts) = self.lattice.nodes_in(centres_box(self.problem, self.container));
        let rows = counts.y.max(1.0);
        let (_, layers) = layers_in(self.problem, self.container, self.lattice, 0.0);
        let empty = if layers > 1.0 { (layers - 1.0) * padding(self.problem, self.lattice, rows) } else { 0.0 };
        counts.x.max(1.0) * (rows * layers.max(1.0) + empty) * self.problem.items.len() as f64
    }

    /// The number of ordered pairs of conflicting candidates. The estimate errs on the high side.
    pub fn conflicts(&self) -> f64 {
        let problem = self.problem;
        let step = self.lattice.step;
        let room = |radius: f64| {
            let layers =
                self.lattice.layers.map(|layers| layers.nodes_in(self.container.shape.span().grown(-radius)).1);
            (self.lattice.nodes_in(self.container.shape.bounds().grown(-radius)).1, layers.unwrap_or(1.0))
        };
        let rooms: Vec<_> = problem.items.iter().map(|item| room(item.radius)).collect();
        let mut pairs = 0.0;
        for (first, (own, own_layers)) in rooms.iter().enumerate() {
            for (second, (other, other_layers)) in rooms.iter().enumerate() {
                let apart = problem.spacing(first, second);
                let play = problem.play(first, second).max(problem.play(second, first));
                let nested = if problem.max_depth > 0 { play.max(0.0) } else { 0.0 };
                let (band, layers) = match self.lattice.layers {
                    Some(layers) => {
                        (ball_volume(apart) / layers.step, other_layers.min(2.0 * apart / layers.step + 1.0))
                    }
                    None => (PI * (apart * apart - nested * nested), 1.0),
                };
                let in_band = band / (step.x * step.y);
                let in_box = other.x.min(2.0 * apart / step.x + 1.0) * other.y.min(2.0 * apart / step.y + 1.0);
                pairs += own.x * own.y * own_layers * in_band.max(1.0).min(in_box * layers);
            }
        }
        pairs
    }
}

/// The bounding box of all possible item centres in `container`.
pub(super) fn centres_box(problem: &Problem, container: &Container) -> Bounds {
    let smallest = problem.items.iter().map(|item| item.radius).fold(f64::INFINITY, f64::min);
    container.shape.bounds().grown(-smallest - container.margin)
}
