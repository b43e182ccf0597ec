//! Draws a packing as SVG: every layout to one scale, with its repeat and dimensions, above a legend.

mod legend;
mod view;

use std::fmt::{self, Write};

use self::{
    legend::{Legend, colour},
    view::{PART_GAP, View, parts},
};
use crate::{
    formats::text::{counted, measured, printable, rounded},
    model::{Bounds, Item, Layout, Packing, Point, Problem, Shape},
};

const PAGE_WIDTH: f64 = 1_000.0;
const PADDING: f64 = 20.0;
/// Room above a layout for its title, and below and beside it for its dimensions.
const TITLE_HEIGHT: f64 = 26.0;
const DIMENSION_ROOM: f64 = 30.0;
const TALLEST_LAYOUT: f64 = 620.0;
const LINE_HEIGHT: f64 = 22.0;
/// Roughly how wide a character of the legend is.
const CHARACTER_WIDTH: f64 = 7.8;
const INK: &str = "#1f2933";
const FAINT_INK: &str = "#616e7c";

struct Page<'a> {
    problem: &'a Problem,
    legend: Legend,
    body: String,
    /// How far down the page is filled.
    bottom: f64,
}

pub fn draw(problem: &Problem, packing: &Packing) -> String {
    let mut page = Page { problem, legend: Legend::of(problem), body: String::new(), bottom: PADDING };
    // Writing to a string cannot fail.
    let _ = page.layouts(packing).and_then(|()| page.legend(packing));
    let (height, body) = ((page.bottom + PADDING).ceil(), page.body);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{PAGE_WIDTH}" height="{height}" viewBox="0 0 {PAGE_WIDTH} {height}" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="{INK}">
<defs><pattern id="hatch" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="6" height="6" fill="#fde8e8"/><rect width="2" height="6" fill="#c53a32"/></pattern></defs>
<rect width="100%" height="100%" fill="#fff"/>
{body}</svg>
"##
    )
}

