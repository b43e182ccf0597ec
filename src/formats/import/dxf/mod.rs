//! Reads parts and sheets from a DXF drawing.
//!
//! The file becomes records, its entities become curves of lines and arcs, the curves are joined into contours, and the
//! contours that lie in others are holes.

mod codes;
mod contour;
mod curves;
mod drawing;
mod edge;
mod entities;
mod joining;
mod outlines;
mod parts;
mod records;
mod scan;

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;

use self::{drawing::Drawing, records::WHOLE_DRAWING, scan::scan};
use super::contents::Contents;
use crate::{
    formats::{
        import::sheet::SheetOptions,
        text::{counted, decode_unicode},
        units::{MILLIMETRE, Unit},
        v1,
    },
    model::{InputError, Limits},
};

/// By the codes of `$INSUNITS` from 1: each unit's name and its length in millimetres.
const UNITS: [(&str, f64); 16] = [
    ("inches", 25.4),
    ("feet", 304.8),
    ("miles", 1_609_344.0),
    ("mm", 1.0),
    ("cm", 10.0),
    ("m", 1e3),
    ("km", 1e6),
    ("microinches", 25.4e-6),
    ("mils", 0.0254),
    ("yards", 914.4),
    ("ångströms", 1e-7),
    ("nm", 1e-6),
    ("µm", 1e-3),
    ("dm", 100.0),
    ("dam", 1e4),
    ("hm", 1e5),
];

/// Whether `bytes` are a drawing. That includes DWG and binary DXF, which cannot be read.
pub fn is_drawing(bytes: &[u8]) -> bool {
    const SAMPLE_BYTES: usize = 4_096;
    const COMMENT_CODE: &str = "999";
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(SAMPLE_BYTES)]);
    let lines: Vec<&str> = start.trim_start_matches('\u{feff}').lines().map(str::trim).collect();
    is_binary(bytes)
        || lines.chunks(2).find(|pair| pair[0] != COMMENT_CODE).is_some_and(|pair| pair == ["0", "SECTION"])
}

fn is_binary(bytes: &[u8]) -> bool {
    bytes.starts_with(b"AutoCAD Binary DXF") || (bytes.starts_with(b"AC10") && bytes.get(6) == Some(&0))
}

/// Reads the parts of a drawing as items, or its outlines as containers.
pub fn read(
    bytes: &[u8],
    contents: Contents,
    options: &SheetOptions,
    limits: &Limits,
) -> Result<v1::ReadResponse, InputError> {
    if is_binary(bytes) {
        return Err(InputError::new(WHOLE_DRAWING, "is a DWG or a binary DXF file: save it as ASCII DXF"));
    }
    let text: Cow<str> =
        decode_unicode(bytes).unwrap_or_else(|| options.encoding.unwrap_or(WINDOWS_1252).decode(bytes).0);
    let records = records::records(&text)?;
    let drawing = Drawing::new(&records, &options.layers);
    let drawn_unit = drawing
        .unit_code
        .checked_sub(1)
        .map(|code| UNITS.get(code).ok_or_else(|| InputError::new(WHOLE_DRAWING, "is in a unit that is not known")));
    let drawn_unit = drawn_unit.transpose()?;
    let unit = options.length_unit.or(drawn_unit.map(|(name, _)| Unit::parse(name).unwrap_or(MILLIMETRE)));
    let scale =
        drawn_unit.zip(unit).map_or(1.0, |(&(_, millimetres), unit)| millimetres / unit.convert(1.0, MILLIMETRE));
    let mut scan = scan(&drawing, scale, unit)?;
    if drawn_unit.is_none() {
        let taken = unit.map_or("the job's unit", |unit| unit.symbol);
        scan.warnings.push(format!("the drawing names no unit, and is taken to be in {taken}"));
    }
    let mut response =
        v1::ReadResponse { unit: unit.map_or("", |unit| unit.symbol).into(), ..v1::ReadResponse::default() };
    let found = if contents == Contents::Stock {
        (response.containers, response.warnings) = outlines::containers(scan, &options.name, limits)?;
        let holes = response.containers.iter().map(|container| container.keep_outs.len()).sum();
        format!("{} with {}", counted(response.containers.len(), "outline"), counted(holes, "hole"))
    } else {
        (response.items, response.warnings) = parts::items(scan, options)?;
        let holes = response.items.iter().map(|item| item.holes.len()).sum();
        format!("{}, with {} beside any bores", counted(response.items.len(), "part"), counted(holes, "hole"))
    };
    response.reading =
        format!("read {found}{}", drawn_unit.map(|(name, _)| format!(", drawn in {name}")).unwrap_or_default());
    Ok(response)
}
