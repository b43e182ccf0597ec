//! Draws balls in their container, shaded, as seen from above one corner with z upward.

use std::{
    collections::BTreeSet,
    f64::consts::TAU,
    fmt::{self, Write},
};

use super::{
    legend::colour,
    page::{DIMENSION_ROOM, FAINT_INK, INK, PADDING, PAGE_WIDTH, Page, TALLEST_LAYOUT, TITLE_HEIGHT},
};
use crate::{
    formats::export::{plan::Plan, words::escaped},
    model::{Bounds, Point, Shape},
};

/// The view's rotation about z, in radians.
const TURN: f64 = 0.55;
/// The angle at which the view looks down, in radians.
const TILT: f64 = 0.45;
const CORNERS_PER_CIRCLE: u32 = 72;
/// The sine of the least turn of an outline that counts as a corner. Corners get an edge along the container's length.
const LEAST_CORNER: f64 = 0.2;
/// Ball count above which the balls get no tooltip with their item's id.
const MOST_NAMED: usize = 5_000;

/// Projects a point in space. Returns its position in the view, with y downward, and its nearness to the viewer.
fn project(point: Point, z: f64) -> (Point, f64) {
    let right = Point::heading(TURN);
    let away = point.dot(right.perpendicular());
    (Point::new(point.dot(right), -(z * TILT.cos() + away * TILT.sin())), z * TILT.sin() - away * TILT.cos())
}

/// The corners of a container's cross-section, counterclockwise. A circle is approximated by a polygon.
fn corners(section: &Shape) -> Vec<Point> {
    match *section {
        Shape::Circle { centre, radius } => (0..CORNERS_PER_CIRCLE)
            .map(|corner| centre + Point::heading(TAU * f64::from(corner) / f64::from(CORNERS_PER_CIRCLE)) * radius)
            .collect(),
        _ => {
            let mut corners: Vec<Point> = match section {
                Shape::Polygon(polygon) => polygon.points().collect(),
                _ => section.bounds().corners().into(),
            };
            if section.edges()[0].start != corners[0] {
                corners.reverse();
            }
            corners
        }
    }
}

/// The bounding box of the container's projection.
fn extent(solid: &Shape) -> Bounds {
    let span = solid.span();
    match solid.as_sphere() {
        Some((centre, z, radius)) => Bounds::around(project(centre, z).0, radius),
        None => Bounds::of(
            corners(solid.section())
                .into_iter()
                .flat_map(|corner| [span.start, span.end].map(|z| project(corner, z).0)),
        ),
    }
}

/// Maps projected points to pixels on the page.
#[derive(Clone, Copy)]
struct Camera {
    offset: Point,
    scale: f64,
}

impl Camera {
    fn place(self, point: Point, z: f64) -> Point {
        self.offset + project(point, z).0 * self.scale
    }

    /// SVG path data for a polyline through `points`, each given with its z.
    fn line(self, points: impl IntoIterator<Item = (Point, f64)>) -> String {
        let places = points.into_iter().map(|(point, z)| self.place(point, z));
        format!("M{}", places.map(|Point { x, y }| format!("{x:.1} {y:.1}")).collect::<Vec<_>>().join(" "))
    }

    fn ring(self, shape: &Shape, z: f64) -> String {
        self.line(corners(shape).into_iter().map(|corner| (corner, z))) + "Z"
    }

    /// SVG path data for the edges of a prism's walls: first the edges behind the balls, then the edges in front.
    fn edges(self, section: &Shape, length: f64) -> [String; 2] {
        let corners = corners(section);
        let mut paths = [String::new(), String::new()];
        let corner = |index: usize| corners[index % corners.len()];
        let faces_the_eye = |index: usize| (corner(index + 1) - corner(index)).dot(Point::heading(TURN)) > 0.0;
        for index in 0..corners.len() {
            let from = corner(index);
            let to = corner(index + 1);
            let next = corner(index + 2);
            let is_in_front = faces_the_eye(index);
            paths[usize::from(is_in_front)] += &[0.0, length].map(|z| self.line([(from, z), (to, z)])).concat();
            let is_sharp = (to - from).cross(next - to).abs() > LEAST_CORNER * from.distance(to) * to.distance(next);
            if is_sharp || is_in_front != faces_the_eye(index + 1) {
                paths[usize::from(is_in_front || faces_the_eye(index + 1))] += &self.line([(to, 0.0), (to, length)]);
            }
        }
        paths
    }
}

