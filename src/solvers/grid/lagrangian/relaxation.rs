//! The Lagrangian dual of the clique model, solved by primal-dual steps with Halpern's anchoring.
//!
//! Every stencil has an image of multipliers, one for each node at which it is laid down. No matrix is stored: a
//! candidate's price and a clique's load are both convolutions.

use super::{
    images::{Frame, Stencil},
    kernels::{blend, step_multipliers, step_shares},
    subproblem::{Subproblem, count_shift},
};
use crate::solvers::grid::{
    graph::{Grid, PricedCliques, Prices},
    parameters::relaxation::{BALANCE_SMOOTHING, BALANCES, MOST_BALANCE_CHANGE},
};

/// Vector instructions get through about this many cells in a step of work.
const CELLS_PER_STEP: usize = 10;
/// The passes over an image that do not depend on the stencil cost as much as this many runs.
const RUNS_PER_IMAGE: usize = 10;

/// An iterate, and the point at which it began the epoch. Halpern's iteration pulls it toward that anchor.
#[derive(Clone)]
struct Anchored {
    now: Vec<f32>,
    anchor: Vec<f32>,
}

impl Anchored {
    fn zeros(cells: usize) -> Self {
        Self { now: vec![0.0; cells], anchor: vec![0.0; cells] }
    }

    /// Moves `cells` to the mean of `reflected` and the anchor, in which `reflected` has this `weight`. Without a
    /// weight it takes the plain primal-dual step, halfway to `reflected`, which ends an epoch.
    fn advance(&mut self, cells: std::ops::Range<usize>, reflected: &[f32], weight: Option<f32>) {
        let now = &mut self.now[cells.clone()];
        match weight {
            Some(weight) => blend(now, reflected, &self.anchor[cells], weight),
            None => now.iter_mut().zip(reflected).for_each(|(now, reflected)| *now = now.midpoint(*reflected).max(0.0)),
        }
    }

    /// The squared distance of `cells` from the anchor.
    fn squared_travel(&self, cells: std::ops::Range<usize>) -> f64 {
        self.now[cells.clone()]
            .iter()
            .zip(&self.anchor[cells])
            .map(|(now, anchor)| f64::from(now - anchor).powi(2))
            .sum()
    }
}

/// A stencil with its multipliers.
#[derive(Clone)]
struct Family {
    stencil: Stencil,
    multipliers: Anchored,
    step: f32,
}

/// A saved iterate, from which any relaxation with the same stencils can resume.
pub struct Iterate {
    shares: Vec<f32>,
    multipliers: Vec<Vec<f32>>,
    weight_price: f32,
    balance: f64,
}

/// The state of the iteration. Values are divided by `scale`, so that single precision serves any unit.
#[derive(Clone)]
pub struct Relaxation<'a> {
    grid: &'a Grid<'a>,
    pub frame: Frame,
    scale: f64,
    values: Vec<f32>,
    /// 1 for a candidate that may be chosen, 0 elsewhere.
    ceilings: Vec<f32>,
    /// 1 at a node, 0 in the padding.
    live: Vec<f32>,
    /// The primal variables: each candidate's fractional value, from 0 to 1.
    shares: Anchored,
    /// For each item, the primal step size.
    share_steps: Vec<f32>,
    /// For each item, the latest result of [`count_shift`].
    count_shifts: Vec<f32>,
    families: Vec<Family>,
    /// Each item's weight as a share of the limit; the limit has one multiplier.
    weights: Vec<f32>,
    weight_price: Anchored,
    weight_step: f32,
    /// The factor by which the primal steps are lengthened and the dual steps shortened.
    balance: f64,
    /// Scratch space for an iteration, like the three fields below.
    prices: Vec<f32>,
    share_sums: Vec<f32>,
    multiplier_sums: Vec<f32>,
    scratch: Vec<f32>,
}

