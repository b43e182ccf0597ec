//! Draws flat layouts: all to one scale, two in a row where they fit, and long ones wrapped into parts.

use std::fmt::{self, Write};

use super::{
    page::{DIMENSION_ROOM, FAINT_INK, PADDING, PAGE_WIDTH, Page, TALLEST_LAYOUT, TITLE_HEIGHT},
    view::{PART_GAP, View, parts},
};
use crate::{
    formats::{
        export::plan::Plan,
        wording::{self, layout::Outline},
    },
    model::{Bounds, Layout, Point},
};

impl Page<'_> {
    pub(super) fn sheets(&mut self, plans: &[Plan]) -> fmt::Result {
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
            let top = self.bottom + if self.has_titles() { TITLE_HEIGHT } else { 0.0 };
            for (column, &plan) in row.iter().enumerate() {
                let top_left = Point::new(PADDING + column as f64 * cell, top);
                let views = View { bounds: plan.layout.shape.bounds(), top_left, scale }.wrapped(part);
                self.layout(plan, &views, self.has_titles().then_some(cell - PADDING))?;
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
}
