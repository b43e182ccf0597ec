//! Words for the facts of one layout: its size, how full it is, its weight and its cutting figures.

use super::phrases::PHRASES;
use crate::{
    formats::{
        text::{counted, measured, printable, raised_unit, rounded, rounded_to, with_unit},
        v1,
    },
    model::Mode,
};

/// A container's size in the x-y plane.
#[derive(Clone, Copy)]
pub enum Outline {
    Round { diameter: f64 },
    Sides { width: f64, height: f64 },
}

/// Such as "Layout 2 of 5".
pub fn heading(number: usize, count: usize) -> String {
    PHRASES.layout.heading.fill(&[("number", &number.to_string()), ("count", &count.to_string())])
}

/// A container's size, such as "2350 × 2390 × 12030 mm" or "Ø 300 mm".
pub fn size(outline: Outline, length: Option<f64>, unit: &str) -> String {
    let times = |first: &str, second: f64| PHRASES.layout.sides.fill(&[("first", first), ("second", &rounded(second))]);
    let mut size = match outline {
        Outline::Round { diameter } => PHRASES.layout.round.fill(&[("diameter", &rounded(diameter))]),
        Outline::Sides { width, height } => times(&rounded(width), height),
    };
    if let Some(length) = length {
        size = times(&size, length);
    }
    with_unit(&size, unit)
}

/// Such as "69 items, 81.3% used". A sheet gives its `utilization`, and also its `fill` if rings make the two differ.
/// Any other container gives only its `fill`.
pub fn contents(mode: Mode, placements: usize, utilization: f64, fill: f64) -> String {
    let [utilization, fill] = [utilization, fill].map(|share| format!("{:.1}%", 100.0 * share));
    let mut parts = vec![counted(placements, &PHRASES.noun.item)];
    if mode == Mode::Flat {
        parts.push(PHRASES.layout.used.fill(&[("share", &utilization)]));
    }
    if mode != Mode::Flat || fill != utilization {
        parts.push(PHRASES.layout.filled.fill(&[("share", &fill)]));
    }
    parts.join(", ")
}

/// Such as "x 400, y 250, z 5800", with each coordinate rounded to the decimals that give `scale` four digits.
pub fn point(x: f64, y: f64, z: Option<f64>, scale: f64) -> String {
    let [x, y] = [x, y].map(|coordinate| rounded_to(coordinate, scale));
    match z {
        Some(z) => PHRASES.layout.point_in_space.fill(&[("x", &x), ("y", &y), ("z", &rounded_to(z, scale))]),
        None => PHRASES.layout.point.fill(&[("x", &x), ("y", &y)]),
    }
}

/// Such as "weight 12 kg", for a `weight` that is written with its unit.
pub fn weight(weight: &str) -> String {
    PHRASES.layout.weight.fill(&[("weight", weight)])
}

/// Such as "1760 mm high", for a `height` that is written with its unit.
pub fn load_height(height: &str) -> String {
    PHRASES.layout.height.fill(&[("height", height)])
}

/// Such as "centre of gravity at x 400, y 250 mm", for a `point` that is written with its unit.
pub fn centre_of_gravity(point: &str) -> String {
    PHRASES.layout.centre_of_gravity.fill(&[("point", point)])
}

/// Such as "4 chocks".
pub fn chocks(count: usize) -> String {
    counted(count, &PHRASES.noun.chock)
}

/// Such as "cut 52300 mm with 61 pierces, scrap 410000 mm², offcut 600 × 1000 mm".
pub fn cutting(cutting: &v1::Cutting, unit: &str) -> String {
    let phrases = &PHRASES.layout;
    let length = with_unit(&rounded_to(cutting.cut_length, cutting.cut_length), unit);
    let pierces = counted(cutting.pierces as usize, &PHRASES.noun.pierce);
    let scrap = with_unit(&rounded_to(cutting.scrap, cutting.scrap), &raised_unit(&printable(unit), 2));
    let mut parts =
        vec![phrases.cut.fill(&[("length", &length), ("pierces", &pierces)]), phrases.scrap.fill(&[("area", &scrap)])];
    if let Some(strip) = cutting.offcut {
        let (width, height) = (rounded(strip.width()), measured(strip.height(), unit));
        parts.push(phrases.offcut.fill(&[("width", &width), ("height", &height)]));
    }
    parts.join(", ")
}
