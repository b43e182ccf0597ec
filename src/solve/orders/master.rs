//! The programs that choose how often to use each pattern.

use std::sync::Arc;

use super::{ledger::Ledger, pattern::Pattern};
use crate::{
    bounds::Measures,
    milp::{Column, Finish, Program, Row},
    model::{Container, Problem, UNLIMITED},
};

/// Leaving out a required item costs this many times the dearest container, or the most valuable pattern.
const PENALTY: f64 = 4.0;

/// The choice among `patterns` for what a ledger has left.
pub struct Master<'a> {
    pub patterns: Vec<Arc<Pattern>>,
    pub program: Program,
    ledger: &'a Ledger<'a>,
    /// The program's values are in this unit of the objective.
    unit: f64,
    /// What each row's price says of an item or of a container: its place among them, and the sign.
    meanings: Vec<(usize, f64)>,
}

/// What the linear program makes of each item and container.
pub struct Prices {
    pub items: Vec<f64>,
    /// What a pattern's items must come to, for it to be worth adding.
    pub hurdles: Vec<f64>,
}

impl<'a> Master<'a> {
    /// A pattern may hold more than is left to place: the excess is dropped when the plan is made.
    pub fn new(ledger: &'a Ledger<'a>, mut patterns: Vec<Arc<Pattern>>) -> Self {
        let problem = ledger.problem;
        let (items, maximizes) = (problem.items.len(), problem.objective.maximizes());
        let allowances: Vec<_> = (0..problem.containers.len()).map(|container| ledger.allowance(container)).collect();
        patterns.retain(|pattern| allowances[pattern.container].is_some());
        let (mut columns, mut terms) = (Vec::new(), vec![(Vec::new(), Vec::new()); items + allowances.len()]);
        let mut add_term = |row: usize, column: usize, factor: usize| {
            terms[row].0.push(column as u32);
            terms[row].1.push(factor as f64);
        };
        for (column, pattern) in patterns.iter().enumerate() {
            let allowance = allowances[pattern.container].as_deref().unwrap_or_default();
            let mut value = if maximizes { pattern.value } else { -problem.containers[pattern.container].cost };
            for &(item, count) in &pattern.counts {
                let kept = count.min(allowance[item]);
                value -= if maximizes { (count - kept) as f64 * problem.items[item].value } else { 0.0 };
                (kept > 0).then(|| add_term(item, column, kept));
            }
            add_term(items + pattern.container, column, 1);
            columns.push(Column { value, most: f64::INFINITY });
        }
        let costs = problem.containers.iter().map(|container| if maximizes { 0.0 } else { container.cost });
        let unit = columns.iter().map(|column| column.value.abs()).chain(costs).fold(0.0, f64::max);
        let unit = if unit > 0.0 { unit } else { 1.0 };
        columns.iter_mut().for_each(|column| column.value /= unit);

        let mut master =
            Self { patterns, program: Program { columns, ..Program::default() }, ledger, unit, meanings: Vec::new() };
        for (place, (members, factors)) in terms.into_iter().enumerate() {
            let (least, most) = match place.checked_sub(items) {
                Some(container) => (usize::from(ledger.owed[container]), ledger.stock[container]),
                None => (
                    ledger.least[place],
                    if maximizes { ledger.most[place].max(ledger.least[place]) } else { UNLIMITED },
                ),
            };
            if least > 0 {
                let floor = Row::at_least(members.clone(), least as f64).weighted(factors.clone());
                master.add_row(floor, place, Some(-PENALTY));
            }
            if most != UNLIMITED {
                // An item too many is thrown away, with its value; a container too many cannot be had.
                let disposal = problem.items.get(place).map(|item| -item.value / unit);
                master.add_row(Row::at_most(members, most as f64).weighted(factors), place, disposal);
            }
        }
        master
    }

    /// Adds `row`, which may be broken at `breach` for each unit.
    fn add_row(&mut self, mut row: Row, place: usize, breach: Option<f64>) {
        let sign = if row.is_floor { 1.0 } else { -1.0 };
        if let Some(value) = breach {
            row.columns.push(self.program.columns.len() as u32);
            row.factors.push(sign);
            self.program.columns.push(Column { value, most: f64::INFINITY });
        }
        self.program.rows.push(row);
        self.meanings.push((place, sign));
    }

    /// The linear program's optimum, as a value or a cost.
    pub fn objective(&self, finish: &Finish) -> f64 {
        finish.bound.abs() * self.unit
    }

    /// The prices at the linear program's optimum.
    pub fn prices(&self, finish: &Finish) -> Prices {
        let problem = self.ledger.problem;
        let maximizes = problem.objective.maximizes();
        let values = problem.items.iter().map(|item| if maximizes { item.value } else { 0.0 });
        let costs = problem.containers.iter().map(|container| if maximizes { 0.0 } else { -container.cost });
        let mut items: Vec<f64> = values.chain(costs).collect();
        for (&(place, sign), price) in self.meanings.iter().zip(&finish.row_prices) {
            items[place] += sign * price.abs() * self.unit;
        }
        let hurdles = items.split_off(problem.items.len()).into_iter().map(|worth| -worth).collect();
        Prices { items, hurdles }
    }
}

/// The cheapest whole numbers of containers that have room for the order by every measure, with the unit of its values.
pub fn cover_program(problem: &Problem, measures: &Measures) -> (Program, f64) {
    const DEMAND: f64 = 1e3;
    let unit = problem.containers.iter().map(|container| container.cost).fold(f64::MIN_POSITIVE, f64::max) / DEMAND;
    let column = |container: &Container| Column {
        value: -container.cost / unit,
        most: if container.count == UNLIMITED { f64::INFINITY } else { container.count as f64 },
    };
    let all = || (0..problem.containers.len() as u32).collect();
    let rows = measures
        .shares_of_demand()
        .map(|shares| Row::at_least(all(), DEMAND).weighted(shares.iter().map(|share| share * DEMAND).collect()));
    let obliged = (0..).zip(&problem.containers).filter(|(_, container)| !container.fixed.is_empty());
    let rows = rows.chain(obliged.map(|(container, _)| Row::at_least(vec![container], 1.0))).collect();
    (
        Program {
            columns: problem.containers.iter().map(column).collect(),
            rows,
            integral: true,
            ..Program::default()
        },
        unit,
    )
}