impl<'a> Relaxation<'a> {
    pub fn new(grid: &'a Grid<'a>, frame: Frame) -> Self {
        let items = grid.items();
        let cells = frame.cells();
        let allowed = || (0..grid.len()).filter(|&index| grid.allowed()[index]);
        let scale = allowed().map(|index| grid.value(grid.candidate(index))).fold(0.0, f64::max);
        let scale = if scale > 0.0 { scale } else { 1.0 };
        let mut values = vec![0.0; items * cells];
        let mut ceilings = vec![0.0; items * cells];
        let mut live = vec![0.0; cells];
        for (index, cell) in candidate_cells(frame, items).enumerate().filter(|&(index, _)| grid.allowed()[index]) {
            values[cell] = (grid.value(grid.candidate(index)) / scale) as f32;
            ceilings[cell] = 1.0;
        }
        frame.node_cells().for_each(|cell| live[cell] = 1.0);
        Self {
            grid,
            frame,
            scale,
            values,
            ceilings,
            live,
            shares: Anchored::zeros(items * cells),
            share_steps: vec![0.0; items],
            count_shifts: vec![0.0; items],
            families: Vec::new(),
            weights: (0..items).map(|item| weight_share(grid, item) as f32).collect(),
            weight_price: Anchored::zeros(1),
            weight_step: 0.0,
            balance: 1.0,
            prices: vec![0.0; items * cells],
            share_sums: vec![0.0; items * frame.sums_cells()],
            multiplier_sums: vec![0.0; frame.sums_cells()],
            scratch: vec![0.0; cells],
        }
    }

    pub fn stencils(&self) -> impl ExactSizeIterator<Item = &Stencil> {
        self.families.iter().map(|family| &family.stencil)
    }

    /// Adds a stencil between epochs.
    pub fn add(&mut self, stencil: Stencil) {
        self.families.push(Family { stencil, multipliers: Anchored::zeros(self.frame.cells()), step: 0.0 });
    }

    /// Between epochs, drops the stencils that carry less than `least_share` of all multipliers.
    pub fn drop_idle(&mut self, least_share: f64) {
        let mass =
            |family: &Family| family.multipliers.now.iter().map(|&multiplier| f64::from(multiplier)).sum::<f64>();
        let total: f64 = self.families.iter().map(mass).sum();
        self.families.retain(|family| mass(family) >= least_share * total);
    }

    /// Between epochs, rules out every candidate that is not `open`. The grid must allow all open candidates.
    pub fn restrict(&mut self, open: &[bool]) {
        for (cell, &is_open) in candidate_cells(self.frame, self.grid.items()).zip(open) {
            self.ceilings[cell] = f32::from(is_open);
            self.shares.now[cell] *= self.ceilings[cell];
        }
    }

    pub fn save(&self) -> Iterate {
        Iterate {
            shares: self.shares.now.clone(),
            multipliers: self.families.iter().map(|family| family.multipliers.now.clone()).collect(),
            weight_price: self.weight_price.now[0],
            balance: self.balance,
        }
    }

    pub fn resume(&mut self, iterate: &Iterate) {
        self.shares.now.clone_from(&iterate.shares);
        for (family, multipliers) in self.families.iter_mut().zip(&iterate.multipliers) {
            family.multipliers.now.clone_from(multipliers);
        }
        self.weight_price.now[0] = iterate.weight_price;
        self.balance = iterate.balance;
    }

    /// The work of [`Self::evaluate`], in steps.
    pub fn evaluation_steps(&self) -> usize {
        const STEPS_PER_CANDIDATE: usize = 40;
        3 * self.iteration_steps() + STEPS_PER_CANDIDATE * self.grid.len()
    }

    /// The work, in steps, of one convolution with a stencil that has this number of `runs`.
    pub fn pass_steps(frame: &Frame, runs: usize) -> usize {
        frame.cells() * (runs + RUNS_PER_IMAGE) / CELLS_PER_STEP
    }

    /// The work of [`Self::iterate`], in steps.
    pub fn iteration_steps(&self) -> usize {
        let passes = self.stencils().map(|stencil| 2 * Self::pass_steps(&self.frame, stencil.runs()));
        passes.sum::<usize>() + self.values.len()
    }

