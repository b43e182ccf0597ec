//! Writes a packing for people and for machines.

mod csv;
mod cutting_order;
mod dxf;
mod plan;
mod remnants;
mod report;
mod svg;
mod vtk;
mod words;

use self::plan::Plan;
use super::v1::{Format, RenderResponse};
use crate::model::{InputError, Mode, Problem, check::Checked};

/// How to write a packing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Choices {
    /// The index of the only layout to write.
    pub layout: Option<usize>,
    /// Whether a DXF names each item.
    pub labels: bool,
}

/// Refuses a `format` that has no meaning in this `mode`.
pub fn check_format(mode: Mode, format: Format) -> Result<(), InputError> {
    let cause = match format {
        Format::Dxf if mode == Mode::Spheres => {
            "MODE_SPHERES has no FORMAT_DXF (--dxf): use FORMAT_VTK (--vtk) or the CSV"
        }
        Format::Vtk if mode != Mode::Spheres => "FORMAT_VTK (--vtk) is of balls, and needs MODE_SPHERES",
        Format::Remnants if mode != Mode::Flat => "remnants are of sheets, and need MODE_FLAT",
        _ => return Ok(()),
    };
    Err(InputError::new("format", cause))
}

/// `checked` as a file in `format`.
pub fn render(
    problem: &Problem,
    checked: &Checked,
    format: Format,
    choices: Choices,
) -> Result<RenderResponse, InputError> {
    check_format(problem.mode, format)?;
    let unwritable = |cause: &dyn std::fmt::Display| {
        InputError::new("packing", format!("cannot be written in this format: {cause}"))
    };
    let mut plans: Vec<Plan> = Plan::all(problem, checked).collect();
    if let Some(index) = choices.layout {
        let past_the_end = || InputError::new("layout", format!("counts from 0, and the packing has {}", plans.len()));
        plans = vec![*plans.get(index).ok_or_else(past_the_end)?];
    }
    let (content, media_type) = match format {
        Format::Unspecified | Format::Svg => (svg::draw(problem, &plans).into_bytes(), "image/svg+xml"),
        Format::Vtk => (vtk::list(problem, &plans), "model/vnd.vtk"),
        Format::Dxf => {
            (dxf::draw(problem, &plans, choices.labels).map_err(|error| unwritable(&error))?, "image/vnd.dxf")
        }
        Format::Html => (report::write(problem, &plans, checked.packing.layouts.len()).into_bytes(), "text/html"),
        Format::Csv => (csv::list(problem, &plans).map_err(|error| unwritable(&error))?, "text/csv"),
        Format::Remnants => (remnants::list(problem, &plans)?, "application/json"),
    };
    Ok(RenderResponse { content, media_type: media_type.into() })
}
