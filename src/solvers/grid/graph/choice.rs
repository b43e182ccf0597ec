//! Chooses a grid where the request gives none.

use super::size::GridSize;
use crate::{
    model::{Container, Lattice, Layers, Point, Problem, Shape},
    solvers::grid::parameters::choice::{COARSENING, COARSEST_RESOLUTION, FINEST_RESOLUTION, LEEWAY, MOST_PROPOSERS},
};

/// How many candidates (nodes times item types) a chosen grid may have.
#[derive(Clone, Copy, Debug)]
pub struct SizeBudget {
    /// The number of candidates to aim for.
    pub comfortable: f64,
    /// The number of candidates that must not be exceeded.
    pub most: f64,
}

/// A square grid on which the largest item touches the container's corner, and whose step divides the items'
/// sizes as well as it can, so that exact fits stay exact. It is coarsened until `acceptable` agrees.
pub fn choose_lattice(
    problem: &Problem,
    container: &Container,
    budget: SizeBudget,
    acceptable: impl Fn(GridSize) -> bool,
) -> Lattice {
    let bounds = container.shape.bounds();
    let fits =
        |radius: f64| 2.0 * (radius + container.margin) <= bounds.width().min(bounds.height()) + container.slack();
    let wanted = problem.by_size().into_iter().map(|item| &problem.items[item]).filter(|item| item.max_count > 0);
    let mut radii: Vec<f64> = wanted.map(|item| item.radius).filter(|&radius| fits(radius)).collect();
    if radii.is_empty() {
        radii.push(bounds.longer_side() / 2.0);
    }
    let origin = match *container.shape.section() {
        Shape::Circle { centre, .. } => centre,
        _ => bounds.grown(-radii[0] - container.margin).low,
    };
    let first_layer = container.shape.as_sphere().map_or(radii[0] + container.margin, |(_, z, _)| z);
    let size = |step: f64| {
        let layers = container.shape.is_solid().then_some(Layers { origin: first_layer, step });
        GridSize { problem, container, lattice: Lattice { origin, step: Point::new(step, step), layers } }
    };
    let longest = container.shape.longest_side();

    let smallest = 2.0 * radii[radii.len() - 1] + problem.gap;
    let cell = box_content(&container.shape) * problem.items.len() as f64 / budget.comfortable;
    let comfortable = if container.shape.is_solid() { cell.cbrt() } else { cell.sqrt() };
    let mut planned = comfortable.clamp(smallest / FINEST_RESOLUTION, smallest / COARSEST_RESOLUTION);
    // The cheap test goes first, since the other may be quadratic in the item types.
    while size(planned).candidates() > budget.most && planned < longest {
        planned *= COARSENING;
    }
    let mut coarsening = COARSENING;
    loop {
        let step = best_step_near(planned, &radii, problem.gap);
        if (size(step).candidates() <= budget.most && acceptable(size(step))) || step > longest {
            return size(step).lattice;
        }
        planned *= coarsening;
        coarsening *= COARSENING;
    }
}

/// The area of the bounding box of `shape`, or its volume for a solid.
pub fn box_content(shape: &Shape) -> f64 {
    let [width, height, length] = shape.sides();
    width * height * if shape.is_solid() { length } else { 1.0 }
}

/// The step a little below `planned` that loses least when distances are rounded up to whole steps.
fn best_step_near(planned: f64, radii: &[f64], gap: f64) -> f64 {
    const NOISE: f64 = 1e-9;
    let loss = |step: f64| {
        let rounding = |length: f64| (length / step - NOISE).ceil() * step - length;
        let total: f64 = radii.iter().map(|radius| rounding(2.0 * radius + gap) + rounding(radius - radii[0])).sum();
        // Whole millionths, so that rounding noise cannot break a tie differently in another unit.
        (total / planned * 1e6).round() as i64
    };
    let proposers = radii.iter().take(MOST_PROPOSERS).chain(radii.last());
    let proposals = proposers.flat_map(|radius| {
        let pitch = 2.0 * radius + gap;
        let fewest = (pitch / planned - NOISE).ceil();
        // An even number of steps first: it lets rows stagger by half a pitch.
        let even = fewest + fewest % 2.0;
        [even, fewest, even + 1.0, even + 2.0].map(|steps| pitch / steps)
    });
    proposals
        .filter(|&step| step >= LEEWAY * planned)
        .chain([planned])
        .min_by_key(|&step| loss(step))
        .unwrap_or(planned)
}
