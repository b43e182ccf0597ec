//! Finds the keep-outs or zones near a point.

use std::sync::Arc;

use super::{Bounds, BoxIndex, Point, Shape};

/// A list of shapes, indexed by position.
#[derive(Debug)]
pub struct ShapeSet {
    shapes: Vec<Shape>,
    index: BoxIndex,
}

impl ShapeSet {
    pub fn new(shapes: Vec<Shape>) -> Arc<Self> {
        let index = BoxIndex::new(shapes.iter().map(Shape::bounds).collect());
        Arc::new(Self { shapes, index })
    }

    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// Visits at least every shape within `reach` of `point`, with its place in the list.
    pub fn for_each_near(&self, point: Point, reach: f64, mut visit: impl FnMut(usize, &Shape)) {
        self.index.for_each(Bounds::around(point, reach.max(0.0)), |index| visit(index, &self.shapes[index]));
    }

    /// The first shape within `reach` of `point` for which `test` holds.
    pub fn first_near(&self, point: Point, reach: f64, test: impl Fn(&Shape) -> bool) -> Option<usize> {
        let mut first: Option<usize> = None;
        self.for_each_near(point, reach, |index, shape| {
            if first.is_none_or(|earlier| index < earlier) && test(shape) {
                first = Some(index);
            }
        });
        first
    }

    /// The first shape that `point` is closer to than `reach`.
    pub fn first_within(&self, point: Point, reach: f64) -> Option<usize> {
        self.first_near(point, reach, |shape| !shape.excludes(point, reach))
    }
}
