//! The sheets and remnants of a drawing, as containers.

use super::{
    contour::{Contour, bodies, nest},
    edge::Edge,
    records::WHOLE_DRAWING,
    scan::Scan,
};
use crate::{
    formats::{
        units::tidied,
        v1,
        wire::{LONGEST_TEXT, export_shape},
    },
    model::{Bounds, InputError, Limits, Point, Polygon, Shape},
};

/// The share of the tolerance that replacing arcs by polygon edges may use. The rest is for approximating ellipses and
/// splines by arcs.
const ARC_SHARE: f64 = 0.5;
/// The most bytes of a name that leave room in an id for a number.
const LONGEST_NAME: usize = LONGEST_TEXT - 8;

/// Which side of a contour the material is on: inside an outline, outside a hole.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Boundary {
    Outline,
    Hole,
}

/// A container for each piece of material, with its holes as keep-outs, and the warnings. No container extends past the
/// drawn material.
pub fn containers(scan: Scan, name: &str, limits: &Limits) -> Result<(Vec<v1::Container>, Vec<String>), InputError> {
    if let Some(stray) = scan.strays.first() {
        return Err(
            stray.fault("does not close; if it is no edge of the sheet, choose the sheet's layers with --layer")
        );
    }
    let (contours, _) = nest(scan.closed, scan.tolerance)?;
    let bodies = bodies(&contours);
    let mut points_left = limits.polygon_points;
    if bodies.len() > limits.container_types || contours.len() - bodies.len() > limits.keep_outs {
        let cause = format!("is past the limit of {} sheets or {} holes", limits.container_types, limits.keep_outs);
        return Err(InputError::past_limit(WHOLE_DRAWING, cause));
    }
    let mut shape =
        |index: usize, kind: Boundary| shape_of(&contours[index], kind, ARC_SHARE * scan.tolerance, &mut points_left);
    let name = if name.is_empty() { "outline" } else { &name[..name.floor_char_boundary(LONGEST_NAME)] };
    let container = |(number, (outline, holes)): (usize, &(usize, Vec<usize>))| {
        Ok(v1::Container {
            id: if bodies.len() > 1 { format!("{name} {}", number + 1) } else { name.into() },
            shape: Some(shape(*outline, Boundary::Outline)?),
            keep_outs: holes.iter().map(|&hole| shape(hole, Boundary::Hole)).collect::<Result<_, _>>()?,
            ..v1::Container::default()
        })
    };
    Ok((bodies.iter().enumerate().map(container).collect::<Result<_, InputError>>()?, scan.warnings))
}

/// The shape of `contour`, rounded toward less material. A polygon's corners are deducted from `points_left`.
fn shape_of(
    contour: &Contour,
    kind: Boundary,
    tolerance: f64,
    points_left: &mut usize,
) -> Result<v1::Shape, InputError> {
    let is_hole = kind == Boundary::Hole;
    let tidy = |point: Point| Point::new(tidied(point.x), tidied(point.y));
    if let Some(circle) = contour.circle {
        return Ok(export_shape(&Shape::Circle {
            centre: tidy(circle.centre),
            radius: tidied(if is_hole { circle.max_radius } else { circle.min_radius }),
        }));
    }
    // The edges are directed so that the material is on their left.
    let edges: Vec<Edge> = if contour.turns_left == is_hole {
        contour.curve.edges.iter().rev().map(|edge| edge.reversed()).collect()
    } else {
        contour.curve.edges.clone()
    };
    let mut corners: Vec<Point> = Vec::new();
    for edge in edges {
        let more = edge.corners_on_the_left(tolerance, *points_left).filter(|more| more.len() <= *points_left);
        let more =
            more.ok_or_else(|| InputError::past_limit(WHOLE_DRAWING, "needs more than the limit of polygon points"))?;
        *points_left -= more.len();
        corners.extend(more.into_iter().map(tidy));
    }
    corners.dedup();
    let bounds = Bounds::of(corners.iter().copied());
    let polygon = Polygon::new(&corners);
    if corners.len() < 3 || polygon.crossing().is_some() {
        return Err(contour.curve.fault("crosses or touches itself"));
    }
    let is_rectangle = corners.len() == 4 && corners.iter().all(|corner| bounds.corners().contains(corner));
    let shape = if is_rectangle {
        Shape::Rectangle { corner: bounds.low, width: tidied(bounds.width()), height: tidied(bounds.height()) }
    } else {
        Shape::Polygon(polygon.into())
    };
    Ok(export_shape(&shape))
}
