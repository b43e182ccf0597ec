//! The edges of each kind of entity, in the coordinates of the block that holds it.

use std::f64::consts::TAU;

use super::{
    codes,
    edge::{Edge, Transform},
    records::Record,
};
use crate::model::{InputError, Point};

/// The flag of a closed polyline.
const CLOSED: u32 = 1;
/// The flags of a POLYLINE that is a mesh.
const MESH: u32 = 16 | 64;
/// The flag of a VERTEX that is only a spline's control point.
const FRAME_POINT: u32 = 16;
/// Arcs that approximate one ellipse.
const ARCS_PER_ELLIPSE: usize = 128;
/// Arcs that approximate one knot span of a spline.
const ARCS_PER_SPAN: usize = 16;
/// The highest degree of a spline that is read.
const HIGHEST_DEGREE: usize = 11;
const MOST_CONTROL_POINTS: usize = 10_000;
/// The least angle of an arc, in radians. An arc whose start and end angles are closer is a full turn.
const LEAST_SWEEP: f64 = 1e-9;

/// The edges of `entity`. The records `after` it hold the vertices of a POLYLINE. None for a kind that has no curve.
pub fn edges_of(entity: &Record, after: &[Record]) -> Result<Option<Vec<Edge>>, InputError> {
    let sweep =
        |from: f64, to: f64| Some((to - from).rem_euclid(TAU)).filter(|&sweep| sweep > LEAST_SWEEP).unwrap_or(TAU);
    let in_its_plane = match entity.kind {
        "LINE" => {
            return Ok(Some(vec![Edge {
                start: entity.point(codes::X)?,
                end: entity.point(codes::SECOND_X)?,
                bulge: 0.0,
            }]));
        }
        "SPLINE" => return spline(entity).map(Some),
        "ELLIPSE" => {
            let centre = entity.point(codes::X)?;
            let major = entity.point(codes::SECOND_X)?;
            let from = entity.number(codes::START_PARAMETER, 0.0)?;
            let minor = major.perpendicular() * (entity.number(codes::AXIS_RATIO, 1.0)? * plane_of(entity)?.x.x);
            let axes = Transform { x: major, y: minor, shift: centre };
            let sweep = sweep(from, entity.number(codes::END_PARAMETER, TAU)?);
            return Ok(Some(Edge::along(|share| axes.apply(Point::heading(from + share * sweep)), ARCS_PER_ELLIPSE)));
        }
        "CIRCLE" | "ARC" => {
            let (from, to) = (
                entity.number(codes::START_ANGLE, 0.0)?.to_radians(),
                entity.number(codes::END_ANGLE, 0.0)?.to_radians(),
            );
            Edge::arc(entity.point(codes::X)?, entity.number(codes::RADIUS, 0.0)?, from, sweep(from, to))
        }
        "LWPOLYLINE" => polyline(entity, light_vertices(entity)?),
        "POLYLINE" if !entity.has_flag(MESH) => {
            let vertices = after
                .iter()
                .take_while(|record| record.kind == "VERTEX")
                .filter(|vertex| !vertex.has_flag(FRAME_POINT));
            polyline(
                entity,
                vertices
                    .map(|vertex| Ok((vertex.point(codes::X)?, vertex.number(codes::BULGE, 0.0)?)))
                    .collect::<Result<_, _>>()?,
            )
        }
        _ => return Ok(None),
    };
    let plane = plane_of(entity)?;
    Ok(Some(in_its_plane.into_iter().flat_map(|edge| plane.edges(edge)).collect()))
}

/// The transform from the entity's object coordinate system, which is mirrored if its extrusion direction points down.
pub fn plane_of(entity: &Record) -> Result<Transform, InputError> {
    const TILT: f64 = 1e-6;
    let up = entity.number(codes::EXTRUSION_Z, 1.0)?;
    if entity.point(codes::EXTRUSION_X)?.length() >= TILT * up.abs() {
        return Err(entity.fault("is tilted out of the drawing's plane"));
    }
    Ok(Transform::scaling(up.signum(), 1.0))
}

/// The vertices of an LWPOLYLINE, each with the bulge of the edge that starts there.
fn light_vertices(entity: &Record) -> Result<Vec<(Point, f64)>, InputError> {
    let mut vertices: Vec<(Point, f64)> = Vec::new();
    for &(code, value) in &entity.tags {
        match (code, vertices.last_mut()) {
            (codes::X, _) => vertices.push((Point::new(entity.parse(value)?, 0.0), 0.0)),
            (codes::Y, Some((point, _))) => point.y = entity.parse(value)?,
            (codes::BULGE, Some((_, bulge))) => *bulge = entity.parse(value)?,
            _ => {}
        }
    }
    Ok(vertices)
}

fn polyline(entity: &Record, mut vertices: Vec<(Point, f64)>) -> Vec<Edge> {
    if entity.has_flag(CLOSED)
        && let Some(&first) = vertices.first()
    {
        vertices.push(first);
    }
    vertices.windows(2).map(|pair| Edge { start: pair[0].0, end: pair[1].0, bulge: pair[0].1 }).collect()
}

/// Approximates a NURBS curve by arcs. It is evaluated by de Boor's algorithm, in homogeneous coordinates.
fn spline(entity: &Record) -> Result<Vec<Edge>, InputError> {
    let degree = entity.number(codes::DEGREE, 3.0)? as usize;
    let knots = entity.numbers(codes::KNOT)?;
    let weights = entity.numbers(codes::WEIGHT)?;
    let weighted = |(index, (x, y)): (usize, (f64, f64))| {
        let weight = weights.get(index).copied().unwrap_or(1.0);
        (Point::new(x, y) * weight, weight)
    };
    let points: Vec<(Point, f64)> =
        entity.numbers(codes::X)?.into_iter().zip(entity.numbers(codes::Y)?).enumerate().map(weighted).collect();
    let is_sound = (1..=HIGHEST_DEGREE).contains(&degree)
        && (degree + 1..=MOST_CONTROL_POINTS).contains(&points.len())
        && knots.len() == points.len() + degree + 1
        && knots.is_sorted()
        && weights.iter().all(|&weight| weight > 0.0);
    if !is_sound {
        return Err(entity.fault("is a spline without sound control points: convert it to a polyline"));
    }
    let at = |span: usize, share: f64| {
        let knot = knots[span] + share * (knots[span + 1] - knots[span]);
        let mut blend = points[span - degree..=span].to_vec();
        for round in 1..=degree {
            for index in (round..=degree).rev() {
                let (low, high) = (knots[index + span - degree], knots[index + span + 1 - round]);
                let part = (knot - low) / (high - low);
                let before = blend[index - 1];
                let own = blend[index];
                blend[index] = (before.0 * (1.0 - part) + own.0 * part, before.1 * (1.0 - part) + own.1 * part);
            }
        }
        blend[degree].0 * blend[degree].1.recip()
    };
    let spans = (degree..points.len()).filter(|&span| knots[span] < knots[span + 1]);
    Ok(spans
        .flat_map(|span| Edge::along(|share| at(span, share), if degree == 1 { 1 } else { ARCS_PER_SPAN }))
        .collect())
}
