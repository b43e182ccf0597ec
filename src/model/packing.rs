//! Where the items lie.

use super::{Bounds, BoxIndex, Point, Problem, Shape};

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
}

impl Packing {
    /// One use of the problem's first container.
    pub fn single(shape: Shape, placements: Vec<Placement>) -> Self {
        Self { layouts: vec![Layout { container: 0, repeat: 1, shape, placements }] }
    }

    /// How many of each item are placed, repeats included.
    pub fn counts(&self, problem: &Problem) -> Vec<usize> {
        let mut counts = vec![0; problem.items.len()];
        for layout in &self.layouts {
            for placement in &layout.placements {
                counts[placement.item] += layout.repeat;
            }
        }
        counts
    }
}

impl Layout {
    /// For each of the container's fixed items, the placement that keeps it.
    pub fn find_fixed(&self, problem: &Problem) -> Vec<Option<usize>> {
        let fixed = &problem.containers[self.container].fixed;
        if fixed.is_empty() {
            return Vec::new();
        }
        let slack = self.shape.slack();
        let index =
            BoxIndex::new(self.placements.iter().map(|placement| Bounds::around(placement.centre, slack)).collect());
        let find = |fixed: &Placement| {
            index.find(Bounds::around(fixed.centre, 0.0), |other| {
                let other = self.placements[other];
                other.item == fixed.item && other.centre.distance(fixed.centre) <= slack
            })
        };
        fixed.iter().map(find).collect()
    }

    /// For each placement, whether it keeps one of the container's fixed items.
    pub fn fixed_mask(&self, problem: &Problem) -> Vec<bool> {
        let mut mask = vec![false; self.placements.len()];
        self.find_fixed(problem).into_iter().flatten().for_each(|placement| mask[placement] = true);
        mask
    }

    /// The share of the outline's area that the items' material covers.
    pub fn utilization(&self, problem: &Problem) -> f64 {
        let material = self.placements.iter().fold(0.0, |sum, placed| sum + problem.items[placed.item].material());
        material / self.shape.area()
    }
}
