//! What the bounds do differently for circles in the plane and for balls in space.

use std::{f64::consts::PI, fmt::Debug};

use super::{
    capacity::{most_points, usable_area},
    solids::{most_points_in, usable_volume},
};
use crate::model::{Mode, Problem, Shape, ball_volume, precision::raised};

/// A way of tightening the bound that takes a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The cell bound, from the power diagram of a packing.
    Cells,
    /// Branch and bound over the positions of the largest items.
    Positions,
    /// The linear program that assigns items to containers and bores.
    Assignment,
}

/// The formulas behind the closed-form measures. "Content" is area in the plane and volume in space.
///
/// Throughout, `reach` is half the least distance between two centres, and `inset` is the least distance from a centre
/// to the container's boundary.
pub trait Geometry: Debug + Sync {
    /// The word for content in a message.
    fn content_name(&self) -> &'static str;

    /// The content that one item takes for itself, when guests may cover up to `guest_area` of it.
    fn item_content(&self, reach: f64, guest_area: f64) -> f64;

    /// An upper bound on the content that items can take in `shape`, where `reach` and `inset` are those of the
    /// smallest item.
    fn usable_content(&self, shape: &Shape, inset: f64, reach: f64) -> f64;

    /// An upper bound on the number of centres in `shape`.
    fn most_centres(&self, shape: &Shape, inset: f64, reach: f64) -> f64;

    /// The tightening methods that exist for this geometry.
    fn methods(&self) -> &'static [Method];
}

/// The geometry of the items of `problem`.
pub fn of(problem: &Problem) -> &'static dyn Geometry {
    match problem.mode {
        Mode::Flat | Mode::Lying | Mode::Standing => &Plane,
        Mode::Spheres => &Space,
    }
}

/// Circles in a plane, which for a load is one cross-section.
#[derive(Debug)]
struct Plane;

impl Geometry for Plane {
    fn content_name(&self) -> &'static str {
        "area"
    }

    fn item_content(&self, reach: f64, guest_area: f64) -> f64 {
        (PI * reach.powi(2) - guest_area).max(0.0)
    }

    fn usable_content(&self, shape: &Shape, inset: f64, reach: f64) -> f64 {
        let is_too_narrow = shape.bounds().width().min(shape.bounds().height()) < 2.0 * inset;
        if is_too_narrow { 0.0 } else { raised(usable_area(shape, reach - inset, reach)) }
    }

    fn most_centres(&self, shape: &Shape, inset: f64, reach: f64) -> f64 {
        most_points(shape, inset, 2.0 * reach)
    }

    fn methods(&self) -> &'static [Method] {
        &[Method::Cells, Method::Positions, Method::Assignment]
    }
}

/// Balls in a solid.
#[derive(Debug)]
struct Space;

impl Geometry for Space {
    fn content_name(&self) -> &'static str {
        "volume"
    }

    /// A ball has no bore, and so no guests.
    fn item_content(&self, reach: f64, _guest_area: f64) -> f64 {
        ball_volume(reach)
    }

    fn usable_content(&self, shape: &Shape, inset: f64, reach: f64) -> f64 {
        let fits = shape.sides().iter().all(|&side| side >= 2.0 * inset);
        if fits { raised(usable_volume(shape, reach - inset)) } else { 0.0 }
    }

    fn most_centres(&self, shape: &Shape, inset: f64, reach: f64) -> f64 {
        most_points_in(shape, inset, 2.0 * reach)
    }

    /// Every method argues about discs in a plane outline.
    fn methods(&self) -> &'static [Method] {
        &[]
    }
}
