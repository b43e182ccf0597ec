//! Writes the rules of a grid as the rows of an integer program.

use super::{columns::Columns, cover::cover_conflicts};
use crate::{
    engine::Meter,
    milp::{Row, SparseRows},
    model::{Bounds, Formulation, Placement, precision::Scale},
    solvers::grid::graph::{Candidate, GridSize, Prices},
};

/// An estimate of the number of coefficients in the program for a whole grid. A row of two coefficients counts as six,
/// because it takes that much memory.
pub fn estimated_coefficients(size: GridSize, formulation: Formulation) -> f64 {
    let per_ordered_pair = match formulation {
        Formulation::Complete => 6.0,
        Formulation::Half => 3.0,
        Formulation::Compact | Formulation::Clique => 1.0,
        Formulation::CompactHalf => 0.5,
    };
    per_ordered_pair * size.conflicts()
}

/// Every row of the program. None if the budget ends first, or the rows against overlap or depth would have more than
/// `most_coefficients`.
pub fn rows(
    columns: &Columns,
    formulation: Formulation,
    prices: Option<&Prices>,
    most_coefficients: usize,
    meter: &mut Meter,
) -> Option<SparseRows> {
    let mut rows = match formulation {
        Formulation::Clique => {
            let cliques = cover_conflicts(columns, prices, most_coefficients, meter)?;
            cliques.into_iter().map(|clique| Row::at_most(clique, 1.0)).collect()
        }
        _ => pairwise_rows(columns, formulation, meter)?,
    };
    rows.extend(quantity_rows(columns));
    if columns.grid.depth_can_bind() {
        rows.extend(depth_rows(columns, most_coefficients, meter)?);
    }
    Some(rows)
}

/// The four formulations of Litvinchev and Ozuna.
fn pairwise_rows(columns: &Columns, formulation: Formulation, meter: &mut Meter) -> Option<SparseRows> {
    const STEPS_PER_ROW: usize = 40;
    let mut rows = SparseRows::default();
    for (column, _) in columns.iter() {
        let (mut neighbours, steps) = columns.neighbours(column);
        if matches!(formulation, Formulation::Half | Formulation::CompactHalf) {
            neighbours.retain(|&other| other > column);
        }
        if !meter.spend(steps + STEPS_PER_ROW * neighbours.len()) {
            return None;
        }
        if matches!(formulation, Formulation::Complete | Formulation::Half) {
            rows.extend(neighbours.into_iter().map(|other| Row::at_most(vec![column, other], 1.0)));
        } else if !neighbours.is_empty() {
            let count = neighbours.len() as f64;
            rows.push(Row::at_most([vec![column], neighbours].concat(), count).weighted(vec![count]));
        }
    }
    Some(rows)
}

/// The rows for each item's least and most count, and for the weight limit.
fn quantity_rows(columns: &Columns) -> Vec<Row> {
    let grid = columns.grid;
    let mut by_item = vec![Vec::new(); grid.items()];
    columns.iter().for_each(|(column, candidate)| by_item[candidate.item].push(column));
    let mut rows = Vec::new();
    for (item, members) in by_item.into_iter().enumerate() {
        if grid.least[item] > 0 {
            rows.push(Row::at_least(members.clone(), grid.least[item] as f64));
        }
        if grid.most[item] < members.len() {
            rows.push(Row::at_most(members, grid.most[item] as f64));
        }
    }
    if grid.spare_weight.is_finite() && grid.spare_weight > 0.0 {
        let share =
            |candidate: Candidate| Scale::ROW_LIMIT * grid.problem.items[candidate.item].weight / grid.spare_weight;
        let (members, shares) = columns.iter().map(|(column, candidate)| (column, share(candidate))).unzip();
        rows.push(Row::at_most(members, Scale::ROW_LIMIT).weighted(shares));
    }
    rows
}

