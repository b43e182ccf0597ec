//! Plane shapes: how deep a point lies in one, and where its boundary is near.

use std::f64::consts::PI;

use roundel::v1::{Shape, shape::Kind};

/// An x and a y.
pub type Vector = [f64; 2];

pub fn minus(one: Vector, other: Vector) -> Vector {
    [one[0] - other[0], one[1] - other[1]]
}

pub fn norm([x, y]: Vector) -> f64 {
    (x * x + y * y).sqrt()
}

pub fn cross(one: Vector, other: Vector) -> f64 {
    one[0] * other[1] - one[1] * other[0]
}

pub enum Outline {
    Circle { centre: Vector, radius: f64 },
    Polygon(Vec<Vector>),
}

impl Outline {
    /// The outline of `shape`; a sphere's is its equator.
    pub fn of(shape: &Shape) -> Self {
        match shape.kind.as_ref().unwrap() {
            Kind::Circle(circle) => Self::Circle { centre: [circle.x, circle.y], radius: circle.diameter() / 2.0 },
            Kind::Sphere(sphere) => Self::Circle { centre: [sphere.x, sphere.y], radius: sphere.diameter() / 2.0 },
            Kind::Polygon(polygon) => Self::Polygon(polygon.points.iter().map(|point| [point.x, point.y]).collect()),
            Kind::Rectangle(rectangle) => {
                let (left, bottom) = (rectangle.x, rectangle.y);
                let (right, top) = (left + rectangle.width(), bottom + rectangle.height());
                Self::Polygon(vec![[left, bottom], [right, bottom], [right, top], [left, top]])
            }
            other => unimplemented!("{other:?}"),
        }
    }

    /// The ends of each edge. A circle has none.
    pub fn edges(&self) -> impl Iterator<Item = [Vector; 2]> {
        let corners = if let Self::Polygon(corners) = self { &corners[..] } else { &[] };
        (0..corners.len()).map(|index| [corners[index], corners[(index + 1) % corners.len()]])
    }

    /// The distance from `point` to the boundary: positive inside, and negative outside.
    pub fn depth(&self, point: Vector) -> f64 {
        if let Self::Circle { centre, radius } = self {
            return radius - norm(minus(point, *centre));
        }
        let distance =
            self.edges().map(|edge| norm(minus(point, nearest_on(edge, point)))).fold(f64::INFINITY, f64::min);
        let crosses_ray = |[start, end]: &[Vector; 2]| {
            (start[1] > point[1]) != (end[1] > point[1])
                && point[0] < start[0] + (end[0] - start[0]) * (point[1] - start[1]) / (end[1] - start[1])
        };
        if self.edges().filter(crosses_ray).count() % 2 == 1 { distance } else { -distance }
    }

    pub fn area(&self) -> f64 {
        match self {
            Self::Circle { radius, .. } => PI * radius * radius,
            Self::Polygon(corners) => {
                let fan = self.edges().map(|[start, end]| cross(minus(start, corners[0]), minus(end, corners[0])));
                fan.sum::<f64>().abs() / 2.0
            }
        }
    }

    /// The width and the height of the bounding box.
    pub fn sides(&self) -> Vector {
        [0, 1].map(|axis| match self {
            Self::Circle { radius, .. } => 2.0 * radius,
            Self::Polygon(corners) => {
                let places = || corners.iter().map(|corner| corner[axis]);
                places().fold(f64::MIN, f64::max) - places().fold(f64::MAX, f64::min)
            }
        })
    }
}

/// The point of an edge that is nearest to `point`.
pub fn nearest_on([start, end]: [Vector; 2], point: Vector) -> Vector {
    let (along, offset) = (minus(end, start), minus(point, start));
    let share = ((along[0] * offset[0] + along[1] * offset[1]) / norm(along).powi(2)).clamp(0.0, 1.0);
    [start[0] + share * along[0], start[1] + share * along[1]]
}
