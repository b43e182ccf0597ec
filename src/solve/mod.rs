//! Which searches run, on which threads; several containers; open dimensions.

mod dealer;
mod few;
mod free;
mod lying;
mod materials;
mod on_grid;
mod open;
mod orders;
mod regular;
mod ruin_recreate;
mod screening;
mod single;
mod sizing;
mod standing;
mod task;
mod tightening;

pub use task::{Resources, Task};

use rand::SeedableRng;

use crate::{
    engine::{Bound, Incumbent, Portfolio, Random, Scope},
    milp::Engine,
    model::{Backend, Lattice, Limits, Options, Problem},
};

/// A program sees no container as dearer than this many times the best plan.
const DEAREST_CONTAINER: f64 = 2.0;

/// What no container needs to count as dearer than.
fn cost_cap(problem: &Problem, incumbent: &Incumbent) -> f64 {
    let dearest = problem.containers.iter().map(|container| container.cost).fold(0.0, f64::max);
    incumbent.objective().map_or(dearest, |best| dearest.min(DEAREST_CONTAINER * best))
}

/// How the searches of one request are to run.
#[derive(Clone, Copy, Debug)]
struct Setup<'a> {
    options: &'a Options,
    limits: &'a Limits,
    engine: &'a Engine,
    /// The grid to search on; without one, items are placed freely.
    grid: Option<Lattice>,
    threads: usize,
    seed: u64,
    /// Whether this is the request's own problem, and not a part that is solved on its behalf.
    is_whole: bool,
    /// How many problems are solved side by side. The request has no packing until each of them has one.
    side_by_side: usize,
}

impl<'a> Setup<'a> {
    /// The same for a part of the problem.
    fn for_part(self) -> Self {
        Self { is_whole: false, ..self }
    }

    /// What a problem's searches join: for the whole one, the search for a tighter bound, and ruin and recreate.
    fn portfolio(self, problem: &'a Problem, incumbent: &'a Incumbent<'a>) -> Portfolio<'a> {
        let mut portfolio = Portfolio::default();
        if self.is_whole && !(self.options.unaided && self.options.backend == Backend::Exact) {
            portfolio.add(tightening::search(problem, self, incumbent));
            portfolio.add(few::search(self, incumbent));
        }
        portfolio
    }

    /// Records a bound that holds anywhere, and so on the grid too.
    fn announce_bound(&self, incumbent: &Incumbent, bound: Bound) {
        incumbent.tighten(Scope::Anywhere, bound);
        if let Some(lattice) = self.grid {
            incumbent.tighten(Scope::OnGrid(lattice), bound);
        }
    }

    /// A source of independent generators, one for each search.
    fn generators(&self) -> impl FnMut() -> Random + use<> {
        let mut source = Random::seed_from_u64(self.seed);
        move || {
            source.jump();
            source.clone()
        }
    }
}
