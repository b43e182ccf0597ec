//! Branch and bound over the relaxation, which closes the last of a gap that prices alone leave open.

use std::sync::Arc;

use super::{
    relaxation::Relaxation,
    splitting::best_split,
    tree::{Node, Tree},
};
use crate::{
    engine::{Bound, Incumbent, Meter, Random, Scope, Search, Source, Turn},
    model::precision::lowered,
    solvers::grid::{
        graph::{Grid, SharedPrices},
        parameters::branching::{
            EPOCH, HOPEFUL_EPOCHS, HOPEFUL_SHARE, HOPELESS_SHARE, MOST_DEPTH, WAITING_STEPS, WIDEST_GAP,
        },
    },
};

/// One thread's search of the tree.
pub struct Branching<'a> {
    grid: &'a Grid<'a>,
    incumbent: &'a Incumbent<'a>,
    prices: &'a SharedPrices,
    tree: &'a Tree<'a>,
    random: Random,
    relaxation: Option<Relaxation<'a>>,
}

impl<'a> Branching<'a> {
    /// Bounds the packings on `grid`, which must be lenient, once `tree` is planted.
    pub fn new(
        grid: &'a Grid<'a>,
        incumbent: &'a Incumbent<'a>,
        prices: &'a SharedPrices,
        tree: &'a Tree<'a>,
        random: Random,
    ) -> Self {
        Self { grid, incumbent, prices, tree, random, relaxation: None }
    }

    /// The least value at which a packing beats the incumbent. None while there is no incumbent.
    fn needed(&self) -> Option<f64> {
        Some(lowered(self.incumbent.objective()? + self.incumbent.granularity()))
    }

    /// The children of `node`, of which a pruned node has none. None if the node cannot be split, or the budget ends.
    fn expand(&mut self, mut node: Node, meter: &mut Meter) -> Option<Vec<Node>> {
        let grid = self.grid;
        let needed = self.needed()?;
        let shares = relax(self.relaxation.as_mut()?, &mut node, needed, meter)?;
        let chosen = (0..grid.len()).filter(|&index| shares[index] > 0.5);
        // The rounded relaxation is a packing only where it happens to be free of conflicts.
        _ = self.incumbent.try_offer(grid.packing(chosen.map(|index| grid.candidate(index))));
        if node.bound < self.needed()? {
            return Some(Vec::new());
        }
        let split =
            best_split(grid, &node.open, &shares, &mut self.random, meter).filter(|_| node.depth < MOST_DEPTH)?;
        // The first child may also drop the group's mirror images: a packing that holds one of them is the mirror image
        // of a packing that holds a member of the group, and the second child covers those.
        Some(vec![node.without(&split.group, &node.mirrors, grid), node.without(&split.rivals, &[], grid)])
    }
}

/// Iterates until `node` cannot reach the value `needed`, or its bound has all but stopped falling. Closes the
/// candidates whose reduced cost rules that value out. Returns the shares of the relaxed solution, or None if the
/// budget ends.
fn relax(relaxation: &mut Relaxation, node: &mut Node, needed: f64, meter: &mut Meter) -> Option<Vec<f32>> {
    relaxation.resume(&node.start);
    let mut before = f64::INFINITY;
    loop {
        relaxation.restrict(&node.open);
        relaxation.begin_epoch();
        for iteration in 0..EPOCH {
            if !meter.spend(relaxation.iteration_steps()) {
                return None;
            }
            relaxation.iterate(iteration, EPOCH);
        }
        meter.spend(relaxation.evaluation_steps());
        let prices = relaxation.evaluate();
        relaxation.rebalance();
        node.bound = node.bound.min(prices.bound);
        node.open.iter_mut().enumerate().for_each(|(index, open)| *open &= prices.could_reach(index, needed));
        let progress = std::mem::replace(&mut before, prices.bound) - prices.bound;
        let is_hopeful = node.bound >= needed && HOPEFUL_EPOCHS * progress > prices.bound - needed;
        if !is_hopeful {
            node.start = Arc::new(relaxation.save());
            return Some(prices.shares);
        }
    }
}

impl Search for Branching<'_> {
    fn take_turn(&mut self, meter: &mut Meter) -> Turn {
        // The tree is planted before the prices settle, or never. Without a granularity of values, no bound can prune a
        // node that holds a packing as good as the incumbent.
        let is_settled = self.prices.is_settled();
        self.relaxation = self.relaxation.take().or_else(|| self.tree.relaxation());
        if self.incumbent.granularity() == 0.0 || (is_settled && self.relaxation.is_none()) {
            return Turn::Finished;
        }
        let dearest = self.grid.problem.items.iter().map(|item| item.value).fold(0.0, f64::max);
        let limit = self.needed().filter(|_| self.relaxation.is_some()).map(|needed| needed + WIDEST_GAP * dearest);
        let Some(node) = limit.and_then(|limit| self.tree.take(limit)) else { return Turn::After(WAITING_STEPS) };
        let started = meter.spent();
        let Node { bound, depth, .. } = node;
        let Some(children) = self.expand(node, meter) else { return Turn::Finished };
        let open = self.tree.replace(bound, depth, children, meter.spent() - started);
        // The pruned nodes hold nothing better than the incumbent.
        let value = self.incumbent.objective().map_or(f64::INFINITY, |best| best.max(open));
        self.incumbent.tighten(Scope::OnGrid(self.grid.lattice), Bound { value, source: Source::LagrangianBranching });
        Turn::Again(if self.tree.could_finish(meter.budget().remaining()) { HOPEFUL_SHARE } else { HOPELESS_SHARE })
    }
}