/// The rows that limit nesting depth: for each chosen candidate and each fixed item, at most `max_depth` rings lie
/// around it. None if the budget ends, or the rows would have more than `allowance` coefficients.
fn depth_rows(columns: &Columns, mut allowance: usize, meter: &mut Meter) -> Option<Vec<Row>> {
    const STEPS_PER_HOST: usize = 20;
    let grid = columns.grid;
    let problem = grid.problem;
    let longest = grid.longest_chain() as f64;
    let fixed = &problem.containers[0].fixed;
    let candidates = columns.iter().map(|(column, candidate)| (Some(column), grid.placement(candidate)));
    let mut rows = Vec::new();
    for (column, guest) in candidates.chain(fixed.iter().map(|&placement| (None, placement))) {
        let hosts = host_columns(columns, guest);
        if !meter.spend(STEPS_PER_HOST * (hosts.len() + fixed.len() + grid.items())) {
            return None;
        }
        allowance = allowance.checked_sub(hosts.len())?;
        let spare = problem.max_depth as f64 - fixed.iter().filter(|&&host| grid.surrounds(host, guest)).count() as f64;
        match column {
            _ if hosts.len() as f64 <= spare => {}
            Some(column) => {
                rows.push(Row::at_most([vec![column], hosts].concat(), longest).weighted(vec![longest - spare]))
            }
            None => rows.push(Row::at_most(hosts, spare)),
        }
    }
    Some(rows)
}

/// The columns whose rings would have `guest` in their bore.
fn host_columns(columns: &Columns, guest: Placement) -> Vec<u32> {
    let grid = columns.grid;
    let mut hosts = Vec::new();
    for item in (0..grid.items()).filter(|&item| grid.can_nest(item, guest.item)) {
        let window = grid.nodes_in(Bounds::around(guest.centre, grid.problem.items[item].radius));
        let near =
            window.rows.flat_map(|row| window.columns.clone().map(move |column| Candidate { item, column, row }));
        hosts.extend(
            near.filter(|&host| grid.surrounds(grid.placement(host), guest)).filter_map(|host| columns.find(host)),
        );
    }
    hosts
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, Instant};

    use super::*;
    use crate::{
        engine::{Budget, StopSignal},
        milp::{Column, Highs, Program},
        model::{Lattice, Point, Problem, StopRules},
        solvers::grid::graph::Grid,
    };

    /// The linear relaxation's optimum, when only the first `valued` of 18 candidates are worth 1.
    fn relaxed_optimum(formulation: Formulation, valued: u32) -> f64 {
        let problem = Problem::of_discs(9.0, 6.0, 2.0);
        let rules = StopRules { time: Duration::from_secs(600), ..StopRules::default() };
        let budget = Budget::new(&rules, Instant::now(), StopSignal::default());
        let mut meter = budget.meter();
        let grid = Grid::strict(&problem, Lattice::flat(Point::default(), Point::new(1.0, 1.0)), &mut meter).unwrap();
        let columns = Columns::new(&grid, |_| true);
        let program = Program {
            columns: columns
                .iter()
                .map(|(column, _)| Column { value: f64::from(column < valued), most: 1.0 })
                .collect(),
            rows: rows(&columns, formulation, None, usize::MAX, &mut meter).unwrap(),
            ..Program::default()
        };
        Highs { worker: None, memory: 0 }.solve(&program, &mut meter, |_| {}).unwrap().bound
    }

    /// Proposition 2 of Litvinchev and Ozuna.
    #[test]
    fn the_compact_relaxation_is_weaker_than_the_pairwise_one() {
        use Formulation::{Compact, CompactHalf, Complete, Half};
        for (pairwise, compact) in [(Complete, Compact), (Half, CompactHalf)] {
            // Of two neighbours, a pairwise row allows one in all, and the compact rows nearly both.
            assert!((relaxed_optimum(pairwise, 2) - 1.0).abs() < 1e-6);
            assert!(relaxed_optimum(compact, 2) > 1.5);
            assert!(relaxed_optimum(compact, 18) >= relaxed_optimum(pairwise, 18) - 1e-6);
        }
    }

    #[test]
    fn the_clique_relaxation_is_stronger_than_the_pairwise_one() {
        // Two discs fit, but half of every candidate satisfies each pair.
        assert!((relaxed_optimum(Formulation::Half, 18) - 9.0).abs() < 1e-6);
        assert!(relaxed_optimum(Formulation::Clique, 18) < 3.0);
    }
}
