//! Draws a lying or standing load: each section or tier, numbered in loading order, and then its side view.

use std::fmt::{self, Write};

use super::{
    page::{DIMENSION_ROOM, PADDING, PAGE_WIDTH, Page, TITLE_HEIGHT},
    view::View,
};
use crate::{
    formats::{
        export::plan::{MOST_SECTIONS, Plan, Section, Sections},
        wording,
    },
    model::{Layout, Point},
};

pub const CHOCK_COLOUR: &str = "#7a4a00";
/// In pixels.
const TALLEST_SECTION: f64 = 440.0;
/// Ratio of width to height above which a section gets a row to itself. Above half this ratio, two sections share a
/// row.
const WIDE: f64 = 3.0;
const MOST_COLUMNS: usize = 3;
/// The horizontal distances from a pipe's centre to the tip and to the back of its chock, as shares of the radius.
const CHOCK_REACH: [f64; 2] = [0.3, 0.8];

impl Page<'_> {
    pub(super) fn load(&mut self, plan: Plan) -> fmt::Result {
        if self.has_titles() {
            let height = plan.load_height().map(|height| format!(", {}", wording::layout::load_height(&height)));
            let centre =
                plan.centre_of_gravity().map(|centre| format!(", {}", wording::layout::centre_of_gravity(&centre)));
            self.bottom += TITLE_HEIGHT;
            self.title(
                plan,
                &[height, centre].map(Option::unwrap_or_default).concat(),
                Point::new(PADDING, self.bottom - 9.0),
                PAGE_WIDTH - 2.0 * PADDING,
            )?;
        }
        let Sections { list: sections, is_complete } = plan.sections();
        let bounds = plan.layout.shape.bounds();
        let columns = if bounds.width() > WIDE * bounds.height() {
            1
        } else {
            sections.len().min(if bounds.width() > bounds.height() * WIDE / 2.0 { 2 } else { MOST_COLUMNS })
        };
        let cell = (PAGE_WIDTH - PADDING) / columns as f64;
        let scale = ((cell - PADDING - DIMENSION_ROOM) / bounds.width()).min(TALLEST_SECTION / bounds.height());
        let labels = plan.labels();
        for (row, sections) in sections.chunks(columns).enumerate() {
            let top = self.bottom + if sections[0].title.is_empty() { 0.0 } else { TITLE_HEIGHT };
            for (column, section) in sections.iter().enumerate() {
                let view = View { bounds, top_left: Point::new(PADDING + column as f64 * cell, top), scale };
                self.section(&format!("{}-{}", plan.number, row * columns + column), plan, section, &labels, view)?;
                self.bottom = view.bottom_right().y + DIMENSION_ROOM;
            }
        }
        if !is_complete {
            self.bottom += TITLE_HEIGHT;
            self.caption(
                &format!("Only the first {MOST_SECTIONS} are drawn. The CSV lists every item."),
                Point::new(PADDING, self.bottom),
            )?;
        }
        self.side_view(plan, scale)?;
        self.bottom += PADDING / 2.0;
        Ok(())
    }

    fn section(&mut self, name: &str, plan: Plan, section: &Section, labels: &[String], view: View) -> fmt::Result {
        let placements = section.members.iter().map(|&member| plan.layout.placements[member]).collect();
        if !section.title.is_empty() {
            self.caption(&section.title, view.top_left)?;
        }
        self.contents(name, &Layout { placements, shape: plan.layout.shape.clone(), ..*plan.layout }, view)?;
        self.dimensions(&plan.layout.shape, view)?;
        self.balance(plan, view)?;
        let mut is_host = vec![false; plan.hosts.len()];
        section.members.iter().filter_map(|&member| plan.hosts[member]).for_each(|host| is_host[host] = true);
        for &member in &section.members {
            let centre = view.place(plan.layout.placements[member].centre);
            let radius = plan.item(member).radius * view.scale;
            for (side, _) in
                [-1.0, 1.0].into_iter().zip(plan.supports[member].chocks).filter(|&(_, is_needed)| is_needed)
            {
                self.chock(centre, radius, side)?;
            }
            // Nested pipes lie at the bottom of the bore, so their host's number goes near the top.
            let raised = Point::new(0.0, if is_host[member] { radius / 2.0 } else { 0.0 });
            if !labels[member].is_empty() {
                self.label(&labels[member], centre - raised, 1.7 * radius)?;
            }
        }
        Ok(())
    }

    fn chock(&mut self, centre: Point, radius: f64, side: f64) -> fmt::Result {
        let [near, far] = CHOCK_REACH.map(|share| centre.x + side * share * radius);
        let floor = centre.y + radius;
        let top = centre.y + radius * (1.0 - CHOCK_REACH[1] * CHOCK_REACH[1]).sqrt();
        writeln!(
            self.body,
            r#"<path d="M{near:.1} {floor:.1}H{far:.1}V{top:.1}Z" fill="{CHOCK_COLOUR}"><title>chock</title></path>"#
        )
    }
}
