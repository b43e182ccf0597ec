//! The program that chooses how often to use each pattern.

use std::sync::Arc;

use super::{
    parameters::master::PENALTY,
    partial_plan::PartialPlan,
    pattern::{Pattern, groups_of},
};
use crate::{
    milp::{Column, Finish, Program, Row},
    model::{UNLIMITED, precision::Scale},
};

/// The choice among `patterns` for what a plan has left.
pub struct Master<'a> {
    pub patterns: Vec<Arc<Pattern>>,
    pub program: Program,
    plan: &'a PartialPlan<'a>,
    /// What each container is taken to cost; 0 under a MAX objective.
    costs: Vec<f64>,
    /// The program's values are in this unit of the objective.
    unit: f64,
    row_owners: Vec<RowOwner>,
}

/// The item or container whose count a row limits.
#[derive(Clone, Copy)]
struct RowOwner {
    /// Its index in a list of all items followed by all containers.
    place: usize,
    /// 1 for a least count, and -1 for a greatest one.
    sign: f64,
}

/// The dual prices of the linear program.
#[derive(Clone)]
pub struct DualPrices {
    /// For each item, the worth of placing one more.
    pub items: Vec<f64>,
    /// For each container, the total price of its items above which a pattern is worth adding.
    pub break_even: Vec<f64>,
}

impl<'a> Master<'a> {
    /// A pattern may hold more than is left to place: the excess is dropped when the plan is made. Set-ups are left out.
    /// No cost counts as dearer than `cap`, since one very dear container would hide the differences between the others.
    pub fn new(plan: &'a PartialPlan<'a>, mut patterns: Vec<Arc<Pattern>>, cap: f64) -> Self {
        let problem = plan.problem;
        let items = problem.items.len();
        let maximizes = problem.objective.maximizes();
        let costs = problem.containers.iter().map(|container| if maximizes { 0.0 } else { container.cost.min(cap) });
        let costs: Vec<f64> = costs.collect();
        let allowances: Vec<_> = (0..problem.containers.len()).map(|container| plan.allowance(container)).collect();
        patterns.retain(|pattern| allowances[pattern.container].is_some());
        let mut columns = Vec::new();
        let mut terms = vec![(Vec::new(), Vec::new()); items + allowances.len()];
        let mut add_term = |row: usize, column: usize, factor: usize| {
            terms[row].0.push(column as u32);
            terms[row].1.push(factor as f64);
        };
        for (column, pattern) in patterns.iter().enumerate() {
            let allowance = allowances[pattern.container].as_deref().unwrap_or_default();
            let mut value = if maximizes { pattern.value } else { -costs[pattern.container] };
            let kept_items = pattern.counts.iter().map(|&(item, _)| item).filter(|&item| allowance[item] > 0);
            value -= problem.planning.split_cost.min(cap) * groups_of(problem, kept_items).len() as f64;
            for &(item, count) in &pattern.counts {
                let kept = count.min(allowance[item]);
                value -= if maximizes { (count - kept) as f64 * problem.items[item].value } else { 0.0 };
                if kept > 0 {
                    add_term(item, column, kept);
                }
            }
            add_term(items + pattern.container, column, 1);
            columns.push(Column { value, most: f64::INFINITY });
        }
        let largest = columns.iter().map(|column| column.value.abs()).chain(costs.iter().copied()).fold(0.0, f64::max);
        let missing: Vec<f64> = problem.items.iter().map(|item| item.cost_of_missing().min(cap)).collect();
        let largest = patterns.iter().map(|pattern| pattern.priced(&missing, &plan.least)).fold(largest, f64::max);
        let largest = missing.iter().copied().fold(largest, f64::max);
        let penalty = if largest > 0.0 { PENALTY * largest } else { PENALTY };
        let unit = Scale::new(penalty, 0.0).unit;
        columns.iter_mut().for_each(|column| column.value /= unit);

        let mut master = Self {
            patterns,
            program: Program { columns, ..Program::default() },
            plan,
            costs,
            unit,
            row_owners: Vec::new(),
        };
        for (place, (members, factors)) in terms.into_iter().enumerate() {
            let (least, most) = match place.checked_sub(items) {
                Some(container) => (usize::from(plan.must_use[container]), plan.uses_left(container)),
                None => {
                    (plan.least[place], if maximizes { plan.most[place].max(plan.least[place]) } else { UNLIMITED })
                }
            };
            if least > 0 {
                let floor = Row::at_least(members.clone(), least as f64).weighted(factors.clone());
                let may_be_missing = problem.items.get(place).is_some_and(|item| item.shortfall.is_some());
                master.add_row(floor, place, Some(-if may_be_missing { missing[place] } else { penalty } / unit));
            }
            if most != UNLIMITED {
                // A surplus item can be left out, at the loss of its value. A container beyond the stock cannot be had.
                let disposal = problem.items.get(place).map(|item| -item.value / unit);
                master.add_row(Row::at_most(members, most as f64).weighted(factors), place, disposal);
            }
        }
        master
    }

    /// Adds `row` for the item or container at `place`. With a `breach`, the row may be missed, and each unit of the miss
    /// adds that value to the objective.
    fn add_row(&mut self, mut row: Row, place: usize, breach: Option<f64>) {
        let sign = if row.is_lower_limit { 1.0 } else { -1.0 };
        if let Some(value) = breach {
            row.columns.push(self.program.columns.len() as u32);
            row.factors.push(sign);
            self.program.columns.push(Column { value, most: f64::INFINITY });
        }
        self.program.rows.push(row);
        self.row_owners.push(RowOwner { place, sign });
    }

    /// The linear program's optimum, as a value or a cost.
    pub fn objective(&self, finish: &Finish) -> f64 {
        finish.bound.abs() * self.unit
    }

    /// The prices at the linear program's optimum.
    pub fn prices(&self, finish: &Finish) -> DualPrices {
        let problem = self.plan.problem;
        let maximizes = problem.objective.maximizes();
        let values = problem.items.iter().map(|item| if maximizes { item.value } else { 0.0 });
        let costs = self.costs.iter().map(|cost| -cost);
        let mut items: Vec<f64> = values.chain(costs).collect();
        for (&RowOwner { place, sign }, price) in self.row_owners.iter().zip(&finish.row_prices) {
            items[place] += sign * price.abs() * self.unit;
        }
        let break_even = items.split_off(problem.items.len()).into_iter().map(|worth| -worth).collect();
        DualPrices { items, break_even }
    }
}
