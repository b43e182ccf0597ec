//! Construction: builds whole states from recipes. For an open container, it searches for the least size that a recipe
//! fits.

use std::collections::VecDeque;

use rand::RngExt;

use super::{
    build::Pattern,
    elite::Elite,
    nesting::surround_fixed,
    parameters::{construction, geometry::Tuning},
    recipe::{Base, Recipe},
    state::State,
};
use crate::{
    engine::{
        Meter, Random,
        size_search::{Bracket, Mean, Trial, growing_sizes},
    },
    model::{Objective, Problem},
};

/// The standard recipes that fall to search number `place`, when they are dealt out in turn to `searches` searches.
pub fn standard_recipes(problem: &Problem, tuning: &Tuning, place: usize, searches: usize) -> VecDeque<Recipe> {
    let mut orders = vec![problem.by_size()];
    if !problem.objective.is_open() {
        orders.push(problem.by_density());
    }
    if !problem.objective.is_open() && problem.containers[0].max_weight.is_finite() {
        let mut order = problem.by_size();
        let burden = |item: usize| problem.items[item].weight / problem.items[item].value;
        order.sort_by(|&first, &second| burden(first).total_cmp(&burden(second)));
        orders.push(order);
    }
    orders.dedup();

    let layers = (problem.objective.is_open() && tuning.opens_with_bare_shelves).then_some(Base::BareShelves);
    let bases = layers.into_iter().chain([
        Base::Pattern(Pattern::Rows),
        Base::Nothing,
        Base::Shelves,
        Base::Pattern(Pattern::Honeycomb(0)),
    ]);
    let recipes = bases.flat_map(|base| orders.iter().map(move |order| Recipe::plain(problem, base, order.clone())));
    recipes.skip(place).step_by(searches).collect()
}

/// Builds a first state in time linear in its piece count. `floor` is a lower bound on the objective of an open
/// container.
pub fn build_first(elite: &mut Elite, floor: f64, meter: &mut Meter) {
    let problem = elite.bare.problem();
    if !problem.objective.is_open() {
        let state = build(elite.bare.clone(), &Recipe::plain(problem, Base::BareShelves, problem.by_density()), meter);
        return elite.consider(&state);
    }
    let recipe = Recipe::plain(problem, Base::BareShelves, problem.by_size());
    let ample = elite.bare.objective();
    // A strip is cut to what the rows reach, so it needs no guess.
    let floor = if problem.objective == Objective::MinLength { ample } else { floor };
    // If even the ample container fails, it stays ample for the recipes that look harder.
    for objective in growing_sizes(floor, ample) {
        if !meter.is_running() {
            return;
        }
        let state = build(elite.bare.resized(objective, 1.0), &recipe, meter);
        if state.is_complete() {
            return elite.consider(&state.cut_to_size());
        }
    }
}

/// Builds a state by `recipe`. If the recipe fits an open container just below the best size, the size is then
/// bisected.
pub fn construct(elite: &mut Elite, recipe: &Recipe, floor: f64, random: &mut Random, meter: &mut Meter) {
    const JUST_BELOW: f64 = 1.0 - 1e-6;
    let problem = elite.bare.problem();
    let base = surround_fixed(&elite.bare, random, meter).unwrap_or_else(|| elite.bare.clone());
    if !problem.objective.is_open() {
        return elite.consider(&build(base, recipe, meter));
    }
    let aspect = random_aspect(problem, random);
    let just_below_best = JUST_BELOW * elite.objective;
    let mut try_size = |size: f64| {
        let state = build(base.resized(size, aspect), recipe, meter);
        if state.is_complete() {
            let state = state.cut_to_size();
            elite.consider(&state);
            Trial::Fits(state.objective().min(size))
        } else if meter.is_running() {
            Trial::TooSmall
        } else {
            Trial::Abandoned
        }
    };
    if let Trial::Fits(high) = try_size(just_below_best) {
        Bracket { low: floor, high }.bisect(Mean::Geometric, construction::BISECTIONS, try_size);
    }
}

pub fn build<'a>(mut state: State<'a>, recipe: &Recipe, meter: &mut Meter) -> State<'a> {
    recipe.build(&mut state, meter);
    state
}

/// A random ratio of width to height, for a container in which both are open. The least area may need a few long rows,
/// so its range is wider.
pub fn random_aspect(problem: &Problem, random: &mut Random) -> f64 {
    let pieces: usize = problem.items.iter().map(|item| item.min_count).sum();
    let widest = if problem.objective == Objective::MinArea {
        (pieces as f64).max(construction::WIDEST_ASPECT_BY_AREA)
    } else {
        construction::WIDEST_ASPECT
    };
    widest.powf(random.random_range(-1.0..1.0) * random.random::<f64>())
}
