//! Upper bounds on the volume and the number of points that a solid can hold.

use std::f64::consts::SQRT_2;

use super::{
    capacity::{in_box, most_points, usable_area},
    parameters::MOST_SLABS,
};
use crate::model::{Shape, ball_volume, precision::raised};

/// The volume of `solid` after its faces have moved outward by `growth`.
pub fn usable_volume(solid: &Shape, growth: f64) -> f64 {
    match solid.as_sphere() {
        Some((.., radius)) => ball_volume((radius + growth).max(0.0)),
        None => usable_area(solid.section(), growth, 0.0) * (solid.span().length() + 2.0 * growth).max(0.0),
    }
}

/// An upper bound on the number of points that lie at least `inset` inside `solid` and at least `pitch` apart.
pub fn most_points_in(solid: &Shape, inset: f64, pitch: f64) -> f64 {
    let sides = solid.sides().map(|side| (side - 2.0 * inset) / pitch);
    if sides.iter().any(|&side| side < 0.0) {
        return 0.0;
    }
    let by_volume = usable_volume(solid, pitch / 2.0 - inset) / ball_volume(pitch / 2.0);
    // Mirrored at its faces, the box around the balls tiles space, and no packing of space is denser than close
    // packing.
    let by_mirrors = SQRT_2 * sides.iter().map(|side| side + 1.0).product::<f64>();
    let across_the_box = (0..3).map(|axis| {
        let [first, second] = [1, 2].map(|turn| sides[(axis + turn) % 3]);
        by_slabs(sides[axis], |apart| in_box(first / apart, second / apart))
    });
    let across_the_section = by_slabs(sides[2], |apart| most_points(solid.section(), inset, apart * pitch));
    let is_round = matches!(solid.section(), Shape::Circle { .. });
    let widest = if is_round { sides[0] } else { sides[0].hypot(sides[1]) };
    // In a tube of width w < 1, points lie at least √(1 − w²) apart along the tube.
    let along_a_tube = if widest < 1.0 { 1.0 + sides[2] / (1.0 - widest * widest).sqrt() } else { f64::INFINITY };
    let in_a_small_sphere = if solid.as_sphere().is_some() && raised(widest) < 1.0 { 1.0 } else { f64::INFINITY };
    let bounds = [by_volume, by_mirrors, across_the_section, along_a_tube, in_a_small_sphere];
    raised(across_the_box.chain(bounds).fold(f64::INFINITY, f64::min)).floor()
}

/// An upper bound on the number of points at least 1 apart in a solid of this `thickness`, which is cut into slabs
/// thinner than 1. Within a slab, the points' projections onto its face keep a distance too, and `in_the_plane` bounds
/// the number of projections at a given distance.
fn by_slabs(thickness: f64, in_the_plane: impl Fn(f64) -> f64) -> f64 {
    let slabs = (1..=MOST_SLABS).map(f64::from).filter(|&slabs| raised(thickness) < slabs);
    let most = |slabs: f64| slabs * raised(in_the_plane((1.0 - (raised(thickness) / slabs).powi(2)).sqrt())).floor();
    slabs.map(most).fold(f64::INFINITY, f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Point;

    fn most_in_a_box(width: f64, height: f64, length: f64) -> f64 {
        most_points_in(&Shape::prism(Shape::Rectangle { corner: Point::default(), width, height }, length), 0.5, 1.0)
    }

    #[test]
    fn a_tube_a_tray_and_a_small_sphere_get_their_true_counts() {
        assert_eq!(most_in_a_box(1.0, 1.0, 10.5), 10.0);
        assert_eq!(most_in_a_box(2.02, 1.0, 2.02), 4.0);
        assert_eq!(most_in_a_box(9.0, 9.0, 0.9), 0.0);
        assert_eq!(most_points_in(&Shape::sphere(Point::default(), 0.0, 0.99), 0.5, 1.0), 1.0);
    }

    #[test]
    fn a_large_box_holds_no_more_than_close_packing() {
        assert_eq!(most_in_a_box(100.0, 100.0, 100.0), 1_414_213.0);
    }
}
