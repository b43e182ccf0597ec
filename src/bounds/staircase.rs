//! The sizes of an open container that are not yet ruled out.

use crate::{
    engine::{Bound, Source},
    model::{Objective, Point},
};

/// A container that is too small rules out every container that is neither wider nor higher. The remaining sizes are
/// therefore those at least as wide and as high as some corner of a staircase. With one open dimension, the staircase
/// has one corner.
#[derive(Clone, Debug)]
pub struct Staircase {
    objective: Objective,
    /// Each corner's width and height, with the argument that ruled out the sizes below it.
    corners: Vec<(Point, Source)>,
}

impl Staircase {
    /// A staircase with one corner, at the width and the height of `least`.
    pub fn new(objective: Objective, least: Point) -> Self {
        Self { objective, corners: vec![(least, Source::LargestItems)] }
    }

    /// Whether the width and the height are chosen independently.
    pub fn has_two_sides(&self) -> bool {
        self.objective.has_two_open_sides()
    }

    fn objective_of(&self, size: Point) -> f64 {
        self.objective.of_size(size.x, size.y)
    }

    /// The corner of least objective, and the bound that it gives.
    pub fn lowest(&self) -> (Point, Bound) {
        let bounds =
            self.corners.iter().map(|&(size, source)| (size, Bound { value: self.objective_of(size), source }));
        bounds.min_by(|first, second| first.1.value.total_cmp(&second.1.value)).expect("a staircase has a corner")
    }

    /// The approximate work of one call each of [`Self::lowest`] and [`Self::rule_out`], in steps.
    pub fn steps(&self) -> usize {
        const STEPS_PER_CORNER: usize = 10;
        STEPS_PER_CORNER * self.corners.len()
    }

    /// The size with the proportions of `corner` and this `objective`.
    pub fn scaled(&self, corner: Point, objective: f64) -> Point {
        let ratio = objective / self.objective_of(corner);
        corner * if self.objective == Objective::MinArea { ratio.sqrt() } else { ratio }
    }

    /// Records that a container of this `size` is too small.
    pub fn rule_out(&mut self, size: Point, source: Source) {
        let covered = self.corners.extract_if(.., |(corner, _)| corner.x < size.x && corner.y < size.y);
        let least = |first: Point, second: Point| Point::new(first.x.min(second.x), first.y.min(second.y));
        let Some(least) = covered.map(|(corner, _)| corner).reduce(least) else { return };
        if self.has_two_sides() {
            self.corners.extend([(Point::new(size.x, least.y), source), (Point::new(least.x, size.y), source)]);
        } else {
            self.corners.push((size, source));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rectangle_that_is_too_small_leaves_the_wider_and_the_higher() {
        let mut staircase = Staircase::new(Objective::MinArea, Point::new(1.0, 2.0));
        let mut after = |width: f64, height: f64| {
            staircase.rule_out(Point::new(width, height), Source::Cells);
            staircase.lowest().1.value
        };
        assert_eq!([after(4.0, 5.0), after(3.0, 9.0), after(6.0, 3.0), after(0.5, 20.0)], [5.0, 8.0, 9.0, 9.0]);
    }
}
