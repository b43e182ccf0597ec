//! Says which stock is too small for an order of least cost, by how much, and what the caller can do.

use std::collections::HashMap;

use super::{Measure, Measures, measure::capacity_of};
use crate::{
    engine::Obstacle,
    model::{Container, Material, Objective, Problem, go_together, precision::lowered},
};

/// The most materials that one message names.
const MOST_NAMED: usize = 5;
const WAY_OUT: &str = "Add stock, or give the items a shortfallCost to plan what fits and list what is missing";

/// The required items of each material, beside the stock that can take them.
pub struct Shortages<'a> {
    problem: &'a Problem,
    /// One lot for each material, and last one for the whole order unless that is of a single material.
    lots: Vec<Lot<'a>>,
    /// The containers that take any material.
    blank: Vec<usize>,
}

/// Required items that compete for the same containers.
struct Lot<'a> {
    /// None for the whole order.
    material: &'a Material,
    items: Vec<usize>,
    /// The containers that suit the lot and name a material.
    containers: Vec<usize>,
}

/// What a lot needs by one measure, and what its stock holds.
#[derive(Clone, Copy)]
struct Balance<'a> {
    measure: &'a Measure,
    demand: f64,
    capacity: f64,
}

impl Balance<'_> {
    /// The share of the stock that the lot needs.
    fn load(&self) -> f64 {
        if self.demand > 0.0 { self.demand / self.capacity } else { 0.0 }
    }
}

impl<'a> Shortages<'a> {
    /// None unless the objective is the least cost.
    pub fn of(problem: &'a Problem) -> Option<Self> {
        if problem.objective != Objective::MinCost {
            return None;
        }
        let mut whole = Lot { material: &None, items: Vec::new(), containers: Vec::new() };
        let mut lots: Vec<Lot> = Vec::new();
        let mut places = HashMap::new();
        for (index, item) in problem.items.iter().enumerate().filter(|(_, item)| item.min_count > 0) {
            whole.items.push(index);
            if item.material.is_some() {
                let place = *places.entry(&item.material).or_insert(lots.len());
                if place == lots.len() {
                    lots.push(Lot { material: &item.material, items: Vec::new(), containers: Vec::new() });
                }
                lots[place].items.push(index);
            }
        }
        let mut blank = Vec::new();
        for (index, container) in problem.containers.iter().enumerate() {
            let material = problem.material_of(container, &container.fixed);
            if material.is_none() { &mut blank } else { &mut whole.containers }.push(index);
            if let Some(&place) = places.get(material) {
                lots[place].containers.push(index);
            }
        }
        if lots.first().is_none_or(|first| first.items.len() < whole.items.len()) {
            lots.push(whole);
        }
        Some(Self { problem, lots, blank })
    }

    /// The `known` obstacle, or else that of a material whose own stock is too small, with what is short and the way
    /// out.
    pub fn obstacle(&self, known: Option<Obstacle>, measures: &Measures) -> Option<Obstacle> {
        let balances = self.balances(measures);
        let is_short = |balance: &&Balance| balance.demand > balance.capacity;
        let lots = self.lots.iter().zip(&balances);
        let mut short: Vec<_> = lots.filter(|(_, balances)| balances.iter().any(|each| is_short(&each))).collect();
        // The whole order is worth naming only where no material is short by itself.
        if short.len() > 1 {
            short.retain(|(lot, _)| lot.material.is_some());
        }
        let Obstacle { reason, source } = match known {
            Some(known) => known,
            None => {
                let source = short.first()?.1.iter().find(is_short)?.measure.source;
                Obstacle { reason: format!("the required items do not fit in {}", short[0].0.stock_name()), source }
            }
        };
        let mut clauses = vec![reason];
        clauses.extend(short.iter().take(MOST_NAMED).filter_map(|(lot, balances)| self.amount(lot, balances)));
        if short.len() > MOST_NAMED {
            clauses.push(format!("{} materials in all are short", short.len()));
        }
        Some(Obstacle { reason: format!("{}. {WAY_OUT}", clauses.join("; ")), source })
    }

    /// The `reason` why the whole order breaks `measure`, with what is short and the way out.
    pub fn explained(&self, reason: &str, measure: &Measure) -> String {
        let balance = Balance { measure, demand: measure.demand, capacity: measure.stock_capacity(self.problem) };
        let amount = self.lots.last().and_then(|whole| self.amount(whole, &[balance]));
        format!("{reason}{}. {WAY_OUT}", amount.map(|amount| format!("; {amount}")).unwrap_or_default())
    }

    /// What to tell the caller if a search ends with no plan and no proof. None where no stock is limited.
    pub fn suspicion(&self, measures: &Measures) -> Option<String> {
        let loads = self.balances(measures).into_iter().map(|each| each.iter().map(Balance::load).fold(0.0, f64::max));
        let (lot, load) = self.lots.iter().zip(loads).reduce(|most, next| if next.1 > most.1 { next } else { most })?;
        let percent = (100.0 * load).floor();
        let stock = lot.stock_name();
        (load > 0.0).then(|| format!("{stock} may be too small: the order needs at least {percent}% of it. {WAY_OUT}"))
    }

    /// For each lot, its balance by each measure.
    fn balances<'b>(&self, measures: &'b Measures) -> Vec<Vec<Balance<'b>>> {
        let problem = self.problem;
        let mut balances = vec![Vec::new(); self.lots.len()];
        for measure in measures.all() {
            let stock = |containers: &[usize]| -> f64 {
                containers.iter().map(|&index| capacity_of(measure.capacities[index], &problem.containers[index])).sum()
            };
            let blank = stock(&self.blank);
            for (lot, balances) in self.lots.iter().zip(&mut balances) {
                let sizes = lot.items.iter().map(|&item| problem.items[item].min_count as f64 * measure.sizes[item]);
                balances.push(Balance {
                    measure,
                    demand: lowered(sizes.sum()),
                    capacity: blank + stock(&lot.containers),
                });
            }
        }
        balances
    }

    /// How many more of its largest container `lot` needs, as a clause. None if more of that container would not help.
    fn amount(&self, lot: &Lot, balances: &[Balance]) -> Option<String> {
        let problem = self.problem;
        let room = |container: &Container| container.shape.content() * container.whole_length();
        let suitable = problem.containers.iter().enumerate();
        let (index, largest) = suitable
            .filter(|(_, container)| go_together(lot.material, problem.material_of(container, &container.fixed)))
            .max_by(|first, second| room(first.1).total_cmp(&room(second.1)))?;
        let more = balances
            .iter()
            .filter(|balance| balance.demand > balance.capacity && balance.measure.capacities[index] > 0.0)
            .map(|balance| lowered((balance.demand - balance.capacity) / balance.measure.capacities[index]).ceil())
            .reduce(f64::max)?;
        Some(format!("{} is short by at least {} of container {:?}", lot.stock_name(), more.max(1.0), largest.id))
    }
}

impl Lot<'_> {
    fn stock_name(&self) -> String {
        self.material.as_ref().map_or("the stock".into(), |material| format!("the stock of material {material:?}"))
    }
}
