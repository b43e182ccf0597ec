//! Convex polygons, as corners in counter-clockwise order or as the lines that enclose them.

use std::f64::consts::TAU;

use super::parameters::HULL_EDGES;
use crate::model::{Bounds, Point};

/// A corner that turns by more than this angle, in radians, is bevelled. Otherwise it would move far when the sides are
/// offset.
const SHARPEST_TURN: f64 = TAU / 3.0;

/// The points whose dot product with the unit vector `normal` is at most `offset`.
#[derive(Clone, Copy, Debug)]
pub struct HalfPlane {
    pub normal: Point,
    pub offset: f64,
}

impl HalfPlane {
    /// The smallest half-plane with this `normal` that holds all `points`.
    pub fn around(normal: Point, points: &[Point]) -> Self {
        Self { normal, offset: points.iter().map(|point| point.dot(normal)).fold(f64::NEG_INFINITY, f64::max) }
    }

    /// The four half-planes that enclose `bounds`, in counter-clockwise order.
    pub fn sides_of(bounds: Bounds) -> [Self; 4] {
        let normals = [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)];
        normals.map(|(x, y)| Self::around(Point::new(x, y), &[bounds.low, bounds.high]))
    }

    /// How far `point` lies outside; below zero inside.
    pub fn excess(self, point: Point) -> f64 {
        self.normal.dot(point) - self.offset
    }

    pub fn moved_in(self, distance: f64) -> Self {
        Self { offset: self.offset - distance, ..self }
    }

    pub fn opposite(self) -> Self {
        Self { normal: self.normal * -1.0, offset: -self.offset }
    }

    /// The angle in radians from this normal to the normal of `next`, which must be less than a half turn to the left.
    pub fn turn_to(self, next: Self) -> f64 {
        self.normal.cross(next.normal).atan2(self.normal.dot(next.normal)).abs()
    }

    /// Visits the corners of the part of the convex polygon `corners` that lies in this half-plane.
    pub fn clip(self, corners: &[Point], mut visit: impl FnMut(Point)) {
        for (start, end) in sides(corners) {
            let (from, to) = (self.excess(start), self.excess(end));
            if from <= 0.0 {
                visit(start);
            }
            if (from < 0.0 && to > 0.0) || (from > 0.0 && to < 0.0) {
                visit(start + (end - start) * (from / (from - to)));
            }
        }
    }
}

/// Each element of a cycle, paired with its successor.
pub fn sides<T: Copy>(cycle: &[T]) -> impl Iterator<Item = (T, T)> + '_ {
    (0..cycle.len()).map(|index| (cycle[index], cycle[if index + 1 == cycle.len() { 0 } else { index + 1 }]))
}

pub fn area(corners: &[Point]) -> f64 {
    sides(corners).map(|(start, end)| (start - corners[0]).cross(end - corners[0])).sum::<f64>().max(0.0) / 2.0
}

pub fn perimeter(corners: &[Point]) -> f64 {
    sides(corners).map(|(start, end)| start.distance(end)).sum()
}

/// The corners of the polygon that `walls` enclose within `bounds`. Empty if they enclose nothing.
pub fn enclosed(bounds: Bounds, walls: impl Iterator<Item = HalfPlane>) -> Vec<Point> {
    walls.fold(bounds.corners().to_vec(), |corners, wall| {
        let mut kept = Vec::with_capacity(corners.len() + 1);
        wall.clip(&corners, |corner| kept.push(corner));
        kept
    })
}

/// Half-planes that touch the convex hull of `points`, in counter-clockwise order. Neighbours differ by at most
/// [`SHARPEST_TURN`].
pub fn walls_around(points: Vec<Point>) -> Vec<HalfPlane> {
    let bounds = Bounds::of(points.iter().copied());
    let hull = hull(points);
    if hull.len() < 3 {
        return HalfPlane::sides_of(bounds).into();
    }
    let long = perimeter(&hull) / HULL_EDGES;
    let edge = |(start, end): (Point, Point)| {
        let length = start.distance(end);
        (HalfPlane { normal: (start - end).perpendicular() * length.recip(), offset: 0.0 }, length)
    };
    let edges: Vec<(HalfPlane, f64)> = sides(&hull).map(edge).collect();
    let mut kept: Vec<HalfPlane> = Vec::new();
    for ((wall, length), (next, _)) in sides(&edges) {
        if length > long || kept.last().is_none_or(|last| last.turn_to(wall) + wall.turn_to(next) > TAU / HULL_EDGES) {
            kept.push(wall);
        }
    }
    let with_bevel = |(wall, next): (HalfPlane, HalfPlane)| {
        let bevel = (wall.normal - next.normal).perpendicular();
        [Some(wall.normal), (wall.turn_to(next) > SHARPEST_TURN).then(|| bevel * bevel.length().recip())]
    };
    sides(&kept).flat_map(with_bevel).flatten().map(|normal| HalfPlane::around(normal, &hull)).collect()
}

/// The convex hull, by Andrew's monotone chain.
fn hull(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|first, second| first.x.total_cmp(&second.x).then(first.y.total_cmp(&second.y)));
    let chain = |points: &mut dyn Iterator<Item = &Point>| {
        let mut chain: Vec<Point> = Vec::new();
        for &point in points {
            while matches!(chain[..], [.., before, last] if (last - before).cross(point - before) <= 0.0) {
                chain.pop();
            }
            chain.push(point);
        }
        chain.pop();
        chain
    };
    [chain(&mut points.iter()), chain(&mut points.iter().rev())].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn enclosed_area(points: &[Point]) -> (usize, f64) {
        let walls = walls_around(points.to_vec());
        assert!(points.iter().all(|&point| walls.iter().all(|wall| wall.excess(point) < 1e-12)));
        (walls.len(), area(&enclosed(Bounds::around(Point::default(), 100.0), walls.into_iter())))
    }

    #[test]
    fn a_notch_is_bridged_and_sharp_corners_are_bevelled() {
        let dart = [(0.0, 0.0), (4.0, 1.0), (8.0, 0.0), (4.0, 3.0)].map(|(x, y)| Point::new(x, y));
        let (walls, area) = enclosed_area(&dart);
        assert_eq!(walls, 5);
        assert!((area - 12.0).abs() < 1e-9);
    }

    #[test]
    fn a_fine_curve_gets_few_walls_that_add_little() {
        let circle: Vec<Point> = (0..1000).map(|step| Point::heading(TAU * f64::from(step) / 1000.0)).collect();
        let (walls, area) = enclosed_area(&circle);
        assert!(walls <= 60 && area < 1.002 * TAU / 2.0, "{walls} walls enclose {area}");
    }
}
