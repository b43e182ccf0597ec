//! What the tests of the free search share.

use super::piece::Piece;
pub use crate::engine::with_meter;
use crate::model::{Item, Point, Problem};

/// Empty pieces, each given as its item, x and y.
pub fn discs_at(problem: &Problem, places: &[(usize, f64, f64)]) -> Vec<Piece> {
    places.iter().map(|&(item, x, y)| Piece::new(problem, item, Point::new(x, y), Vec::new())).collect()
}

/// A rectangle with any number of some items, each given as its radius, its bore's and its value.
pub fn problem_of(width: f64, height: f64, items: &[(f64, f64, f64)]) -> Problem {
    let problem = Problem::of_discs(width, height, 1.0);
    let items = items.iter().map(|&(radius, bore, value)| Item { radius, bore, value, ..problem.items[0].clone() });
    Problem { items: items.collect(), ..problem.clone() }
}
