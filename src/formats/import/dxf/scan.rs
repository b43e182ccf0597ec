//! Gathers a drawing's curves, chooses the tolerance, and joins the curves into closed ones.

use super::{
    drawing::{Curve, Drawing},
    joining,
    records::WHOLE_DRAWING,
};
use crate::{
    formats::units::{MILLIMETRE, Unit},
    model::{Bounds, InputError},
};

/// How far a curve may deviate from the shape that it is read as, in millimetres.
const TOLERANCE: f64 = 0.1;
/// The share of the tolerance within which the ends of two curves are joined.
const JOINING_SHARE: f64 = 0.2;
/// The largest tolerance as a share of the drawing's longer side. It applies to tiny drawings.
const FINEST_SHARE: f64 = 1e-3;
/// The tolerance of a drawing with no known unit, as a share of its longer side.
const UNITLESS_SHARE: f64 = 5e-5;
/// The most omissions that a warning lists.
const MOST_NAMED: usize = 8;

/// A drawing's curves, in the job's unit.
pub struct Scan<'a> {
    pub closed: Vec<Curve<'a>>,
    /// The curves that are part of no closed curve.
    pub strays: Vec<Curve<'a>>,
    pub tolerance: f64,
    pub warnings: Vec<String>,
}

/// Scans `drawing` with its lengths multiplied by `scale`, which converts them to `unit`.
pub fn scan<'a>(drawing: &Drawing<'a>, scale: f64, unit: Option<Unit>) -> Result<Scan<'a>, InputError> {
    let found = drawing.curves(scale)?;
    let size =
        Bounds::of(found.curves.iter().flat_map(|curve| &curve.edges).flat_map(|edge| [edge.start, edge.at(0.5)]))
            .longer_side();
    let tolerance = unit
        .map_or(UNITLESS_SHARE * size, |unit| MILLIMETRE.convert(TOLERANCE, unit).min(FINEST_SHARE * size))
        .max(f64::EPSILON);
    let left_out = found.omissions.iter().take(MOST_NAMED).map(ToString::to_string).collect::<Vec<_>>().join(", ");
    let (closed, strays) = joining::join(found.curves, JOINING_SHARE * tolerance)?;
    if closed.is_empty() && strays.is_empty() {
        let place = if drawing.has_chosen_layers { " on those layers" } else { "" };
        let beside = if left_out.is_empty() { String::new() } else { format!(", beside {left_out}") };
        return Err(InputError::new(WHOLE_DRAWING, format!("has no circle or other closed curve{place}{beside}")));
    }
    let warnings = Vec::from_iter((!left_out.is_empty()).then(|| format!("these are left out: {left_out}")));
    Ok(Scan { closed, strays, tolerance, warnings })
}
