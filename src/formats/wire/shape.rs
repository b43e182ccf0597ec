//! Shapes, to and from the wire.

use std::sync::Arc;

use super::fields::{coordinate, required, size};
use crate::{
    formats::v1::{self, shape::Kind},
    model::{InputError, Objective, Point, Polygon, Shape},
};

pub fn import_point(field: impl std::fmt::Display, x: f64, y: f64) -> Result<Point, InputError> {
    Ok(Point::new(coordinate(format_args!("{field}.x"), x)?, coordinate(format_args!("{field}.y"), y)?))
}

/// Who sets a dimension of a container.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SetBy {
    Request,
    Objective,
}

impl SetBy {
    /// Who sets a container's size under `objective`.
    pub fn under(objective: Objective) -> Self {
        if objective.is_open() { Self::Objective } else { Self::Request }
    }
}

/// A dimension that the request sets must be `given`. One that the objective sets must not be, and becomes 0.
pub fn import_dimension(field: &str, given: Option<f64>, set_by: SetBy) -> Result<f64, InputError> {
    match (set_by, given) {
        (SetBy::Request, _) => size(field, required(field, given)?),
        (SetBy::Objective, None) => Ok(0.0),
        (SetBy::Objective, Some(_)) => {
            Err(InputError::new(field, "is chosen by the objective: leave it out, or use OBJECTIVE_MIN_COST"))
        }
    }
}

/// A shape with every dimension given.
pub fn import_shape(field: &str, shape: Option<&v1::Shape>) -> Result<Shape, InputError> {
    import_outline(field, shape, Objective::MaxValue)
}

/// A container's shape, in which the dimensions that `objective` chooses are left out and become 0.
pub fn import_outline(field: &str, shape: Option<&v1::Shape>, objective: Objective) -> Result<Shape, InputError> {
    let dimension =
        |name: &str, given: Option<f64>, set_by: SetBy| import_dimension(&format!("{field}.{name}"), given, set_by);
    let open = objective.is_open();
    let size_set_by = SetBy::under(objective);
    let height_set_by = if objective == Objective::MinLength { SetBy::Request } else { size_set_by };
    match &required(field, shape)?.kind {
        None => Err(InputError::new(field, "needs one of rectangle, circle and polygon")),
        Some(Kind::Sphere(_)) => Err(InputError::new(field, "only a container in MODE_SPHERES can be a sphere")),
        Some(Kind::Rectangle(rectangle)) => Ok(Shape::Rectangle {
            corner: import_point(format_args!("{field}.rectangle"), rectangle.x, rectangle.y)?,
            width: dimension("rectangle.width", rectangle.width, size_set_by)?,
            height: dimension("rectangle.height", rectangle.height, height_set_by)?,
        }),
        Some(Kind::Circle(_)) if open && objective != Objective::MinSize => {
            Err(InputError::new(field, "this objective needs a rectangle; for a circle use OBJECTIVE_MIN_SIZE"))
        }
        Some(Kind::Circle(circle)) => Ok(Shape::Circle {
            centre: import_point(format_args!("{field}.circle"), circle.x, circle.y)?,
            radius: dimension("circle.diameter", circle.diameter, size_set_by)? / 2.0,
        }),
        Some(Kind::Polygon(_)) if open => Err(InputError::new(
            field,
            "a polygon has no dimension to choose: use a rectangle, or OBJECTIVE_MIN_COST or a MAX objective",
        )),
        Some(Kind::Polygon(polygon)) => import_polygon(&format!("{field}.polygon.points"), polygon),
    }
}

fn import_polygon(field: &str, polygon: &v1::Polygon) -> Result<Shape, InputError> {
    let points = polygon.points.iter().enumerate();
    let points =
        points.map(|(index, point)| Ok((index, import_point(format_args!("{field}[{index}]"), point.x, point.y)?)));
    let mut corners: Vec<(usize, Point)> = points.collect::<Result<_, InputError>>()?;
    // Drawing programs repeat points, above all the first at the end.
    let coincide = |first: Point, second: Point| first.distance(second) == 0.0;
    corners.dedup_by(|next, previous| coincide(next.1, previous.1));
    if corners.len() > 1 && coincide(corners[0].1, corners[corners.len() - 1].1) {
        corners.pop();
    }
    if corners.len() < 3 {
        return Err(InputError::new(field, "a polygon needs at least 3 different points"));
    }
    let (numbers, points): (Vec<usize>, Vec<Point>) = corners.into_iter().unzip();
    let polygon = Polygon::new(&points);
    if let Some((first, second)) = polygon.crossing() {
        let (first, second) = (numbers[first], numbers[second]);
        return Err(InputError::new(field, format!("the edges from points {first} and {second} cross or touch")));
    }
    let shape = Shape::Polygon(Arc::new(polygon));
    let side = size(field, shape.bounds().longer_side())?;
    if shape.area() <= shape.slack() * side {
        return Err(InputError::new(field, "the polygon encloses no area"));
    }
    Ok(shape)
}

/// How many corners `shape` lists, counted without importing the shape.
pub fn polygon_points(shape: Option<&v1::Shape>) -> usize {
    match shape.and_then(|shape| shape.kind.as_ref()) {
        Some(Kind::Polygon(polygon)) => polygon.points.len(),
        _ => 0,
    }
}

/// The wire form of `shape`. A prism becomes its section, and the caller exports its length.
pub fn export_shape(shape: &Shape) -> v1::Shape {
    let kind = match *shape {
        Shape::Solid(ref solid) => match shape.as_sphere() {
            Some((Point { x, y }, z, radius)) => Kind::Sphere(v1::Sphere { x, y, z, diameter: Some(2.0 * radius) }),
            None => return export_shape(&solid.section),
        },
        Shape::Rectangle { corner, width, height } => {
            Kind::Rectangle(v1::Rectangle { x: corner.x, y: corner.y, width: Some(width), height: Some(height) })
        }
        Shape::Circle { centre, radius } => {
            Kind::Circle(v1::Circle { x: centre.x, y: centre.y, diameter: Some(2.0 * radius) })
        }
        Shape::Polygon(ref polygon) => {
            Kind::Polygon(v1::Polygon { points: polygon.points().map(|Point { x, y }| v1::Point { x, y }).collect() })
        }
    };
    v1::Shape { kind: Some(kind) }
}
