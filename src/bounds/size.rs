//! A lower bound on the objective of a container with open dimensions, from the closed-form measures.

use super::{
    Measures, Staircase,
    parameters::{INITIAL_STAIRS, SIZE_BISECTIONS},
};
use crate::{
    engine::{
        Bound, Source,
        size_search::{Bracket, Mean, Trial},
    },
    model::{Point, Problem, Shape, precision::raised},
};

/// Rules out sizes of the open container without a search.
pub struct Sizer<'a> {
    problem: &'a Problem,
    /// The largest required item, and the largest that must lie beside it: neither in its bore nor end to end.
    pair: Option<(usize, usize)>,
    /// The width and the height that the largest item and the fixed items need by themselves.
    least: Point,
}

/// A lower bound on the objective of any packing of the required items.
pub fn least_size(problem: &Problem, measures: &Measures) -> Bound {
    let Some(sizer) = Sizer::new(problem, measures) else { return Bound { value: 0.0, source: Source::Quantities } };
    let (_, by_stairs) = sizer.staircase(measures).lowest();
    // The area bound loses nothing to the staircase's steps. Of all rectangles with a given area, the square has the
    // least perimeter.
    let area = measures.least_area();
    let side = if problem.objective.has_two_open_sides() { area.value.sqrt() } else { 0.0 };
    let by_area = Bound { value: problem.objective.of_size(side, side), ..area };
    if by_area.value > by_stairs.value { by_area } else { by_stairs }
}

impl<'a> Sizer<'a> {
    /// None if no item is required.
    pub fn new(problem: &'a Problem, measures: &Measures) -> Option<Self> {
        let container = &problem.containers[0];
        let slack = measures.slack();
        let required: Vec<usize> =
            problem.by_size().into_iter().filter(|&item| problem.items[item].min_count > 0).collect();
        let &largest = required.first()?;
        let is_apart = |&other: &usize| {
            let lengths = problem.length_in(container, largest) + problem.length_in(container, other);
            (other != largest || problem.items[other].min_count > 1)
                && !problem.nests(largest, other, slack)
                && lengths > raised(container.whole_length() + 3.0 * slack)
        };
        let pair = required.iter().copied().find(is_apart).map(|other| (largest, other));
        // A fixed item may miss both its place and the wall by the tolerance.
        let fixed = problem.balls(&container.fixed).map(|(centre, z, radius)| (centre, z, radius - 2.0 * slack));
        let fixed = problem.open_size(&problem.snug_around(fixed));
        let narrowest =
            (2.0 * (problem.items[largest].radius + container.margin - slack)).max(f64::MIN_POSITIVE.sqrt());
        let least = Point::new(narrowest.max(fixed.x), narrowest.max(fixed.y));
        Some(Self { problem, pair, least })
    }

    /// The sizes that remain after bisecting, again and again, along the ray through the lowest corner.
    pub fn staircase(&self, measures: &Measures) -> Staircase {
        let problem = self.problem;
        let container = &self.problem.containers[0];
        let ample = problem.open_size(&problem.roomy_shape(container)).x;
        let mut staircase = Staircase::new(problem.objective, self.least);
        let stairs = if problem.objective.has_two_open_sides() { INITIAL_STAIRS } else { 1 };
        for _ in 0..stairs {
            let (corner, _) = staircase.lowest();
            let scales = Bracket { low: 1.0, high: ample / corner.x.min(corner.y) };
            let mut objection = None;
            let Bracket { low, .. } = scales.bisect(Mean::Geometric, SIZE_BISECTIONS, |scale| {
                let shape = problem.sized_shape(container, corner.x * scale, corner.y * scale);
                let Some(source) = self.objection(measures, &shape) else { return Trial::Fits(scale) };
                objection = Some(source);
                Trial::TooSmall
            });
            let Some(source) = objection else { break };
            staircase.rule_out(corner * low, source);
        }
        staircase
    }

    /// The argument by which a container of this `shape` is too small, if there is one.
    pub fn objection(&self, measures: &Measures, shape: &Shape) -> Option<Source> {
        let container = &self.problem.containers[0];
        let holds_pair = self.pair.is_none_or(|(first, second)| {
            let radii = self.problem.items[first].radius + self.problem.items[second].radius;
            let growth = measures.slack() - container.margin - radii / 2.0;
            let play = shape.bounds().grown(growth);
            let across = if matches!(shape.section(), Shape::Circle { .. }) {
                play.width()
            } else {
                play.width().hypot(play.height())
            };
            let farthest = shape.length().map_or(across, |length| across.hypot(length + 2.0 * growth));
            farthest >= self.problem.spacing(first, second) - measures.slack()
        });
        if holds_pair { measures.objection(container, shape) } else { Some(Source::LargestItems) }
    }
}
