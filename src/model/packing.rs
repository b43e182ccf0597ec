//! Layouts, and the packings that consist of them.

use super::{Objective, Placement, Problem, Shape};

/// A whole answer: a list of layouts.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Packing {
    pub layouts: Vec<Layout>,
}

/// One way of packing a container.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    /// Index into the problem's containers.
    pub container: usize,
    /// The number of containers that are packed this way.
    pub repeat: usize,
    /// The container's shape, with any open dimensions chosen.
    pub shape: Shape,
    pub placements: Vec<Placement>,
}

impl Packing {
    /// One use of the problem's first container.
    pub fn single(shape: Shape, placements: Vec<Placement>) -> Self {
        Self { layouts: vec![Layout { container: 0, repeat: 1, shape, placements }] }
    }

    /// How many of each item are placed, repeats included.
    pub fn counts(&self, problem: &Problem) -> Vec<usize> {
        problem.count_in_layouts(&self.layouts)
    }
}

impl Problem {
    /// How many of each item `layouts` hold, repeats included.
    pub fn count_in_layouts<'a>(&self, layouts: impl IntoIterator<Item = &'a Layout>) -> Vec<usize> {
        let mut counts = vec![0; self.items.len()];
        for layout in layouts {
            for placement in &layout.placements {
                counts[placement.item] += layout.repeat;
            }
        }
        counts
    }

    /// What one container packed as `layout` adds to the objective.
    pub fn objective_of(&self, layout: &Layout) -> f64 {
        let container = &self.containers[layout.container];
        match (self.objective, &layout.shape) {
            (Objective::MaxValue, _) => self.value_of(container, &layout.placements),
            (Objective::MinCost, _) => container.cost,
            (open, Shape::Rectangle { width, height, .. }) => open.of_size(*width, *height),
            (_, Shape::Circle { radius, .. }) => 2.0 * radius,
            (_, other) => self.open_size(other).x,
        }
    }
}

impl Layout {
    /// The tolerance as a length: how far a rule may be missed in this layout.
    pub fn slack(&self, problem: &Problem) -> f64 {
        problem.containers[self.container].slack_at(&self.shape)
    }
}
