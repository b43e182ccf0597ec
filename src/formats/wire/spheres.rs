//! Imports the containers of balls, and refuses what has no meaning for balls.

use super::{
    fields::{coordinate, required, size},
    shape::{SetBy, import_dimension, import_outline, import_point, import_shape},
};
use crate::{
    formats::v1::{self, shape::Kind},
    model::{InputError, Objective, Shape},
};

/// The solid of the container in `field`. The dimensions that `objective` chooses are left out, and become 0.
pub fn import_solid(field: &str, container: &v1::Container, objective: Objective) -> Result<Shape, InputError> {
    let shape_field = format!("{field}.shape");
    let length_field = format!("{field}.length");
    let refusal = |cause: &str| Err(InputError::new(&shape_field, cause));
    let section = match (&required(&shape_field, container.shape.as_ref())?.kind, objective) {
        (_, Objective::MinPerimeter | Objective::MinArea) => {
            let name = if objective == Objective::MinArea { "OBJECTIVE_MIN_AREA" } else { "OBJECTIVE_MIN_PERIMETER" };
            let cause = format!("MODE_SPHERES does not support {name}: use OBJECTIVE_MIN_SIZE or OBJECTIVE_MIN_LENGTH");
            return Err(InputError::new("problem.objective", cause));
        }
        (Some(Kind::Sphere(_)), Objective::MinLength) => {
            return refusal("a sphere has no length: use OBJECTIVE_MIN_SIZE");
        }
        (Some(Kind::Sphere(sphere)), _) => {
            return import_sphere(field, sphere, container.length, SetBy::under(objective));
        }
        (Some(Kind::Circle(_) | Kind::Polygon(_)), Objective::MinSize) => {
            return refusal(
                "in MODE_SPHERES this objective sizes a cube or a sphere; for a length use OBJECTIVE_MIN_LENGTH",
            );
        }
        (_, Objective::MinSize) => import_outline(&shape_field, container.shape.as_ref(), objective)?,
        _ => import_shape(&shape_field, container.shape.as_ref())?,
    };
    Ok(Shape::prism(section, import_dimension(&length_field, container.length, SetBy::under(objective))?))
}

fn import_sphere(field: &str, sphere: &v1::Sphere, length: Option<f64>, set_by: SetBy) -> Result<Shape, InputError> {
    if length.is_some() {
        return Err(InputError::new(format_args!("{field}.length"), "a sphere has none: leave it out"));
    }
    let field = format!("{field}.shape.sphere");
    let centre = import_point(&field, sphere.x, sphere.y)?;
    let z = coordinate(format_args!("{field}.z"), sphere.z)?;
    Ok(Shape::sphere(centre, z, import_dimension(&format!("{field}.diameter"), sphere.diameter, set_by)? / 2.0))
}

/// The solid of the layout in `field`. Dimensions that the layout leaves out are taken from `given`, the shape of its
/// container.
pub fn import_layout_solid(
    field: &str,
    layout: &v1::Layout,
    given: &Shape,
    objective: Objective,
) -> Result<Shape, InputError> {
    let shape_field = format!("{field}.shape");
    let section = match layout.shape.as_ref().map(|shape| &shape.kind) {
        Some(Some(Kind::Sphere(sphere))) => return import_sphere(field, sphere, layout.length, SetBy::Request),
        None if objective != Objective::MinSize => given.section().clone(),
        _ => import_shape(&shape_field, layout.shape.as_ref())?,
    };
    let implied = match (objective, &section) {
        (Objective::MinSize, &Shape::Rectangle { width, .. }) => Some(width),
        (Objective::MinLength, _) => None,
        _ => given.length(),
    };
    let field = format!("{field}.length");
    Ok(Shape::prism(section, size(&field, required(&field, layout.length.or(implied))?)?))
}

/// Refuses a bore, holes or a length, which a solid ball does not have.
pub fn check_ball(field: &str, item: &v1::Item) -> Result<(), InputError> {
    let parts = [
        ("innerDiameter", "a bore", item.inner_diameter != 0.0),
        ("holes", "holes", !item.holes.is_empty()),
        ("length", "a length", item.length.is_some()),
    ];
    let Some((name, part, _)) = parts.into_iter().find(|&(.., is_given)| is_given) else { return Ok(()) };
    Err(InputError::new(
        format_args!("{field}.{name}"),
        format!("in MODE_SPHERES an item is a solid ball, without {part}"),
    ))
}
