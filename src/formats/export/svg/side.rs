//! Draws a load from the side: along the pipes, or along the floor.

use std::{
    collections::HashSet,
    fmt::{self, Write},
};

use super::{
    legend::colour,
    page::{DIMENSION_ROOM, INK, PADDING, PAGE_WIDTH, Page, TITLE_HEIGHT},
    view::View,
};
use crate::{
    formats::export::plan::Plan,
    model::{Bounds, BoxIndex, Mode, Point, Shape},
};

/// In pixels.
const TALLEST_SIDE: f64 = 300.0;
/// The cell size, in pixels, of the grid that keeps pipes' numbers apart. A number occupies its own cell and the cells
/// above and below it.
const NUMBER_CELL: Point = Point::new(30.0, 9.0);

impl Page<'_> {
    /// Draws the side view, at no more than the sections' `scale`. A container without a length has no side view.
    pub(super) fn side_view(&mut self, plan: Plan, scale: f64) -> fmt::Result {
        let Some(length) = plan.container().length else { return Ok(()) };
        let layout = plan.layout;
        let is_lying = self.problem.mode == Mode::Lying;
        let project = |point: Point, z: f64| if is_lying { Point::new(z, point.y) } else { Point::new(point.x, z) };
        let bounds =
            Bounds { low: project(layout.shape.bounds().low, 0.0), high: project(layout.shape.bounds().high, length) };
        let scale = scale
            .min((PAGE_WIDTH - 2.0 * PADDING - DIMENSION_ROOM) / bounds.width())
            .min(TALLEST_SIDE / bounds.height());
        let view = View { bounds, top_left: Point::new(PADDING, self.bottom + TITLE_HEIGHT), scale };
        self.caption("From the side, with the front at the left", view.top_left)?;
        self.rectangle(bounds, view, &format!(r##"fill="#f2f4f7" stroke="{INK}" stroke-width="1.5""##))?;

        // The farthest items are drawn first, and nearer items over them.
        let mut shown: Vec<usize> = (0..plan.hosts.len()).filter(|&index| plan.hosts[index].is_none()).collect();
        let depth =
            |index: usize| if is_lying { layout.placements[index].centre.x } else { layout.placements[index].centre.y };
        shown.sort_by(|&first, &second| depth(second).total_cmp(&depth(first)));
        let outline = |&index: &usize| {
            let disc = Bounds::around(layout.placements[index].centre, plan.item(index).radius);
            let interval = layout.interval(self.problem, index);
            Bounds { low: project(disc.low, interval.start), high: project(disc.high, interval.end) }
        };
        let outlines: Vec<Bounds> = shown.iter().map(outline).collect();
        let index = BoxIndex::new(outlines.clone());
        let labels = plan.labels();
        let mut numbers = Vec::new();
        let slack = layout.slack(self.problem);
        for (place, (&member, &own)) in shown.iter().zip(&outlines).enumerate() {
            let hides = |other: usize, part: Bounds| {
                other > place
                    && [part.low, part.high]
                        .into_iter()
                        .all(|corner| outlines[other].grown(slack).meets(Bounds::around(corner, 0.0)))
            };
            let middle = Bounds::around(own.centre(), 0.0);
            if index.find(middle, |other| hides(other, own)).is_none() {
                let fill = colour(self.legend.group_of[layout.placements[member].item]);
                self.rectangle(own, view, &format!(r##"fill="{fill}" stroke="#fff""##))?;
                numbers.extend(index.find(middle, |other| hides(other, middle)).is_none().then_some((member, own)));
            }
        }
        // Where numbers would overlap, only the nearest item's number is written.
        let mut written = HashSet::new();
        for (member, own) in numbers.into_iter().rev() {
            let text = &labels[member];
            let at = view.place(own.centre());
            let cell = |shift: f64| ((at.x / NUMBER_CELL.x) as i64, ((at.y + shift) / NUMBER_CELL.y) as i64);
            let room = scale * own.width().min(0.5 * own.height() * text.chars().count().max(2) as f64);
            if !(is_lying && written.contains(&cell(0.0))) {
                written.extend([-1.0, 0.0, 1.0].map(|rows| cell(rows * NUMBER_CELL.y)));
                self.label(text, at, room)?;
            }
        }
        self.dimensions(
            &Shape::Rectangle { corner: bounds.low, width: bounds.width(), height: bounds.height() },
            view,
        )?;
        self.bottom = view.bottom_right().y + DIMENSION_ROOM;
        layout
            .centre_of_gravity(self.problem)
            .map_or(Ok(()), |(centre, z)| self.gravity_mark(view.place(project(centre, z))))
    }

    fn rectangle(&mut self, bounds: Bounds, view: View, style: &str) -> fmt::Result {
        let Point { x, y } = view.place(Point::new(bounds.low.x, bounds.high.y));
        let size = (bounds.high - bounds.low) * view.scale;
        writeln!(self.body, r#"<rect x="{x:.2}" y="{y:.2}" width="{:.2}" height="{:.2}" {style}/>"#, size.x, size.y)
    }
}
