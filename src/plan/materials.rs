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
    model::{Item, Packing, Problem, StopRules, UNLIMITED, check::Checked, precision::exact_sum},
    solvers::{Run, Setup},
};

/// Each material's problem copies the lists of items, containers and fixed items. Above this many entries in all copies
/// together, the order is not split.
const MOST_ENTRIES: usize = 200_000;

/// A problem for each material. None where there is only one material, or where several could compete for an item or
/// for a container of limited stock, or where the parts' costs would not add up to the whole's.
pub fn split(problem: &Problem) -> Option<Vec<Problem>> {
    let materials = problem.stocked_materials();
    let own = |index: usize| problem.material_of(&problem.containers[index], &problem.containers[index].fixed);
    let is_shared = |index: usize| own(index).is_none() && ![0, UNLIMITED].contains(&problem.containers[index].count);
    let has_blank_items = problem.items.iter().any(|item| item.max_count > 0 && item.material.is_none());
    let fixed: usize = problem.containers.iter().map(|container| container.fixed.len()).sum();
    let is_small = materials.len() * (problem.items.len() + problem.containers.len() + fixed) <= MOST_ENTRIES;
    let of_material = |(number, material): (usize, Arc<str>)| {
        let mut part = problem.clone();
        part.planning.known = problem.planning.known.starting_from(|layout| layout.material(problem) == &*material);
        let material = Some(material);
        // The first part pays for the missing pieces of every item that cannot be placed at all.
        let pays_for = |item: &Item| if item.max_count == 0 { number == 0 } else { item.material == material };
        part.items.iter_mut().filter(|item| !pays_for(item)).for_each(|item| item.shortfall = None);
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
    let are_apart = !has_blank_items && !(0..problem.containers.len()).any(is_shared) && !has_mixed_group(problem);
    (materials.len() > 1 && is_small && are_apart).then(|| materials.into_iter().enumerate().map(of_material).collect())
}

/// Whether a group that costs something to split has items of several materials.
fn has_mixed_group(problem: &Problem) -> bool {
    let mut materials = vec![None; problem.planning.groups.len()];
    let mut stocked = problem.items.iter().filter(|item| item.max_count > 0);
    problem.has_split_cost()
        && stocked.any(|item| {
            item.group.is_some_and(|group| *materials[group].get_or_insert(&item.material) != &item.material)
        })
}

/// Improves each of the `parts` of the run's problem, and offers their layouts together, until the budget ends.
pub fn search(run: Run, parts: &[Problem]) {
    let Run { problem, setup, incumbent, budget } = run;
    let setup = Setup { side_by_side: parts.len(), ..setup };
    let latest = Mutex::new(vec![Progress::default(); parts.len()]);
    // Once every part has a packing and a bound, each report of a part updates the whole.
    let listener = |index: usize| {
        let latest = &latest;
        move |progress: &Progress| {
            let mut latest = lock(latest);
            latest[index] = progress.clone();
            let known = latest.iter().map(|part| part.best.as_deref().zip(part.bound));
            let Some(known) = known.collect::<Option<Vec<_>>>() else { return };
            if progress.packing_is_new {
                incumbent.offer(Packing {
                    layouts: known.iter().flat_map(|(best, _)| best.packing.layouts.iter().cloned()).collect(),
                });
            }
            if let Some(bound) = total_bound(&known) {
                setup.announce_bound(incumbent, bound);
            }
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
            // A start may hold a surplus that the part does not allow.
            let _ = own.try_offer(part_of(start, part));
        }
        let runner = PartRunner { own, budget: &budgets[index], listener: &listeners[index], whole: incumbent };
        portfolio.add(runner.wrap(tightening::search(part, setup.prover(), own)));
        planners(part, setup, own, &pools[index], budget)
            .into_iter()
            .for_each(|planner| portfolio.add(runner.wrap(planner)));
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

/// The sum of the bounds of `parts`. Its bottleneck is that of the part with the widest gap.
fn total_bound(parts: &[(&Checked, Bound)]) -> Option<Bound> {
    let gaps = parts.iter().map(|(best, bound)| ((best.objective - bound.value).abs(), bound));
    let (_, widest) =
        gaps.max_by(|first, second| first.0.total_cmp(&second.0).then(first.1.value.total_cmp(&second.1.value)))?;
    let value = exact_sum(parts.iter().map(|(_, bound)| bound.value));
    Some(Bound { value, source: Source::Materials(widest.source.bottleneck()) })
}

/// Runs a part's searches on the part's own budget, and passes its failure or its infeasibility on to the whole.
#[derive(Clone, Copy)]
struct PartRunner<'a> {
    own: &'a Incumbent<'a>,
    budget: &'a Budget<'a>,
    listener: &'a (dyn Fn(&Progress) + Sync),
    whole: &'a Incumbent<'a>,
}

impl<'a> PartRunner<'a> {
    fn wrap(self, mut search: impl Search + 'a) -> impl Search + 'a {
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
