//! Solves the materials of an order side by side, where they compete for nothing.

use std::sync::{Arc, Mutex};

use super::{
    orders::{SharedPool, planners},
    ruin_recreate,
};
use crate::{
    bounds::{Measures, tightening},
    engine::{
        Bound, Budget, Incumbent, Meter, Obstacle, Portfolio, Progress, Scope, Search, Source, Status, Stop, Turn, lock,
    },
    model::{Packing, Problem, StopRules, UNLIMITED, check::Checked, precision::exact_sum},
    solvers::{Run, Setup},
};

/// Each material's problem is a copy of the whole one's lists. Past so many entries in all, one plan is made for all.
const MOST_ENTRIES: usize = 200_000;

/// A problem for each material. None where there is one, or where an item or a limited container could go to several.
pub fn split(problem: &Problem) -> Option<Vec<Problem>> {
    let materials = problem.stocked_materials();
    let own = |index: usize| problem.material_of(&problem.containers[index], &problem.containers[index].fixed);
    let is_shared = |index: usize| own(index).is_none() && ![0, UNLIMITED].contains(&problem.containers[index].count);
    let has_blank_items = problem.items.iter().any(|item| item.max_count > 0 && item.material.is_none());
    let fixed: usize = problem.containers.iter().map(|container| container.fixed.len()).sum();
    let is_small = materials.len() * (problem.items.len() + problem.containers.len() + fixed) <= MOST_ENTRIES;
    let of_material = |material: Arc<str>| {
        let mut part = problem.clone();
        let material = Some(material);
        for item in part.items.iter_mut().filter(|item| item.material != material) {
            item.min_count = 0;
            item.max_count = 0;
        }
        for (index, container) in part.containers.iter_mut().enumerate() {
            if own(index).is_some() && *own(index) != material {
                container.count = 0;
                container.fixed = Vec::new();
            }
        }
        part
    };
    (materials.len() > 1 && is_small && !has_blank_items && !(0..problem.containers.len()).any(is_shared))
        .then(|| materials.into_iter().map(of_material).collect())
}

/// Improves each of the `parts` of the run's problem, and offers their layouts together, until the budget ends.
pub fn search(run: Run, parts: &[Problem]) {
    let Run { problem, setup, incumbent, budget } = run;
    let setup = Setup { side_by_side: parts.len(), ..setup };
    let latest = Mutex::new(vec![Progress::default(); parts.len()]);
    let listener = |index: usize| {
        let latest = &latest;
        move |progress: &Progress| {
            let mut latest = lock(latest);
            latest[index] = progress.clone();
            combine(&latest, progress.packing_is_new, setup, incumbent);
        }
    };
    let listeners: Vec<_> = (0..parts.len()).map(listener).collect();
    let budgets: Vec<Budget> = parts.iter().map(|_| budget.portion(u64::MAX)).collect();
    let pools: Vec<SharedPool> = parts.iter().map(|_| SharedPool::default()).collect();
    let serving = |index: usize| {
        Incumbent::new(&parts[index], &budgets[index]).serving(
            setup.options.grid,
            &StopRules::default(),
            &listeners[index],
        )
    };
    let incumbents: Vec<Incumbent> = (0..parts.len()).map(serving).collect();
    let start = incumbent.best();
    let mut portfolio = Portfolio::default();
    for (index, (part, own)) in parts.iter().zip(&incumbents).enumerate() {
        if budget.stop_reason().is_some() {
            return;
        }
        let measures = Measures::new(part);
        if let Some(obstacle) = measures.obstacle() {
            return incumbent.prove_infeasible(Scope::Anywhere, obstacle);
        }
        setup.announce_bound(
            own,
            if problem.objective.maximizes() { measures.most_worth() } else { measures.least_cost() },
        );
        if let Some(start) = &start {
            own.offer(part_of(start, part));
        }
        let watch = Watch { own, budget: &budgets[index], listener: &listeners[index], whole: incumbent };
        portfolio.add(watch.over(tightening::search(part, setup.prover(), own)));
        planners(part, setup, own, &pools[index], budget)
            .into_iter()
            .for_each(|planner| portfolio.add(watch.over(planner)));
    }
    portfolio.add(ruin_recreate::search(setup, incumbent));
    portfolio.run(budget, setup.threads);
}

/// The layouts of `whole` that hold the items of `part`.
fn part_of(whole: &Checked, part: &Problem) -> Packing {
    let mut packing = whole.packing.clone();
    packing.layouts.retain(|layout| layout.placements.iter().any(|placement| part.items[placement.item].max_count > 0));
    packing
}

/// Offers the parts' packings as one if `is_new`, and announces the sum of their bounds, once each part has both.
fn combine(parts: &[Progress], is_new: bool, setup: Setup, whole: &Incumbent) -> Option<()> {
    let known = parts.iter().map(|part| part.best.as_deref().zip(part.bound));
    let known: Vec<(&Checked, Bound)> = known.collect::<Option<_>>()?;
    if is_new {
        whole.offer(Packing {
            layouts: known.iter().flat_map(|(best, _)| best.packing.layouts.iter().cloned()).collect(),
        });
    }
    let promise = |(best, bound): &&(&Checked, Bound)| ((best.objective - bound.value).abs(), bound.value);
    let (_, widest) = known
        .iter()
        .max_by(|first, second| promise(first).partial_cmp(&promise(second)).unwrap_or(std::cmp::Ordering::Equal))?;
    let value = exact_sum(known.iter().map(|(_, bound)| bound.value));
    setup.announce_bound(whole, Bound { value, source: Source::Materials(widest.source.bottleneck()) });
    Some(())
}

/// Ends a part's searches with its own budget, and passes on what its incumbent does not report.
#[derive(Clone, Copy)]
struct Watch<'a> {
    own: &'a Incumbent<'a>,
    budget: &'a Budget<'a>,
    listener: &'a (dyn Fn(&Progress) + Sync),
    whole: &'a Incumbent<'a>,
}

impl<'a> Watch<'a> {
    fn over(self, mut search: impl Search + 'a) -> impl Search + 'a {
        move |meter: &mut Meter| {
            // The turn is charged through the part's budget, so that a proof ends it at once.
            let turn =
                meter.through(self.budget, |meter| if meter.look() { search.take_turn(meter) } else { Turn::Finished });
            let last = self.own.conclude();
            (self.listener)(&last);
            match last.outcome {
                Some(outcome) if outcome.status == Status::Infeasible => {
                    self.whole.prove_infeasible(
                        Scope::Anywhere,
                        Obstacle { reason: outcome.detail, source: Source::Centres },
                    );
                }
                Some(outcome) if outcome.stop == Stop::Failure => self.whole.fail(outcome.detail),
                _ => {}
            }
            turn
        }
    }
}
