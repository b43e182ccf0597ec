//! Draws a packing as SVG: every layout to one scale, with its repeat and dimensions, above a legend.

mod legend;
mod load;
mod picture;
mod side;
mod solid;
mod view;

use std::fmt::{self, Write};

pub use self::legend::{Legend, colour, size};
use self::view::{PART_GAP, View, parts};
use super::{output::Output, plan::Plan, words::escaped};
use crate::{
    formats::{
        text::measured,
        wording::{self, layout::Outline},
    },
    model::{Bounds, Layout, Mode, Point, Problem},
};

const PAGE_WIDTH: f64 = 1_000.0;
const PADDING: f64 = 20.0;
/// Room above a layout for its title.
const TITLE_HEIGHT: f64 = 26.0;
/// Room below and beside a layout for its dimensions.
const DIMENSION_ROOM: f64 = 30.0;
const TALLEST_LAYOUT: f64 = 620.0;
/// The height of a row of the legend.
const LINE_HEIGHT: f64 = 22.0;
/// The approximate width of a character in the legend.
const CHARACTER_WIDTH: f64 = 7.8;
/// The approximate width of a character in a title, which has more spaces.
const TITLE_CHARACTER_WIDTH: f64 = 7.0;
const INK: &str = "#1f2933";
const FAINT_INK: &str = "#616e7c";

struct Page<'a> {
    problem: &'a Problem,
    legend: &'a Legend,
    body: &'a mut Output,
    /// The y coordinate down to which the page is filled.
    bottom: f64,
}

pub fn draw(output: &mut Output, problem: &Problem, plans: &[Plan]) -> fmt::Result {
    document(output, problem, &Legend::of(problem), |page| page.plans(plans, true).and_then(|()| page.legend(plans)))
}

/// Draws the pictures of one layout, without its title or a legend.
pub fn draw_one(output: &mut Output, plan: Plan, legend: &Legend) -> fmt::Result {
    document(output, plan.problem, legend, |page| page.plans(&[plan], false))
}

fn document(
    output: &mut Output,
    problem: &Problem,
    legend: &Legend,
    fill: impl FnOnce(&mut Page) -> fmt::Result,
) -> fmt::Result {
    let start = output.bytes().len();
    let mut page = Page { problem, legend, body: output, bottom: PADDING };
    fill(&mut page)?;
    let height = (page.bottom + PADDING).ceil();
    writeln!(output, "</svg>")?;
    // The opening tag gives the height, so it is written last.
    let end = output.bytes().len();
    writeln!(
        output,
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{PAGE_WIDTH}" height="{height}" viewBox="0 0 {PAGE_WIDTH} {height}" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="{INK}">
<defs><pattern id="hatch" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="6" height="6" fill="#fde8e8"/><rect width="2" height="6" fill="#c53a32"/></pattern></defs>
<rect width="100%" height="100%" fill="#fff"/>"##
    )?;
    output.move_back(end, start);
    Ok(())
}

