//! Draws a packing as SVG: every layout to one scale, with its repeat and dimensions, above a legend.

mod flat;
mod legend;
mod load;
mod page;
mod picture;
mod side;
mod solid;
mod view;

use std::fmt::{self, Write};

pub use self::legend::{Legend, colour, size};
use self::page::{INK, PADDING, PAGE_WIDTH, Page, Titles};
use super::{output::Output, plan::Plan, words::escaped};
use crate::{
    formats::wording,
    model::{Mode, Point, Problem},
};

/// The height of a row of the legend, in pixels.
const LINE_HEIGHT: f64 = 22.0;
/// The approximate width of a character in the legend, in pixels.
const CHARACTER_WIDTH: f64 = 7.8;

/// Draws all `plans` with their titles, above a legend.
pub fn draw(output: &mut Output, problem: &Problem, plans: &[Plan]) -> fmt::Result {
    document(output, problem, &Legend::of(problem), Titles::Shown, |page| {
        page.plans(plans).and_then(|()| page.legend(plans))
    })
}

/// Draws the pictures of one layout, without its title or a legend.
pub fn draw_one(output: &mut Output, plan: Plan, legend: &Legend) -> fmt::Result {
    document(output, plan.problem, legend, Titles::Hidden, |page| page.plans(&[plan]))
}

/// Writes one `svg` element, whose content `fill` draws.
fn document(
    output: &mut Output,
    problem: &Problem,
    legend: &Legend,
    titles: Titles,
    fill: impl FnOnce(&mut Page) -> fmt::Result,
) -> fmt::Result {
    let start = output.bytes().len();
    let mut page = Page { titles, problem, legend, body: output, bottom: PADDING };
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
    fn plans(&mut self, plans: &[Plan]) -> fmt::Result {
        if plans.is_empty() {
            self.bottom += LINE_HEIGHT;
            return self.caption(wording::costs::no_layouts(), Point::new(PADDING, self.bottom));
        }
        match self.problem.mode {
            Mode::Flat => self.sheets(plans),
            Mode::Lying | Mode::Standing => plans.iter().try_for_each(|&plan| self.load(plan)),
            Mode::Spheres => self.solids(plans),
        }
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
}
