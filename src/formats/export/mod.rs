//! Writes a packing as SVG, DXF, CSV, VTK, an HTML report, or a list of remnants.

mod csv;
mod cutting_order;
mod dxf;
mod output;
mod overview;
mod plan;
mod remnants;
mod report;
mod svg;
mod vtk;
mod words;

use std::error::Error;

use self::{output::Output, plan::Plan};
use super::v1::{Format, RenderResponse};
use crate::model::{InputError, Limits, Mode, Problem, check::Checked};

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

/// Writes the packing in `checked` as a file in `format`.
pub fn render(
    problem: &Problem,
    checked: &Checked,
    format: Format,
    choices: Choices,
    limits: &Limits,
) -> Result<RenderResponse, InputError> {
    check_format(problem.mode, format)?;
    let mut plans: Vec<Plan> = Plan::all(problem, checked).collect();
    if let Some(index) = choices.layout {
        let past_the_end = || InputError::new("layout", format!("counts from 0, and the packing has {}", plans.len()));
        plans = vec![*plans.get(index).ok_or_else(past_the_end)?];
    }
    let content = written(limits, |output| {
        match format {
            Format::Unspecified | Format::Svg => svg::draw(output, problem, &plans)?,
            Format::Vtk => vtk::list(output, problem, &plans)?,
            Format::Dxf => dxf::Writer::new(problem, choices.labels).draw(output, &plans)?,
            Format::Html => report::write(output, problem, &plans, &checked.packing)?,
            Format::Csv => csv::list(output, problem, &plans)?,
            Format::Remnants => remnants::list(output, problem, &plans)?,
        }
        Ok(())
    })?;
    Ok(RenderResponse { content, media_type: media_type(format).into() })
}

/// A DXF file for each layout of `checked`.
pub fn render_each_dxf<'a>(
    problem: &'a Problem,
    checked: &'a Checked,
    choices: Choices,
    limits: &'a Limits,
) -> impl Iterator<Item = Result<Vec<u8>, InputError>> + 'a {
    let writer = dxf::Writer::new(problem, choices.labels);
    Plan::all(problem, checked).map(move |plan| written(limits, |output| Ok(writer.draw(output, &[plan])?)))
}

/// Runs `write` and returns the bytes, or an error if they would exceed the limit on output size.
fn written(
    limits: &Limits,
    write: impl FnOnce(&mut Output) -> Result<(), Box<dyn Error>>,
) -> Result<Vec<u8>, InputError> {
    let mut output = Output::new(limits.output_size);
    let result = write(&mut output);
    if output.is_full() {
        let cause = format!(
            "would be past the limit of {} bytes of output in this format: write one layout at a time",
            limits.output_size
        );
        return Err(InputError::past_limit("packing", cause));
    }
    result.map_err(|cause| InputError::new("packing", format!("cannot be written in this format: {cause}")))?;
    Ok(output.into_bytes())
}

fn media_type(format: Format) -> &'static str {
    match format {
        Format::Unspecified | Format::Svg => "image/svg+xml",
        Format::Vtk => "model/vnd.vtk",
        Format::Dxf => "image/vnd.dxf",
        Format::Html => "text/html",
        Format::Csv => "text/csv",
        Format::Remnants => "application/json",
    }
}
