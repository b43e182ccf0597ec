//! Fills a fixed container on a grid, with the searches of the backend that the request names.

use super::{
    exact::Exact,
    graph::{Grid, SharedPrices},
    lagrangian::{Bounding, Branching, Packer, Tree},
    parameters::exact::{AUTO_COEFFICIENTS, AUTO_COEFFICIENTS_ON_ONE_THREAD},
};
use crate::{
    engine::{Obstacle, Scope, Source},
    model::{Backend, Formulation, Lattice},
    solvers::setup::Run,
};

/// Maximises the value in the problem's one container, until the budget ends.
pub fn search(run: Run, lattice: Lattice) {
    let Run { problem, setup, incumbent, budget } = run;
    let mut meter = budget.meter();
    let Some(grid) = Grid::strict(problem, lattice, &mut meter) else { return };
    let prices = SharedPrices::default();
    let mut random = setup.generators();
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
    let tree = Tree::default();
    let mut portfolio = run.portfolio();
    if is_exact && options.unaided {
        prices.settle();
    } else {
        portfolio.add(packer);
        portfolio.add(Bounding::new(&lenient, incumbent, &prices, random()).rooting(&tree));
        for _ in 1..setup.threads {
            portfolio.add(Packer::new(&grid, incumbent, &prices, random()));
        }
        for _ in 0..setup.threads {
            portfolio.add(Branching::new(&lenient, incumbent, &prices, &tree, random()));
        }
    }
    if options.backend != Backend::Lagrangian {
        let affordable = if setup.threads > 1 { AUTO_COEFFICIENTS } else { AUTO_COEFFICIENTS_ON_ONE_THREAD };
        portfolio.add(Exact {
            lenient: &lenient,
            strict: &grid,
            incumbent,
            prices: &prices,
            highs: setup.highs,
            formulation: if is_exact { options.formulation } else { Formulation::Clique },
            most_coefficients: if is_exact { setup.limits.model_size } else { affordable.min(setup.limits.model_size) },
            is_essential: is_exact,
            seed: setup.seed,
        });
    }
    portfolio.run(budget, setup.threads);
}

/// Offers the one packing that greedy filling gives.
pub fn build_greedily(run: Run, lattice: Lattice) {
    let Run { problem, setup, incumbent, budget } = run;
    let mut meter = budget.meter();
    if let Some(grid) = Grid::strict(problem, lattice, &mut meter) {
        Packer::new(&grid, incumbent, &SharedPrices::default(), setup.generators()()).open(&mut meter);
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::{
        engine::{Incumbent, Portfolio, Progress, Random, Source, Status, with_meter},
        milp::Highs,
        model::{Item, Packing, Point, Problem, Shape, ShapeSet},
    };

    const UNIT_GRID: Lattice = Lattice::flat(Point::new(0.0, 0.0), Point::new(1.0, 1.0));

    fn random_problem(random: &mut Random) -> Problem {
        let mut whole = |range: std::ops::Range<u8>| f64::from(random.random_range(range));
        let mut problem = Problem::of_discs(whole(13..19), whole(10..14), whole(14..20) / 10.0);
        problem.items[0].value = 4.0;
        let large = Item { radius: whole(21..27) / 10.0, value: 7.0, max_count: 3, ..problem.items[0].clone() };
        problem.items.extend((whole(0..2) > 0.0).then_some(large));
        let post = Shape::Circle { centre: Point::new(whole(3..8), whole(3..7)), radius: 0.3 };
        problem.containers[0].keep_outs = ShapeSet::new(Vec::from_iter((whole(0..2) > 0.0).then_some(post)));
        problem
    }

    /// The last report of the searches that `add` makes, after `start`.
    fn last_report(
        problem: &Problem,
        start: Option<Packing>,
        add: impl for<'a> Fn(&mut Portfolio<'a>, &'a Grid<'a>, &'a Incumbent<'a>, &'a SharedPrices, &'a Tree<'a>),
    ) -> Progress {
        with_meter(|meter| {
            let grid = Grid::lenient(problem, UNIT_GRID, meter).unwrap();
            meter.within(3_000_000_000, |budget| {
                let incumbent = Incumbent::new(problem, budget);
                let prices = SharedPrices::default();
                let tree = Tree::default();
                start.into_iter().for_each(|start| assert!(incumbent.offer(start)));
                let mut portfolio = Portfolio::default();
                add(&mut portfolio, &grid, &incumbent, &prices, &tree);
                portfolio.run(budget, 1);
                incumbent.conclude()
            })
        })
    }

    /// No other search hands it the optimum here, so a node that is wrongly ruled out shows.
    #[test]
    fn branching_finds_and_proves_the_optimum_of_highs() {
        static HIGHS: Highs = Highs { worker: None, memory: 0 };
        let mut random = Random::seed_from_u64(1);
        let mut proven_by_branching = 0;
        for problem in std::iter::repeat_with(|| random_problem(&mut random)).take(25) {
            let exact = last_report(&problem, None, |portfolio, grid, incumbent, prices, _| {
                prices.settle();
                portfolio.add(Exact {
                    lenient: grid,
                    strict: grid,
                    incumbent,
                    prices,
                    highs: &HIGHS,
                    formulation: Formulation::Clique,
                    most_coefficients: usize::MAX,
                    is_essential: true,
                    seed: 1,
                });
            });
            assert_eq!(exact.outcome.unwrap().status, Status::OptimalOnGrid);
            let optimum = exact.best.unwrap();
            let mut start = optimum.packing.clone();
            start.layouts[0].placements.remove(0);
            let branched = last_report(&problem, Some(start), |portfolio, grid, incumbent, prices, tree| {
                portfolio.add(Bounding::new(grid, incumbent, prices, Random::seed_from_u64(1)).rooting(tree));
                portfolio.add(Branching::new(grid, incumbent, prices, tree, Random::seed_from_u64(1)));
            });
            let bound = branched.grid_bound.unwrap();
            assert_eq!((branched.best.unwrap().objective, bound.value), (optimum.objective, optimum.objective));
            proven_by_branching += usize::from(bound.source == Source::LagrangianBranching);
        }
        assert!(proven_by_branching > 0);
    }
}
