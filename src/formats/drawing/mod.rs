//! Writes a packing for people and for machines.

mod csv;
mod dxf;
mod plan;
mod report;
mod svg;
mod words;

use super::v1::{Format, RenderResponse};
use crate::model::{InputError, Problem, check::Checked};

/// `checked` as a file in `format`.
pub fn render(problem: &Problem, checked: &Checked, format: Format) -> Result<RenderResponse, InputError> {
    let unwritable = |cause: &dyn std::fmt::Display| {
        InputError::new("packing", format!("cannot be written in this format: {cause}"))
    };
    let (content, media_type) = match format {
        Format::Unspecified | Format::Svg => (svg::draw(problem, checked).into_bytes(), "image/svg+xml"),
        Format::Dxf => (dxf::draw(problem, checked).map_err(|error| unwritable(&error))?, "image/vnd.dxf"),
        Format::Html => (report::write(problem, checked).into_bytes(), "text/html"),
        Format::Csv => (csv::list(problem, checked).map_err(|error| unwritable(&error))?, "text/csv"),
    };
    Ok(RenderResponse { content, media_type: media_type.into() })
}
