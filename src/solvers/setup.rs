//! The trait that every solver of one container implements, and what a solver is handed.

use rand::SeedableRng;

use crate::{
    bounds::tightening::Prover,
    engine::{Bound, Budget, Incumbent, Meter, Portfolio, Random},
    milp::Highs,
    model::{Lattice, Layout, Limits, Options, Problem},
};

/// Packs the one container of a problem. A solver has no state: it offers what it finds to the run's incumbent.
pub trait Solver: Sync {
    /// Offers the packings of a fixed container that need no search.
    fn build_greedily(&self, run: Run);

    /// Maximises the value in a fixed container until the budget ends. The incumbent may hold a packing to go on from.
    fn improve(&self, run: Run);

    /// Maximises the value in a fixed container from the start. Most solvers' `improve` begins with greedy packings anyway.
    fn fill(&self, run: Run) {
        self.improve(run);
    }

    /// Offers one valuable packing of a fixed container that resembles `origin`, after about `steps` of work. A solver
    /// that cannot steer toward an origin offers nothing, and the caller turns to [`Self::improve`].
    fn anneal(&self, _run: Run, _origin: Origin, _steps: u64) {}

    /// Minimises the size of an open container until the budget ends. No packing has an objective below `floor`.
    fn shrink(&self, run: Run, floor: f64);

    /// Makes a valid layout easier to carry out, without changing its objective.
    fn tidy(&self, _problem: &Problem, _layout: &mut Layout, _meter: &mut Meter) {}

    /// Whether the last container of a plan should be packed toward one end, so that the rest can be used again.
    fn leaves_offcut(&self) -> bool {
        false
    }

    /// Whether more items can be placed around those of a finished layout.
    fn can_extend_layouts(&self) -> bool {
        true
    }

    /// Whether the solver keeps the centres to a grid or a pattern, and so seldom meets a bound for free placement.
    fn is_confined(&self) -> bool {
        false
    }
}

/// What an annealing starts from.
#[derive(Clone, Copy)]
pub enum Origin<'a> {
    /// For each item, how many to put in, fixed ones included. They should about fill the container.
    Counts(&'a [usize]),
    /// A valid layout.
    Layout(&'a Layout),
}

/// One problem, with how to search it, where to offer packings, and when to stop.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub problem: &'a Problem,
    pub setup: Setup<'a>,
    pub incumbent: &'a Incumbent<'a>,
    pub budget: &'a Budget<'a>,
}

/// Makes the searches that share the threads with a solver's own.
pub type Companions = for<'a> fn(Run<'a>) -> Portfolio<'a>;

/// How the searches of one request are to run.
#[derive(Clone, Copy)]
pub struct Setup<'a> {
    pub solver: &'a dyn Solver,
    pub options: &'a Options,
    pub limits: &'a Limits,
    pub highs: &'a Highs,
    /// The grid to search on; without one, items are placed freely.
    pub grid: Option<Lattice>,
    pub threads: usize,
    pub seed: u64,
    /// Set for the request's own problem. A part that is solved on its behalf has none.
    pub companions: Option<Companions>,
    /// How many problems are solved side by side. The request has no packing until each of them has one.
    pub side_by_side: usize,
}

impl<'a> Run<'a> {
    /// The portfolio to which a solver adds its searches. For a whole request it already holds the companions.
    pub fn portfolio(self) -> Portfolio<'a> {
        self.setup.companions.map_or_else(Portfolio::default, |companions| companions(self))
    }
}

impl<'a> Setup<'a> {
    /// This setup for a part of the problem.
    pub fn for_part(self) -> Self {
        Self { companions: None, ..self }
    }

    /// Whether this setup is for the request's own problem, and not for a part of it.
    pub fn is_whole(&self) -> bool {
        self.companions.is_some()
    }

    /// What the search for a tighter bound needs.
    pub fn prover(&self) -> Prover<'a> {
        Prover { highs: self.highs, grid: self.grid, seeks_optimality: !self.solver.is_confined() }
    }

    /// Records a bound that holds anywhere, and so on the grid too.
    pub fn announce_bound(&self, incumbent: &Incumbent, bound: Bound) {
        self.prover().announce(incumbent, bound);
    }

    /// A source of independent generators, one for each search.
    pub fn generators(&self) -> impl FnMut() -> Random + use<> {
        let mut source = Random::seed_from_u64(self.seed);
        move || {
            source.jump();
            source.clone()
        }
    }
}
