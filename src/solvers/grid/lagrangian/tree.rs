//! The open nodes of a branch and bound over the relaxation, shared by its threads.

use std::sync::{Arc, Mutex};

use super::relaxation::{Iterate, Relaxation};
use crate::{
    engine::lock,
    solvers::grid::{
        graph::{Candidate, Grid, Mirror},
        parameters::branching::HEAD_START,
    },
};

/// The packings that hold only some of the candidates.
pub struct Node {
    /// For each candidate by index, whether it may be chosen.
    pub open: Vec<bool>,
    /// The mirrors that take each of its packings to another.
    pub mirrors: Vec<Mirror>,
    /// None of its packings is worth more.
    pub bound: f64,
    pub depth: i32,
    pub start: Arc<Iterate>,
}

impl Node {
    /// The child without the `closed` candidates and their images in `mirrors`.
    pub fn without(&self, closed: &[Candidate], mirrors: &[Mirror], grid: &Grid) -> Self {
        let images = mirrors.iter().flat_map(|mirror| closed.iter().map(|&candidate| mirror.image(candidate)));
        let mut open = self.open.clone();
        closed.iter().copied().chain(images).for_each(|candidate| open[grid.index(candidate)] = false);
        Self { open, mirrors: mirrors.into(), bound: self.bound, depth: self.depth + 1, start: self.start.clone() }
    }
}

/// A tree that is searched depth first. It is empty until it is planted.
#[derive(Default)]
pub struct Tree<'a> {
    state: Mutex<State<'a>>,
}

#[derive(Default)]
struct State<'a> {
    root: Option<Relaxation<'a>>,
    waiting: Vec<Node>,
    /// The bounds of the nodes that are being worked on, or that could not be split.
    taken: Vec<f64>,
    /// The share of the tree that is done with, where each child is half its parent; and the work so far.
    closed: f64,
    spent: f64,
}

impl<'a> Tree<'a> {
    /// Makes a root of all the packings on `grid`, which `relaxation` has bounded.
    pub(super) fn plant(&self, relaxation: Relaxation<'a>, grid: &Grid, bound: f64) {
        let mut state = lock(&self.state);
        let start = Arc::new(relaxation.save());
        state.waiting.push(Node { open: grid.allowed().into(), mirrors: grid.mirrors(), bound, depth: 0, start });
        state.root = Some(relaxation);
    }

    /// A relaxation that any node's start fits.
    pub(super) fn relaxation(&self) -> Option<Relaxation<'a>> {
        lock(&self.state).root.clone()
    }

    /// The newest node, if its bound is below `limit`. That bound stands until the node is [replaced](Self::replace).
    pub(super) fn take(&self, limit: f64) -> Option<Node> {
        let mut state = lock(&self.state);
        let node = state.waiting.pop_if(|node| node.bound < limit)?;
        state.taken.push(node.bound);
        Some(node)
    }

    /// Puts `children` in the place of a node that was taken with this `bound` and `depth`, after `steps` of work.
    /// Returns the highest bound that is left.
    pub(super) fn replace(&self, bound: f64, depth: i32, children: Vec<Node>, steps: u64) -> f64 {
        let mut state = lock(&self.state);
        if let Some(place) = state.taken.iter().position(|&taken| taken == bound) {
            state.taken.swap_remove(place);
        }
        state.closed += if children.is_empty() { 0.5_f64.powi(depth) } else { 0.0 };
        state.spent += steps as f64;
        state.waiting.extend(children);
        state.waiting.iter().map(|node| node.bound).chain(state.taken.iter().copied()).fold(0.0, f64::max)
    }

    /// Whether it looks to be finished within so many more `steps`. The first nodes close none of it, so it counts as
    /// partly closed from the start.
    pub(super) fn could_finish(&self, steps: f64) -> bool {
        let State { spent, closed, .. } = *lock(&self.state);
        spent <= (HEAD_START + closed) * (spent + steps)
    }
}
