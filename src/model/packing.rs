//! Where the items lie.

use super::{Point, Problem, Shape};

/// A plan: every layout with its repeat.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Packing {
    pub layouts: Vec<Layout>,
}

/// One way of packing a container.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    /// Index into the problem's containers.
    pub container: usize,
    pub repeat: usize,
    pub shape: Shape,
    pub placements: Vec<Placement>,
}

/// One item at one position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    /// Index into the problem's items.
    pub item: usize,
    pub centre: Point,
    /// Where it starts along the container's length; of a ball, its centre.
    pub z: f64,
}

impl Placement {
    /// At the start of the container's length.
    pub fn flat(item: usize, centre: Point) -> Self {
        Self { item, centre, z: 0.0 }
    }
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
}

impl Layout {
    /// How far a rule may be missed.
    pub fn slack(&self, problem: &Problem) -> f64 {
        problem.containers[self.container].slack_at(&self.shape)
    }
}
