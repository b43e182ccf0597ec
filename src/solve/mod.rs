//! Which searches run, on which threads; several containers; open dimensions.

mod dealer;
mod free;
mod lying;
mod on_grid;
mod open;
mod orders;
mod screening;
mod single;
mod sizing;
mod standing;
mod task;

pub use task::{Resources, Task};

use rand::SeedableRng;

use crate::{
    milp::Engine,
    model::{Lattice, Limits, Options},
    search::{Bound, Incumbent, Random, Scope},
};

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
}

impl Setup<'_> {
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
