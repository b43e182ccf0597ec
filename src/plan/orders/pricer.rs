//! Makes patterns with the solver of one container.

use std::{collections::BTreeMap, sync::Arc};

use rand::RngExt;

use super::{parameters::greedy::FITTING_EFFORT, pattern::Pattern};
use crate::{
    bounds::may_fit,
    engine::{Incumbent, Meter, Random},
    model::{Container, Material, Packing, Placement, Problem, ShapeSet, go_together},
    solvers::{Found, Origin, Setup, anneal_part, solve_part},
};

/// The least factor of a zone while items are required. At 0, an item that fits only in that zone would be left out.
const LEAST_FACTOR: f64 = 1e-6;

/// Runs the solver of one container on behalf of a plan.
pub struct Pricer<'a> {
    pub problem: &'a Problem,
    pub setup: Setup<'a>,
    pub incumbent: &'a Incumbent<'a>,
    pub random: Random,
}

/// What a pattern is wanted for.
pub struct PricingRequest<'a> {
    pub container: usize,
    /// The placements that the pattern must keep, beginning with the container's fixed items.
    pub base: &'a [Placement],
    /// For each item, what one is worth.
    pub prices: &'a [f64],
    /// For each item, how many the pattern may hold, those of `base` included.
    pub allowance: &'a [usize],
    pub method: Method<'a>,
}

/// How a pattern is made. An effort is in steps.
#[derive(Clone, Copy)]
pub enum Method<'a> {
    Greedy,
    /// The solver's full search, from the better of `start` and a greedy packing.
    Search {
        start: Option<&'a Pattern>,
        effort: u64,
    },
    /// An annealing of about these `counts` of the items, from scratch.
    Anneal {
        counts: &'a [usize],
        effort: u64,
    },
    /// An annealing that keeps most of `start`.
    Reheat {
        start: &'a Pattern,
        effort: u64,
    },
}

impl<'a> Method<'a> {
    fn start(self) -> Option<&'a Pattern> {
        match self {
            Self::Greedy | Self::Anneal { .. } => None,
            Self::Search { start, .. } => start,
            Self::Reheat { start, .. } => Some(start),
        }
    }

    fn effort(self) -> u64 {
        match self {
            Self::Greedy => 0,
            Self::Search { effort, .. } | Self::Anneal { effort, .. } | Self::Reheat { effort, .. } => effort,
        }
    }
}

