//! Drives the relaxation: iterates for an epoch, publishes the bound, and adds cliques that the relaxed solution
//! violates.

use rand::RngExt;

use super::{
    cliques::{CliqueMaker, stencil_radius},
    images::{Frame, Stencil},
    relaxation::Relaxation,
    tree::Tree,
};
use crate::{
    engine::{Bound, Incumbent, Meter, Obstacle, Random, Scope, Search, Source, Turn},
    model::precision::lowered,
    solvers::grid::{
        graph::{Candidate, Grid, Prices, SharedPrices},
        parameters::bounding::{
            COVERED_POINTS, EPOCHS_TO_BRANCH, EPOCHS_TO_SETTLE, FIRST_EPOCH, IDLE_SHARE, LEAST_BREACH, LEAST_PROGRESS,
            LEAST_SEED_SHARE, LONGEST_EPOCH, MOST_CANDIDATES, MOST_OFFSETS_TO_GROW, MOST_STENCILS,
            MOST_STEPS_PER_ITERATION, NEW_STENCILS_PER_EPOCH, PROGRESS_TO_BRANCH, SEPARATION_SHARE, SHARE,
            STEPS_PER_TURN, USUAL_EPOCH,
        },
    },
};

/// The search for a bound.
pub struct Bounding<'a> {
    grid: &'a Grid<'a>,
    incumbent: &'a Incumbent<'a>,
    shared: &'a SharedPrices,
    /// The packings for which the bound holds: those on the grid or, for a relaxed grid, all.
    scope: Scope,
    /// The most value that the items left out of the grid's problem could add.
    surplus: f64,
    /// The tree that gets the relaxation as its root, once progress slows.
    tree: Option<&'a Tree<'a>>,
    random: Random,
    /// Built on the first turn, so that it does not delay the first packing.
    engine: Option<(Relaxation<'a>, CliqueMaker<'a>)>,
    /// The iterations done in the present epoch.
    iteration: usize,
    epoch_length: usize,
    /// The best bound after each epoch.
    history: Vec<f64>,
}

impl<'a> Bounding<'a> {
    /// Bounds the packings on `grid`, which must be lenient or relaxed.
    pub fn new(grid: &'a Grid<'a>, incumbent: &'a Incumbent<'a>, shared: &'a SharedPrices, random: Random) -> Self {
        let scope = Scope::OnGrid(grid.lattice);
        let history = Vec::new();
        Self {
            grid,
            incumbent,
            shared,
            scope,
            surplus: 0.0,
            tree: None,
            random,
            engine: None,
            iteration: 0,
            epoch_length: FIRST_EPOCH,
            history,
        }
    }

    /// Declares the grid relaxed, so that its bound, plus `surplus`, holds for free placement.
    pub fn off_grid(self, surplus: f64) -> Self {
        Self { scope: Scope::Anywhere, surplus, ..self }
    }

    /// Makes the relaxation the root of `tree`, once its progress slows.
    pub fn rooting(self, tree: &'a Tree<'a>) -> Self {
        Self { tree: Some(tree), ..self }
    }

    /// The relaxation with its first stencils. None if the grid is too large, or the budget ends.
    fn start(&mut self, meter: &mut Meter) -> Option<(Relaxation<'a>, CliqueMaker<'a>)> {
        if self.grid.len() > MOST_CANDIDATES {
            return None;
        }
        let radius = stencil_radius(self.grid);
        let frame = Frame::new(self.grid, radius);
        let mut relaxation = Relaxation::new(self.grid, frame);
        let maker = CliqueMaker::new(self.grid, radius);
        for point in COVERED_POINTS {
            for threshold in maker.thresholds() {
                let mut members = maker.covering(threshold, point);
                if maker.offsets_count() <= MOST_OFFSETS_TO_GROW {
                    members = maker.completed(members, &mut self.random, meter);
                }
                admit(&mut relaxation, Stencil::new(members, &frame, self.grid.items()));
                if !meter.spend(10 * maker.offsets_count()) {
                    return None;
                }
            }
        }
        relaxation.begin_epoch();
        Some((relaxation, maker))
    }

    /// Publishes the bound, and returns the shares of the relaxed solution.
    fn publish(&mut self, relaxation: &mut Relaxation) -> Vec<f32> {
        let prices = relaxation.evaluate();
        let bound = prices.bound;
        let shares = prices.shares.clone();
        let best = self.history.last().copied().unwrap_or(f64::INFINITY);
        self.history.push(best.min(bound));
        if bound < best {
            self.shared.post(Prices { cliques: relaxation.priced_cliques(), ..prices });
        }
        // No value is negative, so a bound below the fixed items' own value leaves no packing.
        let source = Source::Lagrangian;
        if bound < lowered(self.grid.fixed_value) {
            let reason = "the required items cannot all be placed without overlap".into();
            self.incumbent.prove_infeasible(self.scope, Obstacle { reason, source });
        } else {
            self.incumbent.tighten(self.scope, Bound { value: bound + self.surplus, source });
        }
        shares
    }

