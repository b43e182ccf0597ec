//! Upper bounds on the area and the number of points that a shape in the plane can hold.

use std::f64::consts::PI;

use super::parameters::MOST_STRIPS;
use crate::model::{Shape, precision::raised};

/// An upper bound on the area of `shape` with its outline moved outward by `growth`. A rectangle also loses the corners
/// that no disc of `radius` reaches.
pub fn usable_area(shape: &Shape, growth: f64, radius: f64) -> f64 {
    match shape {
        Shape::Rectangle { width, height, .. } => {
            let (width, height) = ((width + 2.0 * growth).max(0.0), (height + 2.0 * growth).max(0.0));
            (width * height - (4.0 - PI) * radius * radius).max(0.0)
        }
        Shape::Circle { radius, .. } => PI * (radius + growth).max(0.0).powi(2),
        Shape::Polygon(_) | Shape::Solid(_) => {
            let perimeter = shape.edges().iter().map(|edge| edge.start.distance(edge.end)).sum::<f64>();
            let growth = growth.max(0.0);
            shape.area() + perimeter * growth + PI * growth * growth
        }
    }
}

/// An upper bound on the number of points that lie at least `inset` inside `shape` and at least `pitch` apart.
pub fn most_points(shape: &Shape, inset: f64, pitch: f64) -> f64 {
    let room = shape.bounds().grown(-inset);
    let (width, height) = (room.width() / pitch, room.height() / pitch);
    if width < 0.0 || height < 0.0 {
        return 0.0;
    }
    let most = match shape {
        Shape::Circle { .. } => in_circle(width),
        Shape::Rectangle { .. } => in_box(width, height),
        Shape::Polygon(_) | Shape::Solid(_) => {
            in_box(width, height).min(usable_area(shape, pitch / 2.0 - inset, 0.0) / (PI * pitch * pitch / 4.0))
        }
    };
    raised(most).floor()
}

/// Oler's upper bound on the number of points at least 1 apart in a convex region.
pub fn oler(area: f64, perimeter: f64) -> f64 {
    2.0 * area / 3_f64.sqrt() + perimeter / 2.0 + 1.0
}

/// An upper bound on the number of points at least 1 apart in a circle of this `diameter`.
pub fn in_circle(diameter: f64) -> f64 {
    match diameter {
        ..1.0 => 1.0,
        // Too narrow for a point in the middle, so each takes its own sector.
        ..2.0 => PI / diameter.recip().asin(),
        _ => oler(PI * diameter * diameter / 4.0, PI * diameter),
    }
}

/// An upper bound on the number of points at least 1 apart in a rectangle: the lesser of Oler's bound and the count in
/// strips narrower than 1.
pub fn in_box(width: f64, height: f64) -> f64 {
    let cut = |length: f64, across: f64| {
        let strips = (1..=MOST_STRIPS).map(f64::from).filter(move |strips| across < *strips);
        // In a strip of width w < 1, points lie at least √(1 − w²) apart along the strip.
        strips.map(move |strips| strips * ((raised(length) / (1.0 - (across / strips).powi(2)).sqrt()).floor() + 1.0))
    };
    cut(width, height).chain(cut(height, width)).fold(oler(width * height, 2.0 * (width + height)), f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Point;

    fn rectangle(width: f64, height: f64) -> Shape {
        Shape::Rectangle { corner: Point::default(), width, height }
    }

    #[test]
    fn small_containers_get_their_true_counts() {
        assert_eq!(most_points(&rectangle(810.0, 810.0), 200.0, 400.0), 4.0);
        assert_eq!(most_points(&rectangle(10.0, 1.0), 0.5, 1.0), 10.0);
        assert_eq!(most_points(&rectangle(0.9, 5.0), 0.5, 1.0), 0.0);
        assert_eq!(most_points(&Shape::Circle { centre: Point::default(), radius: 1.1 }, 0.5, 1.0), 3.0);
    }
}
