//! Bounds the cost of an order by a covering program: the cheapest whole containers that hold the order by every
//! measure.

use super::{Measure, parameters::COST_CAP_FACTOR};
use crate::{
    engine::{Bottleneck, Bound, Incumbent, Source},
    milp::{Column, Finish, Program, Row},
    model::{
        Container, Problem, UNLIMITED,
        precision::{Scale, lowered},
    },
};

/// The integer program that chooses how many containers of each type to use.
pub struct Cover {
    pub program: Program,
    scale: Scale,
    /// The bottleneck of the measure that gives the highest cost bound by itself.
    bottleneck: Bottleneck,
}

impl Cover {
    /// Container costs are cut to `cap`. Cutting can only lower the bound, and does not if a plan costs at most `cap`.
    /// It keeps one very dear container from hiding the differences between the others in HiGHS's tolerances.
    pub fn new(problem: &Problem, measures: &[&Measure], cap: f64) -> Self {
        let cost = |container: &Container| container.cost.min(cap);
        let scale = Scale::new(problem.containers.iter().map(cost).fold(0.0, f64::max), 0.0);
        let column = |container: &Container| Column {
            value: -cost(container) / scale.unit,
            most: if container.count == UNLIMITED { f64::INFINITY } else { container.count as f64 },
        };
        let factor =
            |&share: &f64| if share > 0.0 { (share * Scale::ROW_LIMIT).max(Scale::LEAST_COEFFICIENT) } else { 0.0 };
        let rows = measures.iter().filter_map(|measure| measure.shares_of_demand()).map(|shares| {
            let all = (0..shares.len() as u32).collect();
            Row::at_least(all, lowered(Scale::ROW_LIMIT)).weighted(shares.iter().map(factor).collect())
        });
        let obliged = (0..).zip(&problem.containers).filter(|(_, container)| !container.fixed.is_empty());
        let rows = rows.chain(obliged.map(|(container, _)| Row::at_least(vec![container], 1.0))).collect();
        let columns = problem.containers.iter().map(column).collect();
        let costs = measures.iter().map(|measure| measure.least_cost(problem));
        let dearest = costs.max_by(|first, second| first.value.total_cmp(&second.value));
        let bottleneck = dearest.map_or(Bottleneck::Quantities, |bound| bound.source.bottleneck());
        Self { program: Program { columns, rows, integral: true, ..Program::default() }, scale, bottleneck }
    }

    /// The lower bound on cost that the program's optimum proves.
    pub fn bound(&self, finish: &Finish) -> Bound {
        let value = -self.scale.upper_bound(finish.bound, self.program.columns.len());
        Bound { value, source: Source::WholeContainers(self.bottleneck) }
    }
}

/// The value to which container costs are cut in a program, so that one very dear container does not hide the
/// differences between the others.
pub fn cost_cap(problem: &Problem, incumbent: &Incumbent) -> f64 {
    let dearest = problem.containers.iter().map(|container| container.cost).fold(0.0, f64::max);
    incumbent.objective().map_or(dearest, |best| dearest.min(COST_CAP_FACTOR * best))
}
