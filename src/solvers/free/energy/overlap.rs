//! Relaxes the pieces of a space to a minimum of their overlap energy.

use super::{
    descent::{Descent, StopRule},
    dynamics::run_swap_dynamics,
    enclosure::SpaceEnclosure,
    field::Buffers,
    pressure::Pressure,
};
use crate::{
    engine::{Meter, Random},
    model::Problem,
    solvers::{
        free::piece::Piece,
        placing::{Disc, Space},
    },
};

/// The overlap energy of the pieces in a space: the sum of their squared overlaps with each other and with the walls.
pub trait OverlapEnergy: Send {
    /// Moves `pieces`, and under `pressure` the open sides of `space`, toward a minimum. Returns the overlap energy,
    /// plus what the objective costs under the pressure.
    fn relax(
        &mut self,
        problem: &Problem,
        space: &mut Space,
        pieces: &mut [Piece],
        pressure: Option<Pressure>,
        stop: StopRule,
        meter: &mut Meter,
    ) -> f64;

    /// The factor by which the centres of the last relaxation must spread for no two pieces to overlap.
    fn spread_needed(&self) -> f64;

    /// For each of `pieces`, which the last relaxation moved, its squared overlaps over its squared radius.
    fn strains(&self, space: &Space, pieces: &[Piece]) -> Vec<f64>;

    /// Keeps `pieces` in motion at `temperature` for about `steps` of work, while those of similar size trade places.
    fn run_swap_dynamics(
        &self,
        walls: SpaceEnclosure,
        pieces: &mut [Piece],
        temperature: f64,
        steps: u64,
        random: &mut Random,
        meter: &mut Meter,
    );
}

/// The [`OverlapEnergy`] in `D` dimensions. It keeps its buffers from one relaxation to the next.
#[derive(Default)]
pub struct Relaxation<const D: usize> {
    descent: Descent,
    /// The coordinates of each piece, then of each pinned disc, then the space's sides.
    coordinates: Vec<f64>,
    buffers: Buffers<D>,
}

impl<const D: usize> OverlapEnergy for Relaxation<D> {
    fn relax(
        &mut self,
        problem: &Problem,
        space: &mut Space,
        pieces: &mut [Piece],
        pressure: Option<Pressure>,
        stop: StopRule,
        meter: &mut Meter,
    ) -> f64 {
        let Self { descent, coordinates, buffers } = self;
        let mut field = SpaceEnclosure { problem, space, pressure }.around(pieces, coordinates, buffers);
        let mean_radius = field.mean_radius();
        let size_at = field.size_at();
        let mut energy = descent.run(&mut field, coordinates, mean_radius, stop, meter);
        // A stale neighbour list can only miss energy, so only a result that will be used needs a fresh list.
        if energy < stop.must_beat && field.tighten_pair_list(coordinates) {
            energy = descent.run(&mut field, coordinates, mean_radius, stop, meter);
        }
        for (piece, &place) in pieces.iter_mut().zip(coordinates.as_chunks::<D>().0) {
            piece.disc = Disc::at(place, piece.disc.radius);
        }
        if pressure.is_some() {
            space.shape = SpaceEnclosure::sized::<D>(problem, &coordinates[size_at..]);
        }
        energy
    }

    fn run_swap_dynamics(
        &self,
        walls: SpaceEnclosure,
        pieces: &mut [Piece],
        temperature: f64,
        steps: u64,
        random: &mut Random,
        meter: &mut Meter,
    ) {
        run_swap_dynamics::<D>(walls, pieces, temperature, steps, random, meter);
    }

    fn spread_needed(&self) -> f64 {
        let pairs = &self.buffers.pairs;
        let overlaps = pairs.overlaps::<D>(self.coordinates.as_chunks().0).zip(&pairs.reaches);
        overlaps.map(|((_, overlap), reach)| reach / (reach - overlap)).fold(1.0, f64::max)
    }

    fn strains(&self, space: &Space, pieces: &[Piece]) -> Vec<f64> {
        let against_walls = |disc: Disc| (disc.radius - space.clearance(disc)).max(0.0).powi(2);
        let mut sums: Vec<f64> = pieces.iter().map(|piece| against_walls(piece.disc)).collect();
        for (ends, overlap) in self.buffers.pairs.overlaps::<D>(self.coordinates.as_chunks().0) {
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
    use crate::{
        model::Point,
        solvers::free::fixtures::{discs_at, with_meter},
    };

    #[test]
    fn discs_that_fit_relax_to_no_overlap() {
        let problem = Problem::of_discs(4.0, 4.0, 1.0);
        let mut space = Space::container(&problem, problem.containers[0].shape.clone());
        let mut pieces = discs_at(&problem, &[(0, 1.5, 1.4), (0, 2.6, 1.5), (0, 1.4, 2.5), (0, 2.5, 2.6)]);
        let stop = StopRule::until_free(space.slack);
        let energy =
            with_meter(|meter| Relaxation::<2>::default().relax(&problem, &mut space, &mut pieces, None, stop, meter));
        assert!(energy <= stop.good_enough);
        assert!(pieces[3].disc.centre.distance(Point::new(3.0, 3.0)) < 1e-6);
    }
}