    /// Anchors the iterates where they stand, and sets step sizes that are stable for the present stencils.
    pub fn begin_epoch(&mut self) {
        self.shares.anchor.clone_from(&self.shares.now);
        self.weight_price.anchor.clone_from(&self.weight_price.now);
        // An item's typical share is one over its members in a clique.
        let members = |item: usize| self.stencils().map(|stencil| stencil.sizes[item] as f64).sum::<f64>();
        let members: Vec<f64> = (0..self.grid.items()).map(members).collect();
        let typical: Vec<f64> =
            members.iter().map(|&members| (self.families.len() as f64 / members.max(1.0)).min(1.0)).collect();
        // At this balance, a candidate's whole value moves its share by about the typical share in one step.
        let values = self.grid.problem.items.iter().map(|item| item.value / self.scale);
        let natural =
            members.iter().zip(values).map(|(members, value)| members / value).filter(|ratio| ratio.is_normal());
        let balance = self.balance * natural.reduce(f64::min).unwrap_or(members.iter().copied().fold(1.0, f64::max));
        let load = |size: &dyn Fn(usize) -> f64| {
            typical.iter().enumerate().map(|(item, share)| size(item) * share).sum::<f64>()
        };
        for family in &mut self.families {
            family.multipliers.anchor.clone_from(&family.multipliers.now);
            family.step = (1.0 / (balance * load(&|item| family.stencil.sizes[item] as f64))) as f32;
        }
        // The weight limit counts as one more clique for the heaviest item.
        let heaviest = self.weights.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
        let weight_load = load(&|item| f64::from(self.weights[item]) * self.grid.nodes() as f64);
        self.weight_step = if weight_load > 0.0 { (1.0 / (balance * weight_load)) as f32 / heaviest } else { 0.0 };
        for (item, step) in self.share_steps.iter_mut().enumerate() {
            *step =
                (balance * typical[item] / (members[item] + f64::from(self.weights[item] / heaviest)).max(1.0)) as f32;
        }
    }

    /// Runs iteration number `iteration` of an epoch of `epoch_length`. Only the last leaves a point that can be
    /// evaluated.
    pub fn iterate(&mut self, iteration: usize, epoch_length: usize) {
        let grid = self.grid;
        let frame = self.frame;
        let is_last = iteration + 1 == epoch_length;
        let weight = (!is_last).then_some((iteration + 1) as f32 / (iteration + 2) as f32);
        self.prices.fill(0.0);
        for family in &self.families {
            frame.accumulate(&mut self.multiplier_sums, &family.multipliers.now);
            family.stencil.spread(&mut self.prices, &self.multiplier_sums, &frame);
        }
        let mut weight_load = 0.0;
        for (item, sums) in self.share_sums.chunks_mut(frame.sums_cells()).enumerate() {
            let layer = frame.layer(item);
            let step = self.share_steps[item];
            let shares = &self.shares.now[layer.clone()];
            let ceilings = &self.ceilings[layer.clone()];
            let weight_cost = self.weights[item] * self.weight_price.now[0];
            let moved = &mut self.prices[layer.clone()];
            for ((moved, &share), &value) in moved.iter_mut().zip(shares).zip(&self.values[layer.clone()]) {
                *moved = share + step * (value - weight_cost - *moved);
            }
            if grid.least[item] > 0 || grid.most[item] < grid.nodes() {
                let (least, most) = (grid.least[item] as f32, grid.most[item].min(grid.nodes()) as f32);
                self.count_shifts[item] = count_shift(moved, ceilings, least, most, self.count_shifts[item]);
            }
            step_shares(&mut self.scratch, shares, moved, ceilings, self.count_shifts[item]);
            frame.accumulate(sums, &self.scratch);
            if self.weights[item] > 0.0 {
                weight_load += self.weights[item] * self.scratch.iter().sum::<f32>();
            }
            self.shares.advance(layer, &self.scratch, weight);
        }
        for family in &mut self.families {
            family.stencil.gather(&mut self.scratch, &self.share_sums);
            step_multipliers(&mut self.scratch, &family.multipliers.now, &self.live, family.step);
            family.multipliers.advance(0..frame.cells(), &self.scratch, weight);
        }
        let mut weight_load = [weight_load];
        step_multipliers(&mut weight_load, &self.weight_price.now, &[1.0], self.weight_step);
        self.weight_price.advance(0..1, &weight_load, weight);
    }

