//! Turns the partly cut sheets of a plan into stock for another job.

use super::{output::Output, plan::Plan};
use crate::{
    bounds::may_fit,
    formats::{
        v1,
        wire::{LONGEST_TEXT, export_shape},
    },
    model::{Bounds, Container, Problem, Shape, ShapeSet},
};

/// The most cut-outs that a remnant lists as keep-outs. A sheet with more gets one rectangle around them all, so that
/// several remnants stay within a request's limit on keep-outs.
const MOST_HOLES: usize = 250;
/// The most cells of a plain sheet that [`may_fit`] tests to decide whether an item still fits.
const EFFORT: usize = 20_000;

/// Writes a `Problem` that holds only the unit and the remnants: a container for each layout in which the smallest item
/// may still fit. A remnant costs nothing, since its sheet is already paid for.
pub fn list(output: &mut Output, problem: &Problem, plans: &[Plan]) -> serde_json::Result<()> {
    let smallest = problem.smallest_radius();
    let remnant = |plan: &Plan| {
        let own = plan.container();
        let keep_outs = [own.keep_outs.shapes(), &holes(plan)].concat();
        let left = Container { shape: plan.layout.shape.clone(), keep_outs: ShapeSet::new(keep_outs), ..own.clone() };
        let suffix = format!(" remnant {}", plan.number);
        may_fit(&left, smallest, EFFORT / left.test_effort()).then(|| v1::Container {
            id: format!("{}{suffix}", &own.id[..own.id.floor_char_boundary(LONGEST_TEXT - suffix.len())]),
            shape: Some(export_shape(&left.shape)),
            keep_outs: left.keep_outs.shapes().iter().map(export_shape).collect(),
            margin: own.margin,
            count: Some(plan.layout.repeat as u32),
            cost: Some(0.0),
            material: plan.layout.material(problem).into(),
            ..v1::Container::default()
        })
    };
    let stock = v1::Problem {
        unit: problem.unit.clone(),
        containers: plans.iter().filter_map(remnant).collect(),
        ..v1::Problem::default()
    };
    serde_json::to_writer_pretty(output, &stock)
}

/// The keep-outs for the items that were cut from the sheet. The margin also applies at a keep-out, so each grows only
/// by the amount by which the gap exceeds the margin.
fn holes(plan: &Plan) -> Vec<Shape> {
    let growth = (plan.problem.gap - plan.container().margin).max(0.0);
    let outermost = plan.problem.circles(&plan.layout.placements).zip(plan.hosts).filter(|(_, host)| host.is_none());
    let holes: Vec<Shape> =
        outermost.map(|((centre, radius), _)| Shape::Circle { centre, radius: radius + growth }).collect();
    if holes.len() <= MOST_HOLES {
        return holes;
    }
    let all = Bounds::of(holes.iter().flat_map(|hole| hole.bounds().corners()));
    vec![Shape::Rectangle { corner: all.low, width: all.width(), height: all.height() }]
}
