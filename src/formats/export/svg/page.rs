//! The page that the pictures are drawn on, and the text that is written on it. All lengths are in pixels.

use std::fmt::{self, Write};

use super::legend::Legend;
use crate::{
    formats::{
        export::{output::Output, plan::Plan, words::escaped},
        text::measured,
        wording,
    },
    model::{Point, Problem},
};

pub const PAGE_WIDTH: f64 = 1_000.0;
pub const PADDING: f64 = 20.0;
/// Room above a layout for its title.
pub const TITLE_HEIGHT: f64 = 26.0;
/// Room below and beside a layout for its dimensions.
pub const DIMENSION_ROOM: f64 = 30.0;
pub const TALLEST_LAYOUT: f64 = 620.0;
/// The approximate width of a character in a title.
const TITLE_CHARACTER_WIDTH: f64 = 7.0;
pub const INK: &str = "#1f2933";
pub const FAINT_INK: &str = "#616e7c";
/// The least and the greatest font size of a label, in pixels.
const LABEL_SIZES: [f64; 2] = [6.0, 13.0];
/// The approximate width of a character, as a share of the font size.
const CHARACTER_SHARE: f64 = 0.6;

/// Whether each layout has a title above it.
#[derive(Clone, Copy, PartialEq)]
pub enum Titles {
    Shown,
    Hidden,
}

/// An SVG page that is being filled from the top down.
pub struct Page<'a> {
    pub titles: Titles,
    pub problem: &'a Problem,
    pub legend: &'a Legend,
    pub body: &'a mut Output,
    /// The y coordinate down to which the page is filled.
    pub bottom: f64,
}

impl Page<'_> {
    /// Writes a layout's name and facts, followed by `more`. The font shrinks if the line would exceed `width` pixels.
    pub fn title(&mut self, plan: Plan, more: &str, Point { x, y }: Point, width: f64) -> fmt::Result {
        let weight = plan.weight().map(|weight| format!(", {}", wording::layout::weight(&weight))).unwrap_or_default();
        let title = plan.title();
        let facts = format!("{}{weight}{more}", plan.contents());
        let wanted = (title.chars().count() + facts.chars().count()) as f64 * TITLE_CHARACTER_WIDTH;
        let size =
            if wanted > width { format!(r#" font-size="{:.0}%""#, 100.0 * width / wanted) } else { String::new() };
        let title = escaped(&title);
        let facts = escaped(&facts);
        writeln!(
            self.body,
            r#"<text x="{x:.1}" y="{y:.1}"{size}><tspan font-weight="bold">{title}</tspan><tspan dx="10" fill="{FAINT_INK}">{facts}</tspan></text>"#
        )
    }

    /// Writes a line of text above `top_left`.
    pub fn caption(&mut self, text: &str, top_left: Point) -> fmt::Result {
        writeln!(
            self.body,
            r#"<text x="{:.1}" y="{:.1}" fill="{FAINT_INK}">{}</text>"#,
            top_left.x,
            top_left.y - 7.0,
            escaped(text)
        )
    }

    /// Writes `text` centred on a point, at the largest size that fits `width` pixels. Writes nothing if the text would
    /// be too small to read.
    pub fn label(&mut self, text: &str, Point { x, y }: Point, width: f64) -> fmt::Result {
        let [least, most] = LABEL_SIZES;
        let size = (width / (CHARACTER_SHARE * text.chars().count().max(2) as f64)).min(most);
        if size < least {
            return Ok(());
        }
        writeln!(
            self.body,
            r##"<text x="{x:.1}" y="{y:.1}" dy="0.35em" font-size="{size:.1}" text-anchor="middle" fill="{INK}" stroke="#fff" stroke-width="{:.1}" stroke-linejoin="round" paint-order="stroke">{text}</text>"##,
            size / 4.0
        )
    }

    pub fn has_titles(&self) -> bool {
        self.titles == Titles::Shown
    }

    /// `length` with its unit, escaped.
    pub fn length(&self, length: f64) -> String {
        escaped(&measured(length, &self.problem.unit))
    }
}
