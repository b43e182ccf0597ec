//! What one view of a container shows: its outline, its items, its balance and its dimensions.

use std::fmt::{self, Write};

use super::{
    legend::colour,
    page::{FAINT_INK, INK, Page},
    view::View,
};
use crate::{
    formats::export::{plan::Plan, words::escaped},
    model::{Bounds, Item, Layout, Mode, Point, Shape},
};

/// The radius in pixels below which an item's holes are not drawn.
const SMALLEST_HOLE: f64 = 0.5;
/// An item's holes are not drawn if its pieces in one view have more holes than this in all.
const MOST_HOLES: usize = 5_000;

impl Page<'_> {
    /// Draws the container's balance shape and the centre of gravity, as far as they are in view. A flat layout shows
    /// its centre of gravity only if it has a balance shape.
    pub(super) fn balance(&mut self, plan: Plan, view: View) -> fmt::Result {
        let shape = plan.container().balance.as_ref();
        if let Some(shape) = shape.filter(|shape| shape.bounds().meets(view.bounds)) {
            let Point { x, y } = view.top_left;
            let size = view.bottom_right() - view.top_left;
            // A nested `svg` element clips the shape to the view.
            writeln!(
                self.body,
                r#"<svg x="{x:.1}" y="{y:.1}" width="{:.1}" height="{:.1}"><{} fill="none" stroke="{INK}" stroke-width="1.5" stroke-dasharray="6 4"/></svg>"#,
                size.x,
                size.y,
                element(shape, View { top_left: Point::default(), ..view })
            )?;
        }
        let centre =
            plan.layout.centre_of_gravity(self.problem).filter(|_| shape.is_some() || self.problem.mode != Mode::Flat);
        centre
            .filter(|(centre, _)| Bounds::around(*centre, 0.0).meets(view.bounds))
            .map_or(Ok(()), |(centre, _)| self.gravity_mark(view.place(centre)))
    }

    pub(super) fn gravity_mark(&mut self, Point { x, y }: Point) -> fmt::Result {
        writeln!(
            self.body,
            r##"<g transform="translate({x:.1} {y:.1})"><title>centre of gravity</title><ellipse rx="7" ry="7" fill="#fff" stroke="{INK}"/><path d="M0 0V-7A7 7 0 0 1 7 0H-7A7 7 0 0 0 0 7Z"/></g>"##
        )
    }

    /// Draws the container and its items. `name` must be unique on the page, since it becomes part of an element's id.
    pub(super) fn contents(&mut self, name: &str, layout: &Layout, view: View) -> fmt::Result {
        let container = &self.problem.containers[layout.container];
        let outline = element(&layout.shape, view);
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
            for &(offset, radius) in item.holes.iter().filter(|(_, radius)| {
                radius * view.scale >= SMALLEST_HOLE && group.len() * item.holes.len() <= MOST_HOLES
            }) {
                for placement in group {
                    let hole = element(&Shape::Circle { centre: placement.centre + offset, radius }, view);
                    writeln!(self.body, r##"<{hole} fill="#f2f4f7" stroke="none"/>"##)?;
                }
            }
            writeln!(self.body, "</g>")?;
        }
        Ok(())
    }

    pub(super) fn dimensions(&mut self, shape: &Shape, view: View) -> fmt::Result {
        let Point { x: left, y: top } = view.top_left;
        let Point { x: right, y: bottom } = view.bottom_right();
        let below = bottom + 9.0;
        let beside = right + 9.0;
        let is_round = matches!(shape, Shape::Circle { .. });
        let width = format!("{}{}", if is_round { "Ø " } else { "" }, self.length(view.bounds.width()));
        let label = format!(r#"text-anchor="middle" font-size="12" fill="{FAINT_INK}""#);
        writeln!(
            self.body,
            r#"<path d="M{left:.1} {below:.1}v4v-8v4H{right:.1}v4v-8" fill="none" stroke="{FAINT_INK}"/>"#
        )?;
        writeln!(self.body, r#"<text x="{:.1}" y="{:.1}" {label}>{width}</text>"#, left.midpoint(right), below + 15.0)?;
        if !is_round {
            let x = beside + 15.0;
            let y = top.midpoint(bottom);
            let height = self.length(view.bounds.height());
            writeln!(
                self.body,
                r#"<path d="M{beside:.1} {top:.1}h4h-8h4V{bottom:.1}h4h-8" fill="none" stroke="{FAINT_INK}"/>"#
            )?;
            writeln!(self.body, r#"<text transform="translate({x:.1} {y:.1}) rotate(-90)" {label}>{height}</text>"#)?;
        }
        Ok(())
    }
}

/// The radius to draw and the attributes to draw it with. A ring is a stroke as wide as its wall.
fn item_style(index: usize, item: &Item, scale: f64) -> (f64, String) {
    let radius = item.radius * scale;
    let colour = colour(index);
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
    match shape.section() {
        Shape::Rectangle { .. } | Shape::Solid(_) => polygon(&mut shape.bounds().corners().into_iter()),
        Shape::Polygon(outline) => polygon(&mut outline.points()),
        Shape::Circle { centre, radius } => {
            let Point { x, y } = view.place(*centre);
            let radius = radius * view.scale;
            format!(r#"ellipse cx="{x:.2}" cy="{y:.2}" rx="{radius:.2}" ry="{radius:.2}""#)
        }
    }
}
