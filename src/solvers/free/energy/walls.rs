//! The overlap of a disc with an outline or a keep-out of any shape.

use crate::{
    model::{Bounds, Point, Segment, Shape},
    solvers::placing::Disc,
};

/// The role of a shape, which says on which side of it discs are free.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Boundary {
    /// Discs stay inside the shape.
    Outline,
    /// Discs stay outside the shape.
    KeepOut,
}

/// The squared overlap of `disc` with the inside of the round `wall`, along the first `D` axes. Adds its gradient to
/// `slope`. Also returns how far the wall would have to move out.
#[inline]
pub fn round_energy<const D: usize>(wall: Disc, disc: Disc, slope: &mut [f64]) -> (f64, f64) {
    let squared = disc.squared_distance::<D>(wall);
    let room = wall.radius - disc.radius;
    if squared < room * room.abs() {
        return (0.0, 0.0);
    }
    // For a disc wider than the wall, the plain overlap has a cusp in the middle, at which a descent would stall.
    let overlap = if room < 0.0 { -room } else { (disc.radius - (wall.radius - squared.sqrt())).max(0.0) };
    let (energy, stiffness) = if room < 0.0 {
        (squared + room * room, 2.0)
    } else {
        (overlap * overlap, 2.0 * overlap / (squared.sqrt() + f64::MIN_POSITIVE.sqrt()))
    };
    let place: [f64; D] = disc.place();
    let middle: [f64; D] = wall.place();
    (0..D).for_each(|axis| slope[axis] += (place[axis] - middle[axis]) * stiffness);
    (energy, overlap)
}

/// The squared overlap of a centre that must stay `distance` inside `shape`, or outside it if it is a keep-out,
/// with the gradient. Each edge in reach pushes on its own, so that a corner holds the disc from both sides.
pub fn wall_energy(shape: &Shape, boundary: Boundary, centre: Point, distance: f64) -> (f64, Point) {
    let is_keep_out = boundary == Boundary::KeepOut;
    let mut energy = 0.0;
    let mut gradient = Point::default();
    // `free` points from the wall toward the centre on the free side, and the other way on the wrong side.
    let mut press = |overlap: f64, free: Point| {
        if overlap > 0.0 {
            energy += overlap * overlap;
            gradient = gradient - free * (2.0 * overlap / (free.length() + f64::MIN_POSITIVE.sqrt()));
        }
    };
    let side = if is_keep_out { -1.0 } else { 1.0 };
    match shape.section() {
        Shape::Circle { centre: middle, radius } => {
            press(distance - side * (radius - centre.distance(*middle)), (*middle - centre) * side);
        }
        Shape::Rectangle { .. } | Shape::Solid(_) => {
            let Bounds { low, high } = shape.bounds();
            let nearest = Point::new(centre.x.clamp(low.x, high.x), centre.y.clamp(low.y, high.y));
            if is_keep_out && nearest != centre {
                press(distance - centre.distance(nearest), centre - nearest);
            } else {
                let inward = [Point::new(1.0, 0.0), Point::new(0.0, 1.0), Point::new(-1.0, 0.0), Point::new(0.0, -1.0)];
                let sides =
                    inward.into_iter().zip([centre.x - low.x, centre.y - low.y, high.x - centre.x, high.y - centre.y]);
                if !is_keep_out {
                    sides.for_each(|(inward, depth)| press(distance - depth, inward));
                } else if let Some((inward, depth)) = sides.min_by(|first, second| first.1.total_cmp(&second.1)) {
                    press(distance + depth, inward * -1.0);
                }
            }
        }
        Shape::Polygon(polygon) if polygon.contains(centre) != is_keep_out => {
            polygon.for_edges_near(centre, distance, |edge: Segment| {
                let away = centre - edge.nearest(centre);
                press(distance - away.length(), away);
            });
        }
        Shape::Polygon(polygon) => {
            let mut way_back = Point::new(f64::INFINITY, 0.0);
            for reach in [distance, f64::MAX] {
                if way_back.length() > distance {
                    polygon.for_edges_near(centre, reach, |edge| {
                        let way = edge.nearest(centre) - centre;
                        way_back = if way.dot(way) < way_back.dot(way_back) { way } else { way_back };
                    });
                }
            }
            press(distance + way_back.length(), way_back);
        }
    }
    (energy, gradient)
}
