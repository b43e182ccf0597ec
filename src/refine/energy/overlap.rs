//! Relaxes the pieces of a space to a minimum of their overlap energy.

use super::{
    descent::{Descent, StopRule},
    enclosure::Walls,
    field::Buffers,
    pressure::Pressure,
};
use crate::{
    model::{Point, Problem},
    placing::{Disc, Space},
    refine::piece::Piece,
    search::Meter,
};

/// Relaxes pieces again and again, without allocating.
#[derive(Default)]
pub struct OverlapEnergy {
    descent: Descent,
    /// The x and y of each piece, then of each pinned disc, then the open width and height.
    coordinates: Vec<f64>,
    buffers: Buffers<2>,
}

impl OverlapEnergy {
    /// Moves `pieces`, and under `pressure` the space's open sides, toward a minimum. Returns the sum of the squared
    /// overlaps, plus the pressure's strength times the objective.
    pub fn relax(
        &mut self,
        problem: &Problem,
        space: &mut Space,
        pieces: &mut [Piece],
        pressure: Option<Pressure>,
        stop: StopRule,
        meter: &mut Meter,
    ) -> f64 {
        let Self { descent, coordinates, buffers } = self;
        let mut field = Walls { problem, space, pressure }.around(pieces, coordinates, buffers);
        let (mean_radius, size_at) = (field.mean_radius(), field.size_at());
        let mut energy = descent.run(&mut field, coordinates, mean_radius, stop, meter);
        // A stale list can only miss energy, so only a result that will be used needs a sure one.
        if energy < stop.must_beat && field.make_sure(coordinates) {
            energy = descent.run(&mut field, coordinates, mean_radius, stop, meter);
        }
        if pressure.is_some() {
            space.shape = problem.sized_shape(&problem.containers[0], coordinates[size_at], coordinates[size_at + 1]);
        }
        for (piece, &[x, y]) in pieces.iter_mut().zip(coordinates.as_chunks().0) {
            piece.disc.centre = Point::new(x, y);
        }
        energy
    }

    /// For each of `pieces`, as they were last relaxed in `space`, the sum of its squared overlaps for its size.
    pub fn strains(&self, space: &Space, pieces: &[Piece]) -> Vec<f64> {
        let against_walls = |Disc { centre, radius }: Disc| (radius - space.clearance(centre, radius)).max(0.0).powi(2);
        let mut sums: Vec<f64> = pieces.iter().map(|piece| against_walls(piece.disc)).collect();
        for (ends, overlap) in self.buffers.pairs.overlaps::<2>(self.coordinates.as_chunks().0) {
            ends.iter()
                .filter(|&&end| (end as usize) < pieces.len())
                .for_each(|&end| sums[end as usize] += overlap * overlap);
        }
        sums.iter().zip(pieces).map(|(sum, piece)| sum / piece.disc.radius.powi(2)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::refine::fixtures::{discs_at, with_meter};

    #[test]
    fn discs_that_fit_relax_to_no_overlap() {
        let problem = Problem::of_discs(4.0, 4.0, 1.0);
        let mut space = Space::container(&problem, problem.containers[0].shape.clone());
        let mut pieces = discs_at(&problem, &[(0, 1.5, 1.4), (0, 2.6, 1.5), (0, 1.4, 2.5), (0, 2.5, 2.6)]);
        let stop = StopRule::until_free(space.slack);
        let energy =
            with_meter(|meter| OverlapEnergy::default().relax(&problem, &mut space, &mut pieces, None, stop, meter));
        assert!(energy <= stop.good_enough);
        assert!(pieces[3].disc.centre.distance(Point::new(3.0, 3.0)) < 1e-6);
    }
}
