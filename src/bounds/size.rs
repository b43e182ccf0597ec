//! The least objective of a container with open dimensions.

use super::Measures;
use crate::{
    model::{Objective, Problem, Shape, precision::raised},
    search::{Bound, Source},
};

const BISECTIONS: usize = 60;
/// With two open dimensions, the range of heights is split this many times, where the bound is lowest.
const SPLITS: usize = 60;

struct Sizer<'a> {
    problem: &'a Problem,
    measures: &'a Measures<'a>,
    /// The largest item, and the largest that can lie neither in it nor end to end with it.
    pair: Option<(usize, usize)>,
    /// What the fixed items alone need.
    fixed_shape: Shape,
    ample: f64,
}

/// No packing of the required items has a lower objective.
pub fn least_size(problem: &Problem, measures: &Measures) -> Bound {
    let container = &problem.containers[0];
    let required: Vec<usize> =
        problem.by_size().into_iter().filter(|&item| problem.items[item].min_count > 0).collect();
    let Some(&largest) = required.first() else { return Bound { value: 0.0, source: Source::Quantities } };
    let is_apart = |&other: &usize| {
        let lengths = problem.length_in(container, largest) + problem.length_in(container, other);
        (other != largest || problem.items[other].min_count > 1)
            && !problem.nests(largest, other, measures.slack())
            && lengths > raised(container.whole_length() + 3.0 * measures.slack())
    };
    let sizer = Sizer {
        problem,
        measures,
        pair: required.iter().copied().find(is_apart).map(|other| (largest, other)),
        // A fixed item may miss both its place and the wall by the tolerance.
        fixed_shape: problem.snug_shape(
            container
                .fixed
                .iter()
                .map(|fixed| (fixed.centre, problem.items[fixed.item].radius - 2.0 * measures.slack())),
        ),
        ample: problem.roomy_shape(container).bounds().width(),
    };
    let narrowest = 2.0 * (problem.items[largest].radius + container.margin - measures.slack());
    match problem.objective {
        Objective::MinArea | Objective::MinPerimeter => sizer.least_over_heights(narrowest),
        _ => sizer.least_width(narrowest, 0.0),
    }
}

impl Sizer<'_> {
    /// A width that is too small at `height`, or else `narrowest`.
    fn least_width(&self, narrowest: f64, height: f64) -> Bound {
        let mut low = Bound { value: narrowest, source: Source::LargestItems };
        let mut high = self.ample;
        for _ in 0..BISECTIONS {
            let value = low.value.midpoint(high);
            match self.objection(value, height) {
                Some(source) => low = Bound { value, source },
                None => high = value,
            }
        }
        low
    }

    /// A container whose height lies in a range is at least as high as its start, and as wide as its end requires.
    fn least_over_heights(&self, narrowest: f64) -> Bound {
        let objective = self.problem.objective;
        let narrowest_height = narrowest.max(self.fixed_shape.bounds().height());
        let floor =
            |&(low, _, width): &(f64, f64, Bound)| Bound { value: objective.of_size(width.value, low), ..width };
        let mut ranges = vec![(narrowest_height, self.ample, self.least_width(narrowest, self.ample))];
        for _ in 0..SPLITS {
            ranges.sort_by(|first, second| floor(second).value.total_cmp(&floor(first).value));
            let Some((low, high, width)) = ranges.pop() else { break };
            let middle = (low * high).sqrt();
            ranges.extend([(low, middle, self.least_width(narrowest, middle)), (middle, high, width)]);
        }
        let by_ranges = ranges.iter().map(floor).min_by(|first, second| first.value.total_cmp(&second.value));
        // Area alone gives a bound that no range blurs; of all rectangles with it, the square has the least perimeter.
        let side = self.measures.least_area().sqrt();
        let by_area = Bound { value: objective.of_size(side, side), source: Source::Area };
        by_ranges.filter(|bound| bound.value > by_area.value).unwrap_or(by_area)
    }

    /// Why a container of this size is too small, where that can be shown.
    fn objection(&self, width: f64, height: f64) -> Option<Source> {
        let container = &self.problem.containers[0];
        let shape = self.problem.sized_shape(container, width, height);
        let holds_pair = self.pair.is_none_or(|(first, second)| {
            let radii = self.problem.items[first].radius + self.problem.items[second].radius;
            let play = shape.bounds().grown(self.measures.slack() - container.margin - radii / 2.0);
            let farthest =
                if matches!(shape, Shape::Circle { .. }) { play.width() } else { play.width().hypot(play.height()) };
            farthest >= self.problem.spacing(first, second) - self.measures.slack()
        });
        if !holds_pair || width < self.fixed_shape.bounds().width() {
            return Some(Source::LargestItems);
        }
        self.measures.objection(container, &shape)
    }
}