    /// Adds the stencils whose cliques `shares` violate most, and returns their number.
    fn separate(
        &mut self,
        relaxation: &mut Relaxation,
        maker: &CliqueMaker,
        shares: &[f32],
        meter: &mut Meter,
    ) -> usize {
        let grid = self.grid;
        let mut support: Vec<Vec<Candidate>> = vec![Vec::new(); grid.items()];
        for candidate in
            (0..grid.len()).filter(|&index| shares[index] > LEAST_SEED_SHARE).map(|index| grid.candidate(index))
        {
            support[candidate.item].push(candidate);
        }
        support.retain(|candidates| !candidates.is_empty());
        if support.is_empty() || maker.offsets_count() > MOST_OFFSETS_TO_GROW {
            return 0;
        }
        let allowance = SEPARATION_SHARE * (self.epoch_length * relaxation.iteration_steps()) as f64;
        let started = meter.spent();
        let mut found: Vec<(f32, Stencil)> = Vec::new();
        while meter.spend(1_000) && ((meter.spent() - started) as f64) < allowance {
            let seeds = &support[self.random.random_range(0..support.len())];
            let seed = seeds[self.random.random_range(0..seeds.len())];
            let (total, members) = maker.heavy(seed, shares, &mut self.random, meter);
            if total > LEAST_BREACH {
                let stencil =
                    Stencil::new(maker.completed(members, &mut self.random, meter), &relaxation.frame, grid.items());
                meter.spend(Relaxation::pass_steps(&relaxation.frame, stencil.runs()));
                found.push((relaxation.overload(&stencil), stencil));
            }
        }
        found.sort_by(|first, second| second.0.total_cmp(&first.0));
        relaxation.drop_idle(IDLE_SHARE);
        let admitted = found.into_iter().map(|(_, stencil)| admit(relaxation, stencil));
        admitted.filter(|&admitted| admitted).take(NEW_STENCILS_PER_EPOCH).count()
    }

    /// Whether the last `epochs` epochs together closed no more than this `share` of the gap.
    fn has_slowed(&self, epochs: usize, share: f64) -> bool {
        let [.., now] = self.history[..] else { return false };
        let Some(before) = self.history.iter().rev().nth(epochs) else { return false };
        let next_best = self.incumbent.objective().unwrap_or(0.0) + self.incumbent.granularity();
        before - now <= share * (now + self.surplus - next_best).abs()
    }
}

/// Adds `stencil` unless it is known already or would slow the iteration too much. Says whether it did.
fn admit(relaxation: &mut Relaxation, stencil: Stencil) -> bool {
    let steps = relaxation.iteration_steps() + 2 * Relaxation::pass_steps(&relaxation.frame, stencil.runs());
    let welcome = !stencil.members.is_empty()
        && steps <= MOST_STEPS_PER_ITERATION
        && relaxation.stencils().len() < MOST_STENCILS
        && relaxation.stencils().all(|known| known.members != stencil.members);
    if welcome {
        relaxation.add(stencil);
    }
    welcome
}

impl Search for Bounding<'_> {
    fn take_turn(&mut self, meter: &mut Meter) -> Turn {
        let Some((mut relaxation, maker)) = self.engine.take().or_else(|| self.start(meter)) else {
            self.shared.settle();
            return Turn::Finished;
        };
        let started = meter.spent();
        let cost = relaxation.iteration_steps();
        while self.iteration < self.epoch_length && meter.spent() - started < STEPS_PER_TURN && meter.spend(cost) {
            relaxation.iterate(self.iteration, self.epoch_length);
            self.iteration += 1;
        }
        if self.iteration == self.epoch_length && meter.spend(relaxation.evaluation_steps()) {
            let shares = self.publish(&mut relaxation);
            relaxation.rebalance();
            let added = if self.epoch_length < USUAL_EPOCH {
                0
            } else {
                self.separate(&mut relaxation, &maker, &shares, meter)
            };
            tracing::debug!(
                bound = self.history.last(),
                iterations = self.epoch_length,
                stencils = relaxation.stencils().len(),
                "epoch"
            );
            if added == 0 {
                self.epoch_length = (2 * self.epoch_length).min(LONGEST_EPOCH);
            }
            if self.has_slowed(EPOCHS_TO_BRANCH, PROGRESS_TO_BRANCH)
                && let (Some(tree), Some(&bound)) = (self.tree.take(), self.history.last())
            {
                tree.plant(relaxation.clone(), self.grid, bound);
            }
            if self.has_slowed(EPOCHS_TO_SETTLE, LEAST_PROGRESS) {
                self.shared.settle();
                return Turn::Finished;
            }
            self.iteration = 0;
            relaxation.begin_epoch();
        }
        self.engine = Some((relaxation, maker));
        Turn::Again(SHARE)
    }
}
