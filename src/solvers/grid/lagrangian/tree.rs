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

/// A node of the tree: the packings that use only its open candidates.
pub struct Node {
    /// For each candidate by index, whether it may be chosen.
    pub open: Vec<bool>,
    /// The mirror symmetries that the node still has.
    pub mirrors: Vec<Mirror>,
    /// An upper bound on the value of the node's packings.
    pub bound: f64,
    pub depth: i32,
    /// The iterate from which the node's relaxation resumes.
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
    /// The share of the tree that has been pruned, where each child counts as half its parent.
    closed: f64,
    /// The steps spent on all nodes.
    spent: f64,
}

impl<'a> Tree<'a> {
    /// Adds the root node, which holds all packings on `grid` and which `relaxation` has bounded by `bound`.
    pub(super) fn plant(&self, relaxation: Relaxation<'a>, grid: &Grid, bound: f64) {
        let mut state = lock(&self.state);
        let start = Arc::new(relaxation.save());
        state.waiting.push(Node { open: grid.allowed().into(), mirrors: grid.mirrors(), bound, depth: 0, start });
        state.root = Some(relaxation);
    }

    /// A copy of the root's relaxation, which can resume from any node's start. None until the tree is planted.
    pub(super) fn relaxation(&self) -> Option<Relaxation<'a>> {
        lock(&self.state).root.clone()
    }

    /// Takes the newest node, if its bound is below `limit`. The node's bound still counts until it is
    /// [replaced](Self::replace).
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

    /// Whether the tree looks likely to be finished within `steps` more steps. The first nodes prune nothing, so the
    /// estimate gives the tree a head start.
    pub(super) fn could_finish(&self, steps: f64) -> bool {
        let State { spent, closed, .. } = *lock(&self.state);
        spent <= (HEAD_START + closed) * (spent + steps)
    }
}
