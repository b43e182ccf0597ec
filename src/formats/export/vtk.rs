//! Writes balls as points with their radii, in VTK's legacy format, which ParaView and most mesh readers open.

use std::fmt::{self, Write};

use super::{output::Output, plan::Plan};
use crate::model::Problem;

/// The space between two layouts, as a share of the container's width.
const SPACING: f64 = 0.1;
/// VTK's cell type for a single point.
const VERTEX: u8 = 1;

/// The first layout lies at its own coordinates, and each later one further along x. Items and layouts count from 1.
pub fn list(text: &mut Output, problem: &Problem, plans: &[Plan]) -> fmt::Result {
    let balls = || plans.iter().flat_map(|plan| plan.layout.placements.iter().map(move |placement| (plan, placement)));
    let count = balls().count();
    writeln!(
        text,
        "# vtk DataFile Version 3.0\nRoundel packing\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS {count} double"
    )?;
    let mut left: Option<f64> = None;
    for plan in plans {
        let bounds = plan.layout.shape.bounds();
        let shift = left.map_or(0.0, |left| left - bounds.low.x);
        left = Some(bounds.high.x + shift + SPACING * bounds.width());
        for placement in &plan.layout.placements {
            writeln!(text, "{} {} {}", placement.centre.x + shift, placement.centre.y, placement.z)?;
        }
    }
    writeln!(text, "CELLS {count} {}", 2 * count)?;
    (0..count).try_for_each(|point| writeln!(text, "1 {point}"))?;
    writeln!(text, "CELL_TYPES {count}")?;
    (0..count).try_for_each(|_| writeln!(text, "{VERTEX}"))?;
    writeln!(text, "POINT_DATA {count}\nFIELD balls 3\nradius 1 {count} double")?;
    balls().try_for_each(|(_, placement)| writeln!(text, "{}", problem.items[placement.item].radius))?;
    writeln!(text, "item 1 {count} int")?;
    balls().try_for_each(|(_, placement)| writeln!(text, "{}", placement.item + 1))?;
    writeln!(text, "layout 1 {count} int")?;
    balls().try_for_each(|(plan, _)| writeln!(text, "{}", plan.number))
}
