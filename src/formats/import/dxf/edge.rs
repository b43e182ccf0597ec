//! Lines and arcs, which every curve of a drawing becomes.

use std::f64::consts::TAU;

use crate::model::Point;

/// An edge that bulges less is straight.
const LEAST_BULGE: f64 = 1e-9;
/// An arc that is stretched unevenly becomes so many.
const ARCS_PER_STRETCHED: usize = 32;

/// A line, or an arc as DXF gives one: `bulge` is the tangent of a quarter of its angle, positive counter-clockwise.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub start: Point,
    pub end: Point,
    pub bulge: f64,
}

/// Takes (1, 0) to `x`, (0, 1) to `y` and then shifts.
#[derive(Clone, Copy, Debug)]
pub struct Transform {
    pub x: Point,
    pub y: Point,
    pub shift: Point,
}

impl Edge {
    /// Two arcs, counter-clockwise from the angle `from` through `sweep`, which may be a full turn.
    pub fn arc(centre: Point, radius: f64, from: f64, sweep: f64) -> Vec<Self> {
        let at = |share: f64| centre + Point::heading(from + share * sweep) * radius;
        [0.0, 0.5].map(|share| Self { start: at(share), end: at(share + 0.5), bulge: (sweep / 8.0).tan() }).into()
    }

    /// So many arcs, each through three points of `curve` between 0 and 1.
    pub fn along(curve: impl Fn(f64) -> Point, count: usize) -> Vec<Self> {
        let arc = |index: usize| {
            let [start, middle, end] = [0.0, 0.5, 1.0].map(|part| curve((index as f64 + part) / count as f64));
            let (first, second) = (middle - start, end - middle);
            Self { start, end, bulge: (first.cross(second).atan2(first.dot(second)) / 2.0).tan() }
        };
        (0..count).map(arc).collect()
    }

    pub fn is_straight(self) -> bool {
        self.bulge.abs() < LEAST_BULGE
    }

    pub fn reversed(self) -> Self {
        Self { start: self.end, end: self.start, bulge: -self.bulge }
    }

    /// The angle that it turns through.
    pub fn sweep(self) -> f64 {
        4.0 * self.bulge.atan()
    }

    /// That of an arc.
    pub fn centre(self) -> Point {
        let across = (self.end - self.start).perpendicular();
        (self.start + self.end) * 0.5 + across * ((1.0 - self.bulge * self.bulge) / (4.0 * self.bulge))
    }

    /// The point this `share` of the way along.
    pub fn at(self, share: f64) -> Point {
        let chord = self.end - self.start;
        let half = self.sweep() / 2.0;
        if self.is_straight() {
            return self.start + chord * share;
        }
        let turn = Point::heading(half * (share - 1.0)) * ((half * share).sin() / half.sin());
        self.start + chord * turn.x + chord.perpendicular() * turn.y
    }

    /// The corners, from its start up to its end, of a path that keeps to its left and within `tolerance` of it. None
    /// if they would be more than `most`.
    pub fn corners_on_the_left(self, tolerance: f64, most: usize) -> Option<Vec<Point>> {
        if self.is_straight() {
            return Some(vec![self.start]);
        }
        let centre = self.centre();
        let radius = self.centre().distance(self.start);
        let step = (2.0 * (radius / (radius + tolerance)).acos()).min(TAU / 8.0);
        let count = Some((self.sweep().abs() / step).ceil().max(1.0)).filter(|&count| count <= most as f64)?;
        // An arc that turns left has its chords on its left, and one that turns right has its tangents there.
        let corner = |index: usize| match self.bulge > 0.0 {
            true => self.at((index + 1) as f64 / count),
            false => {
                centre + (self.at((index as f64 + 0.5) / count) - centre) * (self.sweep() / count / 2.0).cos().recip()
            }
        };
        Some(
            std::iter::once(self.start)
                .chain((0..count as usize - usize::from(self.bulge > 0.0)).map(corner))
                .collect(),
        )
    }
}

impl Transform {
    pub fn scaling(x: f64, y: f64) -> Self {
        Self { x: Point::new(x, 0.0), y: Point::new(0.0, y), shift: Point::default() }
    }

    pub fn apply(self, point: Point) -> Point {
        self.x * point.x + self.y * point.y + self.shift
    }

    /// `inner` first, and then this.
    pub fn after(self, inner: Self) -> Self {
        let linear = Self { shift: Point::default(), ..self };
        Self { x: linear.apply(inner.x), y: linear.apply(inner.y), shift: self.apply(inner.shift) }
    }

    pub fn edges(self, edge: Edge) -> Vec<Edge> {
        let side = self.x.cross(self.y).signum();
        let keeps_circles = (self.x.perpendicular() * side).distance(self.y) <= LEAST_BULGE * self.x.length();
        match keeps_circles || edge.is_straight() {
            true => vec![Edge { start: self.apply(edge.start), end: self.apply(edge.end), bulge: side * edge.bulge }],
            false => Edge::along(|share| self.apply(edge.at(share)), ARCS_PER_STRETCHED),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_keeps_to_the_left_of_an_arc_and_close_to_it() {
        let arc = Edge::arc(Point::default(), 100.0, 0.3, 5.0)[0];
        for (edge, range) in [(arc, 99.95..=100.0 + 1e-9), (arc.reversed(), 100.0 - 1e-9..=100.05)] {
            let corners = [edge.corners_on_the_left(0.05, 1000).unwrap(), vec![edge.end]].concat();
            let points = corners
                .windows(2)
                .flat_map(|pair| (0..10).map(|step| pair[0] + (pair[1] - pair[0]) * (f64::from(step) / 10.0)));
            assert!(points.into_iter().all(|point| range.contains(&point.length())));
        }
    }
}
