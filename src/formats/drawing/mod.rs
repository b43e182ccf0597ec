//! Writes a packing for people and for machines.

mod svg;

use super::v1::{Format, RenderResponse};
use crate::model::{InputError, Problem, check::Checked};

/// `checked` as a file in `format`.
pub fn render(problem: &Problem, checked: &Checked, format: Format) -> Result<RenderResponse, InputError> {
    let (content, media_type) = match format {
        Format::Unspecified | Format::Svg => (svg::draw(problem, &checked.packing).into_bytes(), "image/svg+xml"),
        Format::Dxf | Format::Csv => return Err(InputError::unimplemented("format", "only SVG is built")),
    };
    Ok(RenderResponse { content, media_type: media_type.into() })
}