impl Page<'_> {
    fn layouts(&mut self, packing: &Packing) -> fmt::Result {
        let extent = |side: fn(Bounds) -> f64| {
            packing.layouts.iter().map(|layout| side(layout.shape.bounds())).fold(0.0, f64::max)
        };
        let (widest, tallest) = (extent(Bounds::width), extent(Bounds::height));
        let parts = parts(Point::new(widest, tallest));
        let part = Point::new(widest / parts.x, tallest / parts.y);
        let columns = if packing.layouts.len() > 1 && widest < 4.0 * tallest && parts.y == 1.0 { 2 } else { 1 };
        let cell = (PAGE_WIDTH - PADDING) / columns as f64;
        let room = ((cell - PADDING - DIMENSION_ROOM + PART_GAP) / parts.y - PART_GAP).max(1.0);
        let scale = (room / part.x).min(TALLEST_LAYOUT / part.y);
        for (row, layouts) in packing.layouts.chunks(columns).enumerate() {
            let top = self.bottom + TITLE_HEIGHT;
            for (column, layout) in layouts.iter().enumerate() {
                let top_left = Point::new(PADDING + column as f64 * cell, top);
                let views = View { bounds: layout.shape.bounds(), top_left, scale }.wrapped(part);
                self.layout(row * columns + column + 1, layout, &views)?;
                let bottom = views.iter().map(|view| view.bottom_right().y).fold(top, f64::max);
                self.bottom = self.bottom.max(bottom + DIMENSION_ROOM + PADDING / 2.0);
            }
        }
        Ok(())
    }

    fn layout(&mut self, number: usize, layout: &Layout, views: &[View]) -> fmt::Result {
        let (problem, bounds) = (self.problem, layout.shape.bounds());
        let mut facts =
            format!("{}, {:.1}% used", counted(layout.placements.len(), "item"), 100.0 * layout.utilization(problem));
        let weight = problem.weight_of(&layout.placements);
        if weight > 0.0 {
            write!(facts, ", weight {}", escaped(&measured(weight, &problem.weight_unit)))?;
        }
        if views.len() > 1 {
            write!(
                facts,
                ", {} × {}, shown in {} parts",
                rounded(bounds.width()),
                self.length(bounds.height()),
                views.len()
            )?;
        }
        let (Point { x, y }, id, repeat) =
            (views[0].top_left, escaped(&problem.containers[layout.container].id), layout.repeat);
        writeln!(
            self.body,
            r#"<g><text x="{x:.1}" y="{:.1}"><tspan font-weight="bold">{number}. {id} × {repeat}</tspan><tspan dx="10" fill="{FAINT_INK}">{facts}</tspan></text>"#,
            y - 9.0
        )?;
        if let [whole] = *views {
            self.contents(&number.to_string(), layout, whole)?;
            self.dimensions(&layout.shape, whole)?;
        } else {
            views
                .iter()
                .enumerate()
                .try_for_each(|(part, &view)| self.part(&format!("{number}-{part}"), layout, view))?;
        }
        writeln!(self.body, "</g>")
    }

    /// One part of a wrapped layout, cut off at its ends, with how far along it begins.
    fn part(&mut self, name: &str, layout: &Layout, view: View) -> fmt::Result {
        let (Point { x, y }, size) = (view.top_left - Point::new(1.0, 1.0), view.bottom_right() - view.top_left);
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

    /// The container and its items. `name` tells this drawing of them from all others on the page.
    fn contents(&mut self, name: &str, layout: &Layout, view: View) -> fmt::Result {
        let (container, outline) = (&self.problem.containers[layout.container], element(&layout.shape, view));
        writeln!(self.body, r##"<{outline} fill="#f2f4f7" stroke="{INK}" stroke-width="1.5"/>"##)?;
        if !(container.zones.shapes().is_empty() && container.keep_outs.shapes().is_empty()) {
            writeln!(
                self.body,
                r#"<clipPath id="outline-{name}"><{outline}/></clipPath><g clip-path="url(#outline-{name})">"#
            )?;
            let is_shown = |shape: &Shape| shape.bounds().meets(view.bounds);
            for (zone, factor) in
                container.zones.shapes().iter().zip(&container.zone_factors).filter(|(zone, _)| is_shown(zone))
            {
                let style = r##"fill="#f5c518" fill-opacity="0.2" stroke="#9a7b00" stroke-dasharray="5 4""##;
                writeln!(self.body, "<g><title>value × {factor}</title><{} {style}/></g>", element(zone, view))?;
            }
            for keep_out in container.keep_outs.shapes().iter().filter(|keep_out| is_shown(keep_out)) {
                writeln!(self.body, r##"<{} fill="url(#hatch)" stroke="#c53a32"/>"##, element(keep_out, view))?;
            }
            writeln!(self.body, "</g>")?;
        }
        self.placements(layout, view)
    }

    fn placements(&mut self, layout: &Layout, view: View) -> fmt::Result {
        let items = &self.problem.items;
        let mut placements = layout.placements.clone();
        placements
            .retain(|placement| Bounds::around(placement.centre, items[placement.item].radius).meets(view.bounds));
        placements.sort_by_key(|placement| placement.item);
        for group in placements.chunk_by(|first, second| first.item == second.item) {
            let item = &items[group[0].item];
            let (radius, style) = item_style(self.legend.group_of[group[0].item], item, view.scale);
            writeln!(self.body, "<g {style}><title>{}</title>", escaped(&item.id))?;
            for Point { x, y } in group.iter().map(|placement| view.place(placement.centre)) {
                writeln!(self.body, r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius:.3}"/>"#)?;
            }
            writeln!(self.body, "</g>")?;
        }
        Ok(())
    }

    fn dimensions(&mut self, shape: &Shape, view: View) -> fmt::Result {
        let Point { x: left, y: top } = view.top_left;
        let Point { x: right, y: bottom } = view.bottom_right();
        let (below, beside, is_round) = (bottom + 9.0, right + 9.0, matches!(shape, Shape::Circle { .. }));
        let width = format!("{}{}", if is_round { "Ø " } else { "" }, self.length(view.bounds.width()));
        let label = format!(r#"text-anchor="middle" font-size="12" fill="{FAINT_INK}""#);
        writeln!(
            self.body,
            r#"<path d="M{left:.1} {below:.1}v4v-8v4H{right:.1}v4v-8" fill="none" stroke="{FAINT_INK}"/>"#
        )?;
        writeln!(self.body, r#"<text x="{:.1}" y="{:.1}" {label}>{width}</text>"#, left.midpoint(right), below + 15.0)?;
        if !is_round {
            let (x, y, height) = (beside + 15.0, top.midpoint(bottom), self.length(view.bounds.height()));
            writeln!(
                self.body,
                r#"<path d="M{beside:.1} {top:.1}h4h-8h4V{bottom:.1}h4h-8" fill="none" stroke="{FAINT_INK}"/>"#
            )?;
            writeln!(self.body, r#"<text transform="translate({x:.1} {y:.1}) rotate(-90)" {label}>{height}</text>"#)?;
        }
        Ok(())
    }

    fn legend(&mut self, packing: &Packing) -> fmt::Result {
        const SWATCH: f64 = 14.0;
        let problem = self.problem;
        let mut entries = self.legend.entries(problem, packing);
        if problem.containers.iter().any(|container| !container.keep_outs.shapes().is_empty()) {
            entries.push(("url(#hatch)".into(), "keep-out".into()));
        }
        let longest = entries.iter().map(|(_, label)| label.chars().count()).max().unwrap_or(0);
        let width = longest as f64 * CHARACTER_WIDTH + 2.0 * SWATCH;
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

/// The radius to draw and the attributes to draw it with. A ring is a stroke as wide as its wall.
fn item_style(index: usize, item: &Item, scale: f64) -> (f64, String) {
    let (radius, colour) = (item.radius * scale, colour(index));
    if item.bore == 0.0 {
        return (radius, format!(r#"fill="{colour}""#));
    }
    let wall = ((item.radius - item.bore) * scale).max((radius / 4.0).min(1.2));
    (radius - wall / 2.0, format!(r#"fill="none" stroke="{colour}" stroke-width="{wall:.3}""#))
}

/// The name and the geometry attributes of the element that draws `shape`.
fn element(shape: &Shape, view: View) -> String {
    let polygon = |corners: &mut dyn Iterator<Item = Point>| {
        let points: Vec<String> =
            corners.map(|corner| view.place(corner)).map(|Point { x, y }| format!("{x:.2},{y:.2}")).collect();
        format!(r#"polygon points="{}""#, points.join(" "))
    };
    match shape {
        Shape::Rectangle { .. } => polygon(&mut shape.bounds().corners().into_iter()),
        Shape::Polygon(outline) => polygon(&mut outline.points()),
        Shape::Circle { centre, radius } => {
            let (Point { x, y }, radius) = (view.place(*centre), radius * view.scale);
            format!(r#"ellipse cx="{x:.2}" cy="{y:.2}" rx="{radius:.2}" ry="{radius:.2}""#)
        }
    }
}

fn escaped(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into_owned()
}
