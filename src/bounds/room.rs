//! A container or a bore, as a convex outline around discs that may touch.

use std::f64::consts::PI;

use super::{
    capacity::{in_box, in_circle, oler},
    convex::{HalfPlane, area, enclosed, perimeter, walls_around},
    obstacles::{Obstacles, STEPS_PER_AREA},
};
use crate::model::{
    Bounds, Container, Point, Problem, Shape,
    precision::{FREE_PROOF_TOLERANCES, raised},
};

/// A space in which items lie side by side, centred on (0, 0). Each item is represented by a disc, with half the gap
/// added to its radius and the tolerance taken off. In any packing that passes the check, the discs neither overlap nor
/// cross the outline.
#[derive(Clone, Debug)]
pub struct Room {
    pub outline: Outline,
    /// The keep-outs and notches within the outline, which discs may not enter.
    pub obstacles: Option<Obstacles>,
    /// A box that contains the outline. Around a polygon it is much larger than needed.
    pub bounds: Bounds,
    /// Whether the outline is exactly `bounds`.
    pub is_box: bool,
    /// What is added to an item's radius to give the radius of its disc.
    growth: f64,
}

/// The convex boundary of a room.
#[derive(Clone, Debug)]
pub enum Outline {
    Circle { radius: f64 },
    Polygon(Vec<HalfPlane>),
}

impl Room {
    /// The room of `container` at this `shape`.
    pub fn of_container(problem: &Problem, container: &Container, shape: &Shape) -> Self {
        let slack = FREE_PROOF_TOLERANCES * container.slack_at(shape);
        let inset = container.margin - (problem.gap + slack) / 2.0;
        let middle = shape.bounds().centre();
        let size = match *shape {
            Shape::Rectangle { width, height, .. } => Point::new(width, height),
            _ => shape.bounds().high - shape.bounds().low,
        };
        let around = Bounds { low: size * -0.5, high: size * 0.5 };
        let moved_in = |walls: &[HalfPlane]| Outline::Polygon(walls.iter().map(|wall| wall.moved_in(inset)).collect());
        let (outline, bounds) = match *shape {
            Shape::Circle { radius, .. } => (Outline::Circle { radius: radius - inset }, around.grown(-inset)),
            Shape::Rectangle { .. } | Shape::Solid(_) => (moved_in(&HalfPlane::sides_of(around)), around.grown(-inset)),
            Shape::Polygon(ref polygon) => {
                let walls = walls_around(polygon.points().map(|point| point - middle).collect());
                // No corner is sharp, so none moves out by more than twice as much as its sides.
                (moved_in(&walls), around.grown(around.longer_side() - 2.0 * inset.min(0.0)))
            }
        };
        Self {
            outline,
            obstacles: Obstacles::of(container, shape, inset),
            bounds,
            is_box: matches!(shape, Shape::Rectangle { .. }),
            growth: (problem.gap - slack) / 2.0,
        }
    }

    /// The room of a bore of this `radius`, where the check allows a rule to be missed by `slack`.
    pub fn of_bore(problem: &Problem, radius: f64, slack: f64) -> Self {
        let slack = FREE_PROOF_TOLERANCES * slack;
        let radius = radius - problem.bore_gap + (problem.gap + slack) / 2.0;
        Self {
            outline: Outline::Circle { radius },
            obstacles: None,
            bounds: Bounds::around(Point::default(), radius),
            is_box: false,
            growth: (problem.gap - slack) / 2.0,
        }
    }

    /// The radius of the disc that represents an item of this `radius`. A disc of radius 0 counts as absent.
    pub fn disc(&self, radius: f64) -> f64 {
        (radius + self.growth).max(0.0)
    }

    /// The corners of a polygon that contains all points at least `depth` inside the outline. Empty if no point is.
    pub fn corners_at(&self, depth: f64) -> Vec<Point> {
        match &self.outline {
            Outline::Circle { radius } if *radius < depth => Vec::new(),
            Outline::Circle { radius } => Bounds::around(Point::default(), radius - depth).corners().to_vec(),
            Outline::Polygon(walls) => enclosed(self.bounds, walls.iter().map(|wall| wall.moved_in(depth))),
        }
    }

    /// The area of the points at least `depth` inside the outline.
    pub fn area_at(&self, depth: f64) -> f64 {
        match self.outline {
            Outline::Circle { radius } => PI * (radius - depth).max(0.0).powi(2),
            Outline::Polygon(_) => area(&self.corners_at(depth)),
        }
    }

    /// A lower bound on the area that lies at least `depth` inside the outline and that the obstacles keep more than
    /// `overhang` away from every disc.
    pub fn blocked_area(&self, depth: f64, overhang: f64) -> f64 {
        let depth_at = |point: Point| -self.nearest_wall(point).excess(point) - depth;
        self.obstacles.as_ref().map_or(0.0, |obstacles| obstacles.blocked_area(overhang, depth_at))
    }