impl Pricer<'_> {
    /// The best placements for the one container of `part` that a greedy packing and `effort` more steps give.
    pub fn solve(
        &mut self,
        part: &Problem,
        start: Option<Packing>,
        effort: u64,
        meter: &mut Meter,
    ) -> Option<Vec<Placement>> {
        match solve_part(part, Setup { seed: self.random.random(), ..self.setup }, start, effort, self.incumbent, meter)
        {
            Found::Packing(mut packing) => packing.layouts.pop().map(|layout| layout.placements),
            Found::Nothing | Found::Impossible => None,
        }
    }

    /// The best pattern found for `request`. It begins with the request's base.
    pub fn make(&mut self, request: &PricingRequest, meter: &mut Meter) -> Arc<Pattern> {
        let problem = self.problem;
        let mut container = Container { fixed: request.base.to_vec(), ..problem.containers[request.container].clone() };
        if !problem.objective.maximizes() {
            container.zones = ShapeSet::new(Vec::new());
            container.zone_factors = Vec::new();
        } else if problem.items.iter().any(|item| item.min_count > 0) {
            container.zone_factors.iter_mut().for_each(|factor| *factor = factor.max(LEAST_FACTOR));
        }
        let material = self.choose_material(&container, request);
        let start = request.method.start().filter(|start| {
            start.is_balanced && go_together(problem.material_of(&container, &start.placements), &material)
        });
        let start = start.map(|start| Packing::single(container.shape.clone(), start.placements.clone()));
        let held = problem.count_items(request.base);
        let most = |item: usize| {
            if go_together(&problem.items[item].material, &material) { request.allowance[item] } else { 0 }
        };
        let part = problem.filling(container, |item| (0..=most(item).max(held[item]), request.prices[item].max(0.0)));
        let placements = self
            .anneal(&part, request.method, start.as_ref(), meter)
            .or_else(|| self.solve(&part, start, request.method.effort(), meter))
            .unwrap_or_else(|| request.base.to_vec());
        Pattern::new(problem, request.container, placements)
    }

    /// The placements that annealing `part` gives, if `method` is an annealing and the solver has one.
    fn anneal(
        &mut self,
        part: &Problem,
        method: Method,
        start: Option<&Packing>,
        meter: &mut Meter,
    ) -> Option<Vec<Placement>> {
        let allowed: Vec<usize>;
        let origin = match method {
            Method::Greedy | Method::Search { .. } => return None,
            Method::Reheat { .. } => Origin::Layout(&start?.layouts[0]),
            Method::Anneal { counts, .. } => {
                allowed = counts.iter().zip(&part.items).map(|(&count, item)| count.min(item.max_count)).collect();
                Origin::Counts(&allowed)
            }
        };
        let setup = Setup { seed: self.random.random(), ..self.setup };
        Some(anneal_part(part, setup, origin, method.effort(), meter)?.layouts.pop()?.placements)
    }

    /// The material of the next pattern: that of `container` or its base, if either names one. Otherwise it is drawn
    /// with a bias toward the materials that could fill the container with most worth. A greedy pattern takes the best.
    fn choose_material(&mut self, container: &Container, request: &PricingRequest) -> Material {
        let problem = self.problem;
        if let Some(own) = problem.material_of(container, request.base) {
            return Some(own.clone());
        }
        if let Method::Reheat { start, .. } = request.method
            && let Some(own) = problem.material_of(container, &start.placements)
        {
            return Some(own.clone());
        }
        // For each material, what its items are worth and the area that they take.
        let mut totals: BTreeMap<&Arc<str>, (f64, f64)> = BTreeMap::new();
        let area = container.shape.content();
        let mut fallback = None;
        for (index, item) in problem.items.iter().enumerate().filter(|&(index, _)| request.allowance[index] > 0) {
            let Some(material) = &item.material else { continue };
            fallback = Some(material.clone());
            if item.weight <= container.weight_allowance() && may_fit(container, item.radius, FITTING_EFFORT) {
                let count = (request.allowance[index] as f64).min(area / problem.content_of(index));
                let total = totals.entry(material).or_default();
                *total =
                    (total.0 + count * request.prices[index].max(0.0), total.1 + count * problem.content_of(index));
            }
        }
        let mut luck = || if request.method.effort() > 0 { self.random.random() } else { 1.0 };
        let promises =
            totals.into_iter().map(|(material, (worth, taken))| (worth * (area / taken).min(1.0) * luck(), material));
        promises.max_by(|first, second| first.0.total_cmp(&second.0)).map(|(_, material)| material.clone()).or(fallback)
    }

    /// For each item, roughly the share of a container that it takes up, by room or by weight.
    pub fn bulk(&self) -> Vec<f64> {
        let problem = self.problem;
        let largest =
            |measure: fn(&Container) -> f64| problem.containers.iter().map(measure).fold(f64::MIN_POSITIVE, f64::max);
        let area = largest(|container| container.shape.content());
        let weight = largest(|container| container.max_weight);
        let length = largest(|container| container.length.unwrap_or(0.0));
        let along = |item: usize| problem.items[item].length.map_or(1.0, |own| (own / length).min(1.0));
        (0..problem.items.len())
            .map(|item| {
                (along(item) * problem.footprint(item) / area).max((problem.items[item].weight / weight).min(1.0))
            })
            .collect()
    }
}

/// The volume of `container`, or its area if it has no length.
pub fn room(container: &Container) -> f64 {
    container.shape.content() * container.length.unwrap_or(1.0)
}

/// The sum over `counts` pieces of a figure that `each` gives for one piece of each item, such as its bulk.
pub fn total(counts: &[usize], each: &[f64]) -> f64 {
    counts.iter().zip(each).map(|(&count, each)| count as f64 * each).sum()
}
