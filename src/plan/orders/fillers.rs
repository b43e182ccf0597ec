//! Fillers: items that cost less to leave out than to make room for. A plan is made without them, and they then go
//! into its holes.

use super::{
    costing::placed,
    partial_plan::PartialPlan,
    pricer::{Method, Pricer, PricingRequest, room},
};
use crate::engine::Meter;

impl Pricer<'_> {
    /// `plan` without the demand for its fillers. None if it has none. An item is a filler where missing all its pieces
    /// costs less than `factor` times their share of the cheapest containers and one set-up.
    pub fn without_fillers<'p>(&self, plan: &PartialPlan<'p>, factor: f64) -> Option<PartialPlan<'p>> {
        let problem = self.problem;
        let largest = problem.containers.iter().map(room).fold(0.0, f64::max);
        let rates = problem.containers.iter().map(|container| container.cost * largest / room(container));
        let rate = rates.fold(f64::INFINITY, f64::min);
        let mut rest = plan.clone();
        for ((item, bulk), left) in problem.items.iter().zip(self.bulk()).zip(&mut rest.least) {
            let placing = rate * bulk * *left as f64 + problem.planning.layout_cost;
            if item.shortfall.is_some_and(|shortfall| shortfall.cost * (*left as f64) < factor * placing) {
                *left = 0;
            }
        }
        (rest.least != plan.least).then_some(rest)
    }

    /// `plan` with the fillers that it was made without in the holes of its layouts. Every use of a layout gets the same
    /// pieces, so no set-up is added. None if there are no such fillers.
    pub fn with_fillers<'p>(&mut self, plan: &PartialPlan<'p>, meter: &mut Meter) -> Option<PartialPlan<'p>> {
        let problem = self.problem;
        let counts = problem.items.iter().zip(placed(problem, &plan.repeated));
        let lacking: Vec<usize> = counts.map(|(item, placed)| item.most_needed().saturating_sub(placed)).collect();
        if lacking == plan.least || !plan.is_valid() || !self.setup.solver.can_extend_layouts() {
            return None;
        }
        let prices: Vec<f64> = problem.items.iter().map(|item| item.cost_of_missing()).collect();
        let mut filled = PartialPlan { least: lacking, ..plan.clone() };
        for (index, (pattern, repeat)) in plan.repeated.iter().enumerate().filter(|(_, (own, _))| !own.is_known) {
            let held = problem.count_items(&pattern.placements);
            let spare = |item: usize| filled.least[item].min(filled.most[item]) / repeat;
            let allowance: Vec<usize> = (0..held.len()).map(|item| held[item] + spare(item)).collect();
            if allowance == held || !meter.is_running() {
                continue;
            }
            let (container, base) = (pattern.container, &pattern.placements);
            let request =
                PricingRequest { container, base, prices: &prices, allowance: &allowance, method: Method::Greedy };
            let fuller = self.make(&request, meter);
            let added: Vec<_> = fuller.counts.iter().map(|&(item, count)| (item, count - held[item])).collect();
            filled.count_placed(&added, *repeat);
            filled.repeated[index].0 = fuller;
        }
        Some(filled)
    }
}
