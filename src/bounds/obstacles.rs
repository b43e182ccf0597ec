//! What a room's convex outline leaves out: keep-outs, and the notches of a polygon.

use std::{collections::VecDeque, f64::consts::SQRT_2, sync::Arc};

use super::{convex::sides, parameters::MOST_POINT_TESTS};
use crate::model::{Bounds, Container, Point, Shape, ShapeSet, precision::lowered};

/// The work of testing one point against a bare rectangle.
const STEPS_PER_TEST: usize = 30;
const STEPS_PER_CUT: usize = 200;
/// The most work that [`Obstacles::blocked_area`] takes.
pub const STEPS_PER_AREA: usize = STEPS_PER_TEST * MOST_POINT_TESTS;

/// A container's true outline and its keep-outs. The methods take and give points in the room's coordinates.
#[derive(Clone, Debug)]
pub struct Obstacles {
    shape: Shape,
    keep_outs: Arc<ShapeSet>,
    /// The room's origin, in the container's coordinates.
    middle: Point,
    /// The distance that every disc keeps from the outline and the keep-outs.
    clearance: f64,
    /// The container's [`Container::test_effort`].
    effort: usize,
}

impl Obstacles {
    /// None for a convex `shape` without keep-outs.
    pub fn of(container: &Container, shape: &Shape, clearance: f64) -> Option<Self> {
        let directions: Vec<Point> = match shape {
            Shape::Polygon(polygon) => {
                sides(&polygon.points().collect::<Vec<_>>()).map(|(start, end)| end - start).collect()
            }
            _ => Vec::new(),
        };
        let turns = |sign: f64| sides(&directions).any(|(first, second)| sign * first.cross(second) > 0.0);
        let is_needed = (turns(1.0) && turns(-1.0)) || !container.keep_outs.shapes().is_empty();
        is_needed.then(|| Self {
            shape: shape.clone(),
            keep_outs: container.keep_outs.clone(),
            middle: shape.bounds().centre(),
            clearance,
            effort: container.test_effort(),
        })
    }

    /// The work of cutting a region by the nearest points.
    pub fn steps_per_cut(&self) -> usize {
        (STEPS_PER_TEST + STEPS_PER_CUT) * self.effort
    }

    /// Whether a disc of `radius` may lie at `centre`. If so, a disc smaller by d may lie at any point within d of
    /// `centre`.
    pub fn admit(&self, centre: Point, radius: f64) -> bool {
        let centre = centre + self.middle;
        let reach = radius + self.clearance;
        self.shape.encloses(centre, reach) && self.keep_outs.first_within(centre, reach).is_none()
    }

    /// Visits the points of the outline and of the keep-outs that are nearest to a disc of `radius` at `centre`. Each
    /// point comes with the distance that the disc's centre must keep from it.
    pub fn for_nearest_points(&self, centre: Point, radius: f64, mut visit: impl FnMut(Point, f64)) {
        let centre = centre + self.middle;
        let reach = radius + self.clearance;
        if reach <= 0.0 {
            return;
        }
        let mut visit = |point: Point, distance: f64| visit(point - self.middle, distance);
        self.shape.for_nearest_points(centre, 2.0 * reach, |point| visit(point, reach));
        self.keep_outs.for_each_near(centre, 2.0 * reach, |_, keep_out| match *keep_out {
            Shape::Circle { centre, radius } => visit(centre, radius + reach),
            _ => keep_out.for_nearest_points(centre, 2.0 * reach, |point| visit(point, reach)),
        });
    }

    /// A lower bound on the area that no disc comes within `overhang` of, among the points whose `depth` is at least 0.
    /// The depths of two points must differ by no more than their distance. The area is summed over a quadtree.
    pub fn blocked_area(&self, overhang: f64, depth: impl Fn(Point) -> f64) -> f64 {
        let whole = Bounds::around(Point::default(), self.shape.bounds().longer_side() / 2.0);
        let mut squares = VecDeque::from([whole]);
        let mut blocked = 0.0;
        for _ in 0..MOST_POINT_TESTS / (2 * self.effort) {
            let Some(square) = squares.pop_front() else { break };
            let centre = square.centre();
            let half = square.width() / 2.0;
            let depth = depth(centre);
            let radius = SQRT_2 * half;
            if depth < -radius || self.admit(centre, radius - overhang) {
                continue;
            }
            if depth >= radius && !self.admit(centre, -radius - overhang) {
                blocked += square.width() * square.height();
            } else {
                squares.extend(square.corners().map(|corner| Bounds::around((corner + centre) * 0.5, half / 2.0)));
            }
        }
        lowered(blocked)
    }
}