impl Page<'_> {
    fn plans(&mut self, plans: &[Plan], has_titles: bool) -> fmt::Result {
        match self.problem.mode {
            Mode::Flat => self.sheets(plans, has_titles),
            Mode::Lying | Mode::Standing => plans.iter().try_for_each(|&plan| self.load(plan, has_titles)),
            Mode::Spheres => self.solids(plans, has_titles),
        }
    }

    fn sheets(&mut self, plans: &[Plan], has_titles: bool) -> fmt::Result {
        let extent =
            |side: fn(Bounds) -> f64| plans.iter().map(|plan| side(plan.layout.shape.bounds())).fold(0.0, f64::max);
        let widest = extent(Bounds::width);
        let tallest = extent(Bounds::height);
        let parts = parts(Point::new(widest, tallest));
        let part = Point::new(widest / parts.x, tallest / parts.y);
        let columns = if plans.len() > 1 && widest < 4.0 * tallest && parts.y == 1.0 { 2 } else { 1 };
        let cell = (PAGE_WIDTH - PADDING) / columns as f64;
        let room = ((cell - PADDING - DIMENSION_ROOM + PART_GAP) / parts.y - PART_GAP).max(1.0);
        let scale = (room / part.x).min(TALLEST_LAYOUT / part.y);
        for row in plans.chunks(columns) {
            let top = self.bottom + if has_titles { TITLE_HEIGHT } else { 0.0 };
            for (column, &plan) in row.iter().enumerate() {
                let top_left = Point::new(PADDING + column as f64 * cell, top);
                let views = View { bounds: plan.layout.shape.bounds(), top_left, scale }.wrapped(part);
                self.layout(plan, &views, has_titles.then_some(cell - PADDING))?;
                let bottom = views.iter().map(|view| view.bottom_right().y).fold(top, f64::max);
                self.bottom = self.bottom.max(bottom + DIMENSION_ROOM + PADDING / 2.0);
            }
        }
        Ok(())
    }

    /// Draws one flat layout in its `views`. It gets a title if `title_width` is given.
    fn layout(&mut self, plan: Plan, views: &[View], title_width: Option<f64>) -> fmt::Result {
        let Plan { layout, number, .. } = plan;
        let bounds = plan.layout.shape.bounds();
        writeln!(self.body, "<g>")?;
        if let Some(width) = title_width {
            let outline = Outline::Sides { width: bounds.width(), height: bounds.height() };
            let size = wording::layout::size(outline, None, &self.problem.unit);
            let size = format!(", {size}, shown in {} parts", views.len());
            self.title(
                plan,
                if views.len() > 1 { &size } else { "" },
                views[0].top_left - Point::new(0.0, 9.0),
                width,
            )?;
        }
        if let [whole] = *views {
            self.contents(&number.to_string(), layout, whole)?;
            self.dimensions(&layout.shape, whole)?;
        } else {
            views
                .iter()
                .enumerate()
                .try_for_each(|(part, &view)| self.part(&format!("{number}-{part}"), layout, view))?;
        }
        views.iter().try_for_each(|&view| self.balance(plan, view))?;
        writeln!(self.body, "</g>")
    }

    /// Writes a layout's name and facts, followed by `more`. The font shrinks if the line would exceed `width` pixels.
    fn title(&mut self, plan: Plan, more: &str, Point { x, y }: Point, width: f64) -> fmt::Result {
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

    /// Draws one part of a wrapped layout, clipped to its view and labelled with its distance from the layout's start.
    fn part(&mut self, name: &str, layout: &Layout, view: View) -> fmt::Result {
        let Point { x, y } = view.top_left - Point::new(1.0, 1.0);
        let size = view.bottom_right() - view.top_left;
        let (width, height) = (size.x + 2.0, size.y + 2.0);
        writeln!(
            self.body,
            r#"<clipPath id="part-{name}"><rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}"/></clipPath><g clip-path="url(#part-{name})">"#
        )?;
        self.contents(name, layout, view)?;
        let start = self.length(view.bounds.low.distance(layout.shape.bounds().low));
        writeln!(
            self.body,
            r#"</g><text x="{x:.1}" y="{:.1}" font-size="11" fill="{FAINT_INK}">{start}</text>"#,
            y + height + 11.0
        )
    }

    fn legend(&mut self, plans: &[Plan]) -> fmt::Result {
        const SWATCH: f64 = 14.0;
        let problem = self.problem;
        let mut entries = self.legend.entries(problem, plans);
        if problem.containers.iter().any(|container| !container.keep_outs.shapes().is_empty()) {
            entries.push(("url(#hatch)".into(), "keep-out".into()));
        }
        if problem.mode == Mode::Lying {
            entries.push((load::CHOCK_COLOUR.into(), "chock (a wedge)".into()));
        }
        let longest = entries.iter().map(|(_, label)| label.chars().count()).max().unwrap_or(0);
        let width = longest as f64 * CHARACTER_WIDTH + 3.0 * SWATCH;
        for row in entries.chunks((((PAGE_WIDTH - 2.0 * PADDING) / width) as usize).max(1)) {
            for (column, (fill, label)) in row.iter().enumerate() {
                let (x, y) = (PADDING + column as f64 * width, self.bottom);
                writeln!(
                    self.body,
                    r#"<rect x="{x:.1}" y="{y:.1}" width="{SWATCH}" height="{SWATCH}" rx="7" fill="{fill}"/>"#
                )?;
                writeln!(
                    self.body,
                    r#"<text x="{:.1}" y="{:.1}">{}</text>"#,
                    x + SWATCH + 6.0,
                    y + 11.5,
                    escaped(label)
                )?;
            }
            self.bottom += LINE_HEIGHT;
        }
        Ok(())
    }

    fn length(&self, length: f64) -> String {
        escaped(&measured(length, &self.problem.unit))
    }
}
