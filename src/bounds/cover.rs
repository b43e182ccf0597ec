//! Bounds the cost of an order by a covering program: the cheapest whole containers and missing pieces that meet the
//! order by every measure.

use super::{
    Measure,
    parameters::COST_CAP_FACTOR,
    purchase::{Purchase, certain_shortfall},
};
use crate::{
    engine::{Bottleneck, Bound, Incumbent, Source},
    milp::{Column, Finish, Program, Row},
    model::{
        Problem,
        precision::{Scale, lowered},
    },
};

/// The integer program that chooses how many containers of each type to use, and how many pieces to miss.
pub struct Cover {
    pub program: Program,
    scale: Scale,
    /// The cost of the pieces that no plan can place.
    certain: f64,
    /// The bottleneck of the measure that gives the highest cost bound by itself.
    bottleneck: Bottleneck,
}

impl Cover {
    /// Costs are cut to `cap`. Cutting can only lower the bound, and does not if a plan costs at most `cap`.
    /// It keeps one very dear container from hiding the differences between the others in HiGHS's tolerances.
    pub fn new(problem: &Problem, measures: &[&Measure], cap: f64) -> Self {
        let purchases = Purchase::all(problem);
        let cost = |purchase: &Purchase| purchase.cost.min(cap);
        let scale = Scale::new(purchases.iter().map(cost).fold(0.0, f64::max), 0.0);
        let column = |purchase: &Purchase| Column { value: -cost(purchase) / scale.unit, most: purchase.most };
        let factor =
            |&share: &f64| if share > 0.0 { (share * Scale::ROW_LIMIT).max(Scale::LEAST_COEFFICIENT) } else { 0.0 };
        let rows = measures.iter().filter_map(|measure| measure.shares_of_order(problem)).map(|shares| {
            let all = (0..shares.len() as u32).collect();
            Row::at_least(all, lowered(Scale::ROW_LIMIT)).weighted(shares.iter().map(factor).collect())
        });
        let obliged = (0..).zip(&problem.containers).filter(|(_, container)| !container.fixed.is_empty());
        let rows = rows.chain(obliged.map(|(container, _)| Row::at_least(vec![container], 1.0))).collect();
        let columns = purchases.iter().map(column).collect();
        let costs = measures.iter().map(|measure| measure.least_cost(problem));
        let dearest = costs.max_by(|first, second| first.value.total_cmp(&second.value));
        let bottleneck = dearest.map_or(Bottleneck::Quantities, |bound| bound.source.bottleneck());
        let program = Program { columns, rows, integral: true, ..Program::default() };
        Self { program, scale, certain: certain_shortfall(problem), bottleneck }
    }

    /// The lower bound on the cost of the containers and the missing pieces that the program's optimum proves.
    pub fn bound(&self, finish: &Finish) -> Bound {
        let value = self.certain + (-self.scale.upper_bound(finish.bound, self.program.columns.len())).max(0.0);
        Bound { value, source: Source::WholeContainers(self.bottleneck) }
    }
}

/// The value to which costs are cut in a program, so that one very dear container or rush order does not hide the
/// differences between the others.
pub fn cost_cap(problem: &Problem, incumbent: &Incumbent) -> f64 {
    let dearest = problem.unit_costs().fold(0.0, f64::max);
    incumbent.objective().map_or(dearest, |best| dearest.min(COST_CAP_FACTOR * best))
}
