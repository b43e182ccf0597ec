//! Outlines of containers, keep-outs and zones.

use std::{f64::consts::PI, sync::Arc};

use super::{Bounds, Point, Polygon, Segment, polygon::ring, precision::TOLERANCE};

/// A closed region of the plane, or of space.
#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// Kept as corner and size, so that the numbers a user gave come back unrounded.
    Rectangle {
        corner: Point,
        width: f64,
        height: f64,
    },
    Circle {
        centre: Point,
        radius: f64,
    },
    Polygon(Arc<Polygon>),
    /// Only a container of balls has this shape.
    Solid(Arc<Solid>),
}

/// A box, a cylinder, a prism or a sphere.
#[derive(Debug, PartialEq)]
pub struct Solid {
    /// The outline as seen along z.
    pub section: Shape,
    pub form: Form,
}

/// How a solid's section extends along z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// The section runs unchanged from z = 0 to this length.
    Prism { length: f64 },
    /// The section is the sphere's equator, which lies at this z.
    Sphere { z: f64 },
}

impl Solid {
    /// This solid with its section resized by [`Shape::with_sides`]. A prism also becomes `width` long.
    fn with_sides(&self, width: f64, height: f64) -> Self {
        let form = match self.form {
            Form::Prism { .. } => Form::Prism { length: width },
            Form::Sphere { .. } => self.form,
        };
        Self { section: self.section.with_sides(width, height), form }
    }

    /// The side of the smallest cube, or the diameter of the smallest sphere, that holds a ball of radius `reach`.
    /// `offset` is the ball's centre as seen from the section's lower left corner.
    fn size_to_hold(&self, offset: Point, z: f64, reach: f64) -> f64 {
        match self.form {
            Form::Prism { .. } => offset.x.max(offset.y).max(z).max(reach) + reach,
            Form::Sphere { z: middle } => 2.0 * (offset.length().hypot(z - middle) + reach),
        }
    }
}

impl Shape {
    /// The bounding box in the plane.
    pub fn bounds(&self) -> Bounds {
        match *self {
            Self::Rectangle { corner, width, height } => {
                Bounds { low: corner, high: corner + Point::new(width, height) }
            }
            Self::Circle { centre, radius } => Bounds::around(centre, radius),
            Self::Polygon(ref polygon) => polygon.bounds,
            Self::Solid(ref solid) => solid.section.bounds(),
        }
    }

    /// The tolerance as a length, for a container of this shape.
    pub fn slack(&self) -> f64 {
        TOLERANCE * self.longest_side()
    }

    /// This shape resized about its corner or centre. A circle or a sphere takes `width` as its diameter, a prism takes
    /// `width` as its length too, and a polygon stays as it is.
    pub fn with_sides(&self, width: f64, height: f64) -> Self {
        match *self {
            Self::Rectangle { corner, .. } => Self::Rectangle { corner, width, height },
            Self::Circle { centre, .. } => Self::Circle { centre, radius: width / 2.0 },
            Self::Polygon(_) => self.clone(),
            Self::Solid(ref solid) => Self::Solid(Arc::new(solid.with_sides(width, height))),
        }
    }

    /// This shape with another length and an unchanged cross-section. The length of a rectangle runs along x, and the
    /// length of a prism along z.
    pub fn with_length(&self, length: f64) -> Self {
        match *self {
            Self::Rectangle { height, .. } => self.with_sides(length, height),
            _ if self.length().is_some() => Self::prism(self.section().clone(), length),
            _ => self.with_sides(length, length),
        }
    }

    /// The least arguments of [`Self::with_sides`] at which this shape holds a circle or ball of radius `reach` at
    /// `centre` and `z`. The shape's open dimensions must be 0, so that its bounding box starts at its corner or centre.
    pub fn sides_to_hold(&self, centre: Point, z: f64, reach: f64) -> Point {
        let offset = centre - self.bounds().low;
        let width = match self {
            Self::Rectangle { .. } | Self::Polygon(_) => offset.x + reach,
            Self::Circle { .. } => 2.0 * (offset.length() + reach),
            Self::Solid(solid) => {
                let size = solid.size_to_hold(offset, z, reach);
                return Point::new(size, size);
            }
        };
        Point::new(width.max(2.0 * reach), (offset.y + reach).max(2.0 * reach))
    }

