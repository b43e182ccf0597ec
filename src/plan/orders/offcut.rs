//! Packs a container toward one end, so that the rest of it can be used again.

use super::{parameters::offcut::TRIALS, pricer::Pricer};
use crate::{
    engine::{
        Meter,
        size_search::{Bracket, Mean, Trial},
    },
    model::{Bounds, Container, Layout, Placement, Point, Shape, ShapeSet},
};

/// Bisects for the shortest part of the container, along its longer side, that holds the layout's items.
pub fn compact(pricer: &mut Pricer, layout: &mut Layout, effort: u64, meter: &mut Meter) {
    let problem = pricer.problem;
    let bounds = layout.shape.bounds();
    let container = &problem.containers[layout.container];
    // With zones, moving the items would change their value. A fill limit is a share of the whole outline.
    if !container.zone_factors.is_empty() || container.max_fill.is_finite() {
        return;
    }
    let axis = if bounds.width() >= bounds.height() { Point::new(1.0, 0.0) } else { Point::new(0.0, 1.0) };
    let length = |placements: &[Placement]| {
        let ends = problem
            .circles(placements)
            .map(|(centre, radius)| (centre - bounds.low).dot(axis) + radius + container.margin);
        ends.fold(0.0, f64::max)
    };
    let counts = problem.count_items(&layout.placements);
    let low = length(&container.fixed).max(layout.utilization(problem) * bounds.longer_side());
    Bracket { low, high: length(&layout.placements) }.bisect(Mean::Arithmetic, TRIALS, |trial| {
        if !meter.is_running() {
            return Trial::Abandoned;
        }
        let part = problem.filling(shortened(container, axis, trial), |item| (counts[item]..=counts[item], 0.0));
        let Some(placements) = pricer.solve(&part, None, effort, meter) else { return Trial::TooSmall };
        layout.placements = placements;
        Trial::Fits(length(&layout.placements))
    });
}

/// `container` with only the first `length` along `axis` left.
fn shortened(container: &Container, axis: Point, length: f64) -> Container {
    let bounds @ Bounds { low, .. } = container.shape.bounds();
    if let Shape::Rectangle { corner, width, height } = container.shape {
        let (width, height) = if axis.x > 0.0 { (length, height) } else { (width, length) };
        return Container { shape: Shape::Rectangle { corner, width, height }, ..container.clone() };
    }
    let rest = Shape::Rectangle { corner: low + axis * length, width: bounds.width(), height: bounds.height() };
    let keep_outs = container.keep_outs.shapes().iter().cloned().chain([rest]).collect();
    Container { keep_outs: ShapeSet::new(keep_outs), ..container.clone() }
}
