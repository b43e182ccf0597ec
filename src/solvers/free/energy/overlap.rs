//! Relaxes the pieces of a space to a minimum of their overlap energy.

use super::{
    descent::{Descent, StopRule},
    enclosure::Walls,
    field::Buffers,
    pressure::Pressure,
};
use crate::{
    engine::Meter,
    model::{Problem, Shape},
    solvers::{
        free::piece::Piece,
        placing::{Disc, Space},
    },
};

/// Relaxes pieces again and again, without allocating.
#[derive(Default)]
pub struct OverlapEnergy {
    in_the_plane: Relaxation<2>,
    in_space: Relaxation<3>,
}

#[derive(Default)]
struct Relaxation<const D: usize> {
    descent: Descent,
    /// Those of each piece, then of each pinned disc, then the space's sides.
    coordinates: Vec<f64>,
    buffers: Buffers<D>,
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
        let walls = Walls { problem, space, pressure };
        let (energy, sized) = match space.shape.is_solid() {
            true => self.in_space.relax(walls, pieces, stop, meter),
            false => self.in_the_plane.relax(walls, pieces, stop, meter),
        };
        sized.into_iter().for_each(|shape| space.shape = shape);
        energy
    }

    /// The factor by which the centres, as they were last relaxed in `space`, must spread for no two pieces to overlap.
    pub fn spread_needed(&self, space: &Space) -> f64 {
        if space.shape.is_solid() { self.in_space.spread_needed() } else { self.in_the_plane.spread_needed() }
    }

    /// For each of `pieces`, as they were last relaxed in `space`, the sum of its squared overlaps for its size.
    pub fn strains(&self, space: &Space, pieces: &[Piece]) -> Vec<f64> {
        if space.shape.is_solid() {
            self.in_space.strains(space, pieces)
        } else {
            self.in_the_plane.strains(space, pieces)
        }
    }
}

impl<const D: usize> Relaxation<D> {
    /// Also returns the shape that an open container has come to.
    fn relax(&mut self, walls: Walls, pieces: &mut [Piece], stop: StopRule, meter: &mut Meter) -> (f64, Option<Shape>) {
        let Self { descent, coordinates, buffers } = self;
        let Walls { problem, pressure, .. } = &walls;
        let problem = *problem;
        let is_open = pressure.is_some();
        let mut field = walls.around(pieces, coordinates, buffers);
        let mean_radius = field.mean_radius();
        let size_at = field.size_at();
        let mut energy = descent.run(&mut field, coordinates, mean_radius, stop, meter);
        // A stale list can only miss energy, so only a result that will be used needs a sure one.
        if energy < stop.must_beat && field.make_sure(coordinates) {
            energy = descent.run(&mut field, coordinates, mean_radius, stop, meter);
        }
        for (piece, &place) in pieces.iter_mut().zip(coordinates.as_chunks::<D>().0) {
            piece.disc = Disc::at(place, piece.disc.radius);
        }
        (energy, is_open.then(|| Walls::sized::<D>(problem, &coordinates[size_at..])))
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
            with_meter(|meter| OverlapEnergy::default().relax(&problem, &mut space, &mut pieces, None, stop, meter));
        assert!(energy <= stop.good_enough);
        assert!(pieces[3].disc.centre.distance(Point::new(3.0, 3.0)) < 1e-6);
    }
}
