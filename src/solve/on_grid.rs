//! Fills one container on a grid.

use super::Setup;
use crate::{
    exact::Exact,
    grid::{Grid, SharedPrices},
    lagrangian::{Bounding, Packer},
    model::{Backend, Formulation, Lattice, Problem},
    search::{Budget, Incumbent, Obstacle, Portfolio, Scope, Source},
};

/// Where AUTO has to choose, HiGHS gets a program of up to this many coefficients, or a tenth of that if it would take
/// the only thread.
const AUTO_COEFFICIENTS: usize = 2_000_000;

/// Maximises the value in the problem's one container, until the budget ends.
pub fn search(problem: &Problem, lattice: Lattice, setup: Setup, incumbent: &Incumbent, budget: &Budget) {
    let mut meter = budget.meter();
    let Some(grid) = Grid::strict(problem, lattice, &mut meter) else { return };
    let (prices, mut random) = (SharedPrices::default(), setup.generators());
    let mut packer = Packer::new(&grid, incumbent, &prices, random());
    packer.open(&mut meter);
    let Some(lenient) = Grid::lenient(problem, lattice, &mut meter) else { return };
    if let Some(item) = lenient.starved_item() {
        let reason = format!("the grid has too few places for item {:?}", problem.items[item].id);
        return incumbent.prove_infeasible(Scope::OnGrid(lattice), Obstacle { reason, source: Source::Nodes });
    }
    drop(meter);

    let options = setup.options;
    let is_exact = options.backend == Backend::Exact;
    let mut portfolio = Portfolio::default();
    if is_exact && options.unaided {
        prices.settle();
    } else {
        portfolio.add(packer);
        portfolio.add(Bounding::new(&lenient, incumbent, &prices, random()));
        for _ in 1..setup.threads {
            portfolio.add(Packer::new(&grid, incumbent, &prices, random()));
        }
    }
    if options.backend != Backend::Lagrangian {
        let affordable = if setup.threads > 1 { AUTO_COEFFICIENTS } else { AUTO_COEFFICIENTS / 10 };
        portfolio.add(Exact {
            lenient: &lenient,
            strict: &grid,
            incumbent,
            prices: &prices,
            engine: setup.engine,
            formulation: if is_exact { options.formulation } else { Formulation::Clique },
            most_coefficients: if is_exact { setup.limits.model_size } else { affordable.min(setup.limits.model_size) },
            is_essential: is_exact,
            seed: setup.seed,
        });
    }
    portfolio.run(budget, setup.threads);
}

/// Offers the one packing that greedy filling gives.
pub fn build_greedily(problem: &Problem, lattice: Lattice, setup: Setup, incumbent: &Incumbent, budget: &Budget) {
    let mut meter = budget.meter();
    if let Some(grid) = Grid::strict(problem, lattice, &mut meter) {
        Packer::new(&grid, incumbent, &SharedPrices::default(), setup.generators()()).open(&mut meter);
    }
}
