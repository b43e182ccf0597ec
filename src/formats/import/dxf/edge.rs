//! Lines and arcs, which every curve of a drawing becomes.

use std::f64::consts::TAU;

use crate::model::Point;

/// The least bulge of an arc. An edge with less is straight.
const LEAST_BULGE: f64 = 1e-9;
/// Arcs that approximate one arc after it is scaled unevenly into part of an ellipse.
const ARCS_PER_STRETCHED: usize = 32;
/// The largest angle of an arc that one polygon edge replaces, in radians.
const LARGEST_STEP: f64 = TAU / 8.0;

/// A line, or an arc as DXF gives one: `bulge` is the tangent of a quarter of its angle, positive counter-clockwise.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub start: Point,
    pub end: Point,
    pub bulge: f64,
}

/// An affine map: it takes (1, 0) to `x` and (0, 1) to `y`, and then adds `shift`.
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

    /// Approximates `curve`, whose parameter runs from 0 to 1, by `count` arcs through three of its points each.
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

    /// The signed angle that the edge turns through, in radians.
    pub fn sweep(self) -> f64 {
        4.0 * self.bulge.atan()
    }

    /// The centre of an arc. A straight edge has none.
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

    /// The corners of a polyline that stays on the edge's left and within `tolerance` of it. They include the start but
    /// not the end. None if the arc needs more than `most` steps.
    pub fn corners_on_the_left(self, tolerance: f64, most: usize) -> Option<Vec<Point>> {
        if self.is_straight() {
            return Some(vec![self.start]);
        }
        let centre = self.centre();
        let radius = self.centre().distance(self.start);
        let step = (2.0 * (radius / (radius + tolerance)).acos()).min(LARGEST_STEP);
        let count = Some((self.sweep().abs() / step).ceil().max(1.0)).filter(|&count| count <= most as f64)?;
        // An arc that turns left has its chords on its left, and one that turns right has its tangents there.
        let turns_left = self.bulge > 0.0;
        let corner = |index: usize| {
            if turns_left {
                self.at((index + 1) as f64 / count)
            } else {
                centre + (self.at((index as f64 + 0.5) / count) - centre) * (self.sweep() / count / 2.0).cos().recip()
            }
        };
        let inner_corners = count as usize - usize::from(turns_left);
        Some(std::iter::once(self.start).chain((0..inner_corners).map(corner)).collect())
    }
}

impl Transform {
    pub fn scaling(x: f64, y: f64) -> Self {
        Self { x: Point::new(x, 0.0), y: Point::new(0.0, y), shift: Point::default() }
    }

    pub fn apply(self, point: Point) -> Point {
        self.x * point.x + self.y * point.y + self.shift
    }

    /// The transform that applies `inner` first, and then this one.
    pub fn after(self, inner: Self) -> Self {
        let linear = Self { shift: Point::default(), ..self };
        Self { x: linear.apply(inner.x), y: linear.apply(inner.y), shift: self.apply(inner.shift) }
    }

    /// The transformed `edge`: one edge, or several arcs if an arc becomes elliptical.
    pub fn edges(self, edge: Edge) -> Vec<Edge> {
        let side = self.x.cross(self.y).signum();
        let keeps_circles = (self.x.perpendicular() * side).distance(self.y) <= LEAST_BULGE * self.x.length();
        if keeps_circles || edge.is_straight() {
            vec![Edge { start: self.apply(edge.start), end: self.apply(edge.end), bulge: side * edge.bulge }]
        } else {
            Edge::along(|share| self.apply(edge.at(share)), ARCS_PER_STRETCHED)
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