    /// The most work that [`Self::blocked_area`] takes.
    pub fn steps_per_area(&self) -> usize {
        self.obstacles.as_ref().map_or(0, |_| STEPS_PER_AREA)
    }

    /// The side or tangent of the outline that `point` is furthest beyond, or else nearest to.
    pub fn nearest_wall(&self, point: Point) -> HalfPlane {
        match self.outline {
            Outline::Circle { radius } => {
                let normal = if point.length() > 0.0 { point * point.length().recip() } else { Point::new(1.0, 0.0) };
                HalfPlane { normal, offset: radius }
            }
            Outline::Polygon(ref walls) => {
                let further = |best: HalfPlane, &next: &HalfPlane| {
                    if next.excess(point) > best.excess(point) { next } else { best }
                };
                walls.iter().fold(walls[0], further)
            }
        }
    }

    /// An upper bound on the number of discs of this `radius` or more within the outline.
    pub fn most_discs(&self, radius: f64) -> f64 {
        let corners = self.corners_at(radius);
        let pitch = 2.0 * radius;
        let most = match self.outline {
            _ if corners.is_empty() => 0.0,
            _ if radius == 0.0 => f64::INFINITY,
            Outline::Circle { radius: outer } => in_circle(2.0 * (outer - radius) / pitch),
            Outline::Polygon(ref walls) => {
                let span = |normal: Point| {
                    let ends = [normal, normal * -1.0].map(|normal| HalfPlane::around(normal, &corners).offset);
                    (ends[0] + ends[1]) / pitch
                };
                let boxes = walls.iter().map(|wall| in_box(span(wall.normal), span(wall.normal.perpendicular())));
                boxes.fold(oler(area(&corners) / (pitch * pitch), perimeter(&corners) / pitch), f64::min)
            }
        };
        raised(most).floor()
    }
}

#[cfg(test)]
impl Room {
    /// A bare container of this `shape`.
    pub fn bare(shape: &Shape) -> Self {
        let problem = Problem::of_discs(1.0, 1.0, 1.0);
        Self::of_container(&problem, &problem.containers[0], shape)
    }

    pub fn rectangle(width: f64, height: f64) -> Self {
        Self::bare(&Shape::Rectangle { corner: Point::default(), width, height })
    }

    pub fn circle(radius: f64) -> Self {
        Self::bare(&Shape::Circle { centre: Point::default(), radius })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Polygon, ShapeSet};

    #[test]
    fn a_turned_rectangle_holds_no_more_than_an_upright_one() {
        for (width, height) in [(30.0, 17.5), (40.0, 1.5), (1.0, 1.0)] {
            let (along, across) = (Point::heading(0.4) * width, Point::heading(0.4).perpendicular() * height);
            let turned = Shape::Polygon(Polygon::new(&[Point::default(), along, along + across, across]).into());
            assert_eq!(Room::bare(&turned).most_discs(0.5), Room::rectangle(width, height).most_discs(0.5));
        }
    }

    #[test]
    fn a_disc_that_is_too_wide_has_no_place() {
        assert_eq!([1.0, 1.001].map(|radius| Room::circle(1.0).most_discs(radius)), [1.0, 0.0]);
        assert_eq!([1.0, 1.001].map(|radius| Room::rectangle(2.0, 5.0).most_discs(radius)), [2.0, 0.0]);
    }

    #[test]
    fn keep_outs_that_overlap_or_stick_out_count_once_and_within() {
        let mut problem = Problem::of_discs(10.0, 6.0, 0.5);
        let square = |x: f64| Shape::Rectangle { corner: Point::new(x, 1.0), width: 4.0, height: 4.0 };
        problem.containers[0].keep_outs = ShapeSet::new(vec![square(-1.0), square(1.0)]);
        let room = Room::of_container(&problem, &problem.containers[0], &problem.containers[0].shape);
        for (overhang, area) in [(0.0, 20.0), (0.5, 12.0)] {
            assert!((0.97 * area..=area).contains(&room.blocked_area(overhang, overhang)));
        }
    }

    #[test]
    fn a_notch_is_blocked() {
        let corners = [(0.0, 0.0), (4.0, 0.0), (4.0, 2.0), (2.0, 2.0), (2.0, 4.0), (0.0, 4.0)];
        let room = Room::bare(&Shape::Polygon(Polygon::new(&corners.map(|(x, y)| Point::new(x, y))).into()));
        assert!((12.0..12.1).contains(&(room.area_at(0.0) - room.blocked_area(0.0, 0.0))));
    }
}