    /// After an epoch, lengthens the primal or the dual steps, whichever variables travelled farther.
    pub fn rebalance(&mut self) {
        let cells = self.frame.cells();
        let shares = self.share_steps.iter().enumerate();
        let primal: f64 =
            shares.map(|(item, &step)| self.shares.squared_travel(self.frame.layer(item)) / f64::from(step)).sum();
        let travel = |family: &Family| family.multipliers.squared_travel(0..cells) / f64::from(family.step);
        let ratio = primal / self.families.iter().map(travel).sum::<f64>();
        if ratio.is_normal() {
            self.balance = (self.balance
                * ratio.powf(BALANCE_SMOOTHING).clamp(MOST_BALANCE_CHANGE.recip(), MOST_BALANCE_CHANGE))
            .clamp(BALANCES.start, BALANCES.end);
        }
    }

    /// After an epoch, how far the shares violate the cliques of `stencil`: the sum of the squared excesses over all
    /// nodes.
    pub fn overload(&mut self, stencil: &Stencil) -> f32 {
        stencil.gather(&mut self.scratch, &self.share_sums);
        self.scratch.iter().zip(&self.live).map(|(load, live)| live * (load - 1.0).max(0.0).powi(2)).sum()
    }

    /// After an epoch, the Lagrangian bound of the multipliers in double precision. The bound holds for any multipliers
    /// that are not negative, however far the iteration has come. The result lists no [cliques](Self::priced_cliques).
    pub fn evaluate(&mut self) -> Prices {
        let grid = self.grid;
        let frame = self.frame;
        for (item, sums) in self.share_sums.chunks_mut(frame.sums_cells()).enumerate() {
            frame.accumulate(sums, &self.shares.now[frame.layer(item)]);
        }
        let mut prices = vec![0.0; self.values.len()];
        let mut sums = vec![0.0; frame.sums_cells()];
        let weight_price = f64::from(self.weight_price.now[0]);
        let mut multiplier_sum = weight_price;
        for family in &self.families {
            multiplier_sum += family.multipliers.now.iter().map(|&multiplier| f64::from(multiplier)).sum::<f64>();
            frame.accumulate::<f64>(&mut sums, &family.multipliers.now);
            family.stencil.spread(&mut prices, &sums, &frame);
        }
        let open = candidate_cells(frame, grid.items()).enumerate().filter(|&(_, cell)| self.ceilings[cell] > 0.0);
        let priced = open.map(|(index, cell)| {
            (index, (prices[cell] + weight_price * weight_share(grid, grid.candidate(index).item)) * self.scale)
        });
        let (bound, losses) = Subproblem::new(grid, priced, multiplier_sum * self.scale).solve();
        let shares = candidate_cells(frame, grid.items()).map(|cell| self.shares.now[cell]).collect();
        Prices { bound, losses, shares, cliques: Vec::new() }
    }

    /// The cliques whose multipliers are positive.
    pub fn priced_cliques(&self) -> Vec<PricedCliques> {
        let anchors = |family: &Family| {
            let priced = self.frame.node_cells().filter(|&cell| family.multipliers.now[cell] > 0.0);
            PricedCliques {
                members: family.stencil.members.clone(),
                anchors: priced.map(|cell| self.frame.node(cell)).collect(),
            }
        };
        self.families.iter().map(anchors).collect()
    }
}

/// The cell of each candidate in a stack of images, in the grid's order.
fn candidate_cells(frame: Frame, items: usize) -> impl Iterator<Item = usize> {
    (0..items).flat_map(move |item| frame.node_cells().map(move |cell| item * frame.cells() + cell))
}

/// An item's weight as a share of the limit; 0 for one that is too heavy to be a candidate at all.
fn weight_share(grid: &Grid, item: usize) -> f64 {
    let weight = grid.problem.items[item].weight;
    if weight > 0.0 && weight <= grid.spare_weight { weight / grid.spare_weight } else { 0.0 }
}