    /// The least argument of [`Self::with_length`] at which this shape holds a circle or ball of radius `reach` at
    /// `centre` and `z`.
    pub fn length_to_hold(&self, centre: Point, z: f64, reach: f64) -> f64 {
        if self.length().is_some() { z + reach } else { self.sides_to_hold(centre, z, reach).x }
    }

    pub fn area(&self) -> f64 {
        match self {
            Self::Rectangle { width, height, .. } => width * height,
            Self::Circle { radius, .. } => PI * radius * radius,
            Self::Polygon(polygon) => polygon.signed_area.abs(),
            Self::Solid(solid) => solid.section.area(),
        }
    }

    /// The number of corners if the section is a polygon, and otherwise 1.
    pub fn corner_count(&self) -> usize {
        if let Self::Polygon(polygon) = self.section() { polygon.points().len() } else { 1 }
    }

    /// The straight edges, with the inside on their left.
    pub fn edges(&self) -> Vec<Segment> {
        match self {
            Self::Rectangle { .. } => ring(&self.bounds().corners()).collect(),
            Self::Circle { .. } => Vec::new(),
            Self::Solid(solid) => solid.section.edges(),
            Self::Polygon(polygon) if polygon.signed_area > 0.0 => polygon.edges.clone(),
            Self::Polygon(polygon) => {
                polygon.edges.iter().map(|edge| Segment { start: edge.end, end: edge.start }).collect()
            }
        }
    }

    /// The distance of `point` from the outline, positive inside and negative outside. A distance beyond `horizon` may
    /// be reported as any distance from `horizon` up, so that a polygon can skip its far edges.
    pub fn depth(&self, point: Point, horizon: f64) -> f64 {
        match self {
            Self::Rectangle { .. } => {
                let Bounds { low, high } = self.bounds();
                let inset =
                    Point::new((point.x - low.x).min(high.x - point.x), (point.y - low.y).min(high.y - point.y));
                if inset.x < 0.0 && inset.y < 0.0 { -inset.length() } else { inset.x.min(inset.y) }
            }
            Self::Circle { centre, radius } => radius - point.distance(*centre),
            Self::Solid(solid) => solid.section.depth(point, horizon),
            Self::Polygon(polygon) => {
                let mut nearest = horizon;
                polygon
                    .for_edges_near(point, horizon, |edge| nearest = nearest.min(edge.nearest(point).distance(point)));
                if polygon.contains(point) { nearest } else { -nearest }
            }
        }
    }

    /// Visits the point of each edge that is nearest to `point`, for at least the edges within `reach`. If `point` is a
    /// circle's centre, it visits the circle's lowest point.
    pub fn for_nearest_points(&self, point: Point, reach: f64, mut visit: impl FnMut(Point)) {
        match *self.section() {
            Self::Rectangle { .. } | Self::Solid(_) => {
                ring(&self.bounds().corners()).for_each(|edge| visit(edge.nearest(point)))
            }
            Self::Circle { centre, radius } => match point.distance(centre) {
                away if away > TOLERANCE * radius => visit(centre + (point - centre) * (radius / away)),
                _ => visit(centre - Point::new(0.0, radius)),
            },
            Self::Polygon(ref polygon) => polygon.for_edges_near(point, reach, |edge| visit(edge.nearest(point))),
        }
    }

    /// The point of the outline that is nearest to `point`.
    pub fn nearest(&self, point: Point) -> Point {
        let mut best = Point::new(f64::INFINITY, 0.0);
        self.for_nearest_points(point, f64::MAX, |near| {
            best = if near.distance(point) < best.distance(point) { near } else { best };
        });
        best
    }

    /// Whether `point` lies at least `reach` inside. A negative reach lets it lie that far outside.
    pub fn encloses(&self, point: Point, reach: f64) -> bool {
        self.depth(point, horizon_for(reach)) >= reach
    }

    /// Whether `point` lies at least `reach` outside. A negative reach lets it lie that far inside.
    pub fn excludes(&self, point: Point, reach: f64) -> bool {
        -self.depth(point, horizon_for(reach)) >= reach
    }
}

/// A horizon strictly beyond `reach`, so that a clipped depth never compares as equal to it.
fn horizon_for(reach: f64) -> f64 {
    reach.abs().next_up()
}
