//! The mirror images that take every packing on a grid to one of the same value.

use super::candidates::{Candidate, Grid};

/// A reflection of the columns, of the rows, or of both.
#[derive(Clone, Copy, Debug)]
pub struct Mirror {
    /// If columns are reflected, the sum of any column and its image.
    columns: Option<i32>,
    /// If rows are reflected, the sum of any row and its image.
    rows: Option<i32>,
}

impl Mirror {
    /// The mirror image of `candidate`.
    pub fn image(self, candidate: Candidate) -> Candidate {
        let Candidate { item, column, row } = candidate;
        let reflected = |sum: Option<i32>, place: i32| sum.map_or(place, |sum| sum - place);
        Candidate { item, column: reflected(self.columns, column), row: reflected(self.rows, row) }
    }
}

impl Grid<'_> {
    /// The mirror symmetries of this grid. A grid with fixed items gets none, because fixed rings also limit nesting
    /// depth, which the candidates do not show.
    pub fn mirrors(&self) -> Vec<Mirror> {
        let allowed = || (0..self.len()).filter(|&index| self.allowed()[index]).map(|index| self.candidate(index));
        let ends = |along: fn(Candidate) -> i32| Some(allowed().map(along).min()? + allowed().map(along).max()?);
        let columns = ends(|candidate| candidate.column);
        let rows = ends(|candidate| candidate.row);
        let keeps = |mirror: Mirror, candidate: Candidate| {
            self.allows(mirror.image(candidate)) && self.value(mirror.image(candidate)) == self.value(candidate)
        };
        let mirrors = [Mirror { columns, rows: None }, Mirror { columns: None, rows }, Mirror { columns, rows }];
        let is_bare = self.problem.containers[0].fixed.is_empty();
        mirrors.into_iter().filter(|&mirror| is_bare && allowed().all(|candidate| keeps(mirror, candidate))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        engine::with_meter,
        model::{Lattice, Point, Problem, Shape, ShapeSet},
    };

    #[test]
    fn a_keep_out_leaves_the_mirrors_that_it_has_itself() {
        let mut problem = Problem::of_discs(8.0, 4.0, 1.0);
        let images_of_a_corner = |problem: &Problem| {
            let lattice = Lattice::flat(Point::default(), Point::new(1.0, 1.0));
            let grid = with_meter(|meter| Grid::lenient(problem, lattice, meter)).unwrap();
            let corner = grid.candidate(grid.allowed().iter().position(|&allowed| allowed).unwrap());
            grid.mirrors().iter().map(|mirror| grid.centre(mirror.image(corner))).collect::<Vec<_>>()
        };
        assert_eq!(images_of_a_corner(&problem), [Point::new(7.0, 1.0), Point::new(1.0, 3.0), Point::new(7.0, 3.0)]);
        problem.containers[0].keep_outs =
            ShapeSet::new(vec![Shape::Circle { centre: Point::new(3.0, 2.0), radius: 0.1 }]);
        assert_eq!(images_of_a_corner(&problem), [Point::new(1.0, 3.0)]);
    }
}