impl Page<'_> {
    /// Draws the layouts to one scale, two in a row if there are several.
    pub(super) fn solids(&mut self, plans: &[Plan]) -> fmt::Result {
        let largest =
            |side: fn(Bounds) -> f64| plans.iter().map(|plan| side(extent(&plan.layout.shape))).fold(0.0, f64::max);
        let columns = plans.len().clamp(1, 2);
        let cell = (PAGE_WIDTH - PADDING) / columns as f64;
        let scale = ((cell - PADDING) / largest(Bounds::width)).min(TALLEST_LAYOUT / largest(Bounds::height));
        for row in plans.chunks(columns) {
            let top = self.bottom + if self.has_titles() { TITLE_HEIGHT } else { 0.0 };
            for (column, &plan) in row.iter().enumerate() {
                let top_left = Point::new(PADDING + column as f64 * cell, top);
                let extent = extent(&plan.layout.shape);
                if self.has_titles() {
                    self.title(plan, "", top_left - Point::new(0.0, 9.0), cell - PADDING)?;
                }
                self.solid(plan, Camera { offset: top_left - extent.low * scale, scale })?;
                let bottom = top + extent.height() * scale + DIMENSION_ROOM;
                self.caption(&plan.size(), Point::new(top_left.x, bottom))?;
                self.bottom = self.bottom.max(bottom + PADDING / 2.0);
            }
        }
        Ok(())
    }

    fn solid(&mut self, plan: Plan, camera: Camera) -> fmt::Result {
        let solid = &plan.layout.shape;
        let span = plan.layout.shape.span();
        let [mut behind, in_front] =
            solid.length().map(|length| camera.edges(solid.section(), length)).unwrap_or_default();
        if let Some((centre, z, radius)) = solid.as_sphere() {
            let Point { x, y } = camera.place(centre, z);
            let radius = radius * camera.scale;
            writeln!(
                self.body,
                r##"<ellipse cx="{x:.1}" cy="{y:.1}" rx="{radius:.1}" ry="{radius:.1}" fill="#f2f4f7" stroke="{INK}"/>"##
            )?;
            behind = camera.ring(solid.section(), z);
        } else {
            writeln!(self.body, r##"<path d="{}" fill="#f2f4f7"/>"##, camera.ring(solid.section(), 0.0))?;
        }
        writeln!(self.body, r#"<path d="{behind}" fill="none" stroke="{FAINT_INK}"/>"#)?;
        self.balls(plan, camera)?;
        writeln!(self.body, r#"<path d="{in_front}" fill="none" stroke="{INK}" stroke-width="1.2"/>"#)?;
        let top = solid.as_sphere().map_or(span.end, |(_, z, _)| z);
        for keep_out in plan.container().keep_outs.shapes().iter().filter(|shape| shape.bounds().meets(solid.bounds()))
        {
            writeln!(
                self.body,
                r##"<path d="{}" fill="url(#hatch)" fill-opacity="0.6" stroke="#c53a32"/>"##,
                camera.ring(keep_out, top)
            )?;
        }
        Ok(())
    }

    /// Draws the balls from back to front. Of two balls that do not overlap, the one with the nearer centre hides the
    /// other.
    fn balls(&mut self, plan: Plan, camera: Camera) -> fmt::Result {
        let items = &self.problem.items;
        let number = plan.number;
        let group_of = &self.legend.group_of;
        let mut balls = plan.layout.placements.clone();
        balls.sort_by(|first, second| project(first.centre, first.z).1.total_cmp(&project(second.centre, second.z).1));
        for group in balls.iter().map(|ball| group_of[ball.item]).collect::<BTreeSet<_>>() {
            writeln!(
                self.body,
                r##"<radialGradient id="ball-{number}-{group}" cx="0.36" cy="0.3" r="0.95"><stop stop-color="#fff"/><stop offset="0.35" stop-color="{}"/><stop offset="1" stop-color="#10161d"/></radialGradient>"##,
                colour(group)
            )?;
        }
        for ball in &balls {
            let Point { x, y } = camera.place(ball.centre, ball.z);
            let item = &items[ball.item];
            let group = group_of[ball.item];
            let name = if balls.len() <= MOST_NAMED {
                format!("><title>{}</title></circle>", escaped(&item.id))
            } else {
                "/>".into()
            };
            let radius = item.radius * camera.scale;
            writeln!(
                self.body,
                r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius:.2}" fill="url(#ball-{number}-{group})"{name}"#
            )?;
        }
        Ok(())
    }
}
