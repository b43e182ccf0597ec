//! A space as the enclosure of a field: its outline, keep-outs and fence, and the pressure on it.

use super::{
    field::{Balls, Buffers, Enclosure, Field},
    kernels::box_energy,
    pressure::Pressure,
    walls::{Boundary, round_energy, wall_energy},
};
use crate::{
    model::{Bounds, Objective, Point, Problem, Shape},
    solvers::{
        free::piece::Piece,
        placing::{Disc, Space},
    },
};

/// The walls of `space`, whose open sides give way under `pressure`.
pub struct SpaceEnclosure<'a> {
    pub problem: &'a Problem,
    pub space: &'a Space,
    pub pressure: Option<Pressure>,
}

impl SpaceEnclosure<'_> {
    /// The field of `pieces` among the space's pinned discs. Writes their positions to `coordinates`.
    pub fn around<'b, const D: usize>(
        self,
        pieces: &[Piece],
        coordinates: &mut Vec<f64>,
        buffers: &'b mut Buffers<D>,
    ) -> Field<'b, D, Self> {
        let discs = pieces.iter().map(|piece| &piece.disc).chain(&self.space.pinned);
        let balls = discs.map(|disc| (disc.place(), disc.radius));
        Field::new(self, balls, pieces.len(), coordinates, buffers)
    }

    /// The shape of the open container when its variable sides have the values `sides`.
    pub fn sized<const D: usize>(problem: &Problem, sides: &[f64]) -> Shape {
        problem.sized_shape(&problem.containers[0], sides[open_axis::<D>(problem)], sides[1])
    }

    /// The energy against the outline, and the outward force on its side along each axis. Overwrites `gradient`.
    fn outline<const D: usize>(
        &self,
        shape: &Shape,
        balls: &Balls,
        gradient: &mut [f64],
        steps: &mut usize,
    ) -> (f64, [f64; D]) {
        let Balls { point, distances, .. } = *balls;
        let section = shape.section();
        let span = shape.span();
        if let Shape::Rectangle { .. } = section {
            let Bounds { low, high } = section.bounds();
            let [low, high] =
                [(low, span.start), (high, span.end)].map(|(centre, z)| Disc { centre, z, radius: 0.0 }.place());
            return box_energy(point, distances, low, high, gradient);
        }
        let touching = if self.pressure.is_some() { balls.radii.len() } else { balls.mobile };
        let is_round = matches!(section, Shape::Circle { .. });
        *steps += touching * if is_round { D } else { self.space.test_steps(self.problem) / 2 };
        gradient.fill(0.0);
        let mut energy = 0.0;
        let mut push = [0.0; D];
        let places = point
            .as_chunks::<D>()
            .0
            .iter()
            .zip(distances.as_chunks::<D>().0)
            .map(|(&place, own)| Disc::at(place, own[0]));
        let sphere = shape.as_sphere().map(|(centre, z, radius)| Disc { centre, z, radius });
        let has_ends = shape.length().is_some();
        for (disc, slope) in places.zip(gradient.as_chunks_mut::<D>().0).take(touching) {
            let (own, outward) = match (sphere, section) {
                (Some(sphere), _) => round_energy::<D>(sphere, disc, slope),
                (None, &Shape::Circle { centre, radius }) => round_energy::<2>(Disc::flat(centre, radius), disc, slope),
                (None, polygon) => {
                    let (own, force) = wall_energy(polygon, Boundary::Outline, disc.centre, disc.radius);
                    slope[..2].copy_from_slice(&[force.x, force.y]);
                    (own, 0.0)
                }
            };
            energy += own;
            // A round wall moves by half the change of its diameter, so the usual factor of 2 cancels.
            push[0] += outward;
            if has_ends {
                let [below, above] =
                    [span.start - disc.z, disc.z - span.end].map(|beyond| (beyond + disc.radius).max(0.0));
                energy += below * below + above * above;
                slope[D - 1] = 2.0 * (above - below);
                push[D - 1] += 2.0 * above;
            }
        }
        (energy, push)
    }

    /// The energy against the keep-outs and the fence.
    fn obstacles<const D: usize>(&self, balls: &Balls, gradient: &mut [f64], steps: &mut usize) -> f64 {
        let Space { keep_outs, fence, inset, .. } = self.space;
        if keep_outs.is_none() && fence.is_none() {
            return 0.0;
        }
        let places = balls.point.as_chunks::<D>().0.iter().zip(gradient.as_chunks_mut::<D>().0);
        let mut energy = 0.0;
        for ((&place, slope), &radius) in places.zip(&balls.radii[..balls.mobile]) {
            let disc = Disc::at(place, radius);
            energy += fence.map_or(0.0, |fence| round_energy::<D>(fence, disc, slope).0);
            if let Some(keep_outs) = keep_outs {
                keep_outs.for_each_near(disc.centre, radius + inset, |_, shape| {
                    let (own, Point { x, y }) = wall_energy(shape, Boundary::KeepOut, disc.centre, radius + inset);
                    (energy, slope[0], slope[1]) = (energy + own, slope[0] + x, slope[1] + y);
                });
            }
        }
        *steps += balls.mobile * self.space.test_steps(self.problem) / 2;
        energy
    }
}

/// The axis of the side that an objective with one open dimension chooses.
fn open_axis<const D: usize>(problem: &Problem) -> usize {
    if D == 3 && problem.objective == Objective::MinLength { 2 } else { 0 }
}

impl<const D: usize> Enclosure<D> for SpaceEnclosure<'_> {
    fn sides(&self) -> [f64; D] {
        Disc::at(self.space.shape.sides(), 0.0).place()
    }

    fn mobile_distance(&self, radius: f64) -> f64 {
        radius + self.space.inset
    }

    fn pinned_distance(&self, radius: f64) -> f64 {
        // A pinned disc feels the walls only when they can move.
        if self.pressure.is_some() { radius + self.space.inset } else { f64::NEG_INFINITY }
    }

    fn energy(&self, balls: Balls, gradient: &mut [f64]) -> (f64, usize) {
        let size_at = D * balls.radii.len();
        let mut steps = 0;
        let sides = &balls.point[size_at..];
        let sized = self.pressure.map(|_| Self::sized::<D>(self.problem, sides));
        let (mut energy, push) =
            self.outline::<D>(sized.as_ref().unwrap_or(&self.space.shape), &balls, gradient, &mut steps);
        energy += self.obstacles::<D>(&balls, gradient, &mut steps);
        if let Some(Pressure { strength, reference, .. }) = self.pressure {
            let objective = self.problem.objective;
            let open = open_axis::<D>(self.problem);
            let width = sides[open];
            let height = sides[1];
            let slopes = &mut gradient[size_at..size_at + D];
            energy += strength * (objective.of_size(width, height) - reference);
            [slopes[open], slopes[1]] = match objective {
                Objective::MinArea => [strength * height - push[0], strength * width - push[1]],
                Objective::MinPerimeter => [2.0 * strength - push[0], 2.0 * strength - push[1]],
                Objective::MinSize => [push.iter().fold(strength, |left, push| left - push), 0.0],
                _ => [strength - push[open], 0.0],
            };
        }
        (energy, steps)
    }

    fn overlap(&self, centre: [f64; D], radius: f64) -> (f64, usize) {
        ((radius - self.space.clearance(Disc::at(centre, 2.0 * radius))).max(0.0), self.space.test_steps(self.problem))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        model::{Polygon, ShapeSet},
        solvers::free::{energy::field, fixtures::discs_at},
    };

    const PLACES: [(usize, f64, f64); 4] = [(0, 0.7, 0.9), (0, 2.1, 1.3), (0, 3.4, 2.9), (0, 1.2, 3.3)];

    fn assert_gradient_is_the_slope(problem: &Problem, space: &Space, pressure: Option<Pressure>, variables: usize) {
        let mut point = Vec::new();
        let mut buffers = Buffers::<2>::default();
        let mut field =
            SpaceEnclosure { problem, space, pressure }.around(&discs_at(problem, &PLACES), &mut point, &mut buffers);
        field::tests::assert_gradient_is_the_slope(&mut field, &point, variables);
    }

    #[test]
    fn the_gradient_is_the_slope_against_every_kind_of_wall() {
        let mut problem = Problem::of_discs(4.0, 4.0, 1.0);
        let round = Shape::Circle { centre: Point::new(2.0, 2.0), radius: 2.3 };
        let corner = Point::new(2.5, 3.5);
        let keep_outs = vec![
            Shape::Circle { centre: Point::new(3.0, 0.5), radius: 0.5 },
            Shape::Rectangle { corner, width: 1.0, height: 1.0 },
        ];
        problem.containers[0].keep_outs = ShapeSet::new(keep_outs);
        for shape in [problem.containers[0].shape.clone(), round, Shape::Circle { centre: corner, radius: 0.9 }] {
            let fence = Some(Disc::flat(Point::new(2.0, 2.0), 2.5));
            assert_gradient_is_the_slope(
                &problem,
                &Space { fence, ..Space::container(&problem, shape) },
                None,
                2 * PLACES.len(),
            );
        }
    }

    #[test]
    fn the_gradient_is_the_slope_in_every_solid_and_its_open_dimension() {
        let square = Problem::of_discs(4.0, 4.0, 1.0).containers[0].shape.clone();
        let middle = Point::new(2.0, 2.0);
        let triangle = Polygon::new(&[Point::default(), Point::new(7.0, 0.0), Point::new(0.0, 7.0)]);
        let sections = [square.clone(), Shape::Circle { centre: middle, radius: 2.3 }, Shape::Polygon(triangle.into())];
        let prisms = sections.map(|section| (Objective::MinLength, Shape::prism(section, 3.5)));
        let others =
            [Shape::prism(square, 4.0), Shape::sphere(middle, 2.0, 2.4)].map(|shape| (Objective::MinSize, shape));
        for (objective, shape) in prisms.into_iter().chain(others) {
            let mut problem = Problem { objective, ..Problem::of_balls(4.0, 4.0, 1.0) };
            problem.containers[0].shape = shape.clone();
            let space = &Space::container(&problem, shape);
            let mut pieces = discs_at(&problem, &PLACES);
            pieces.iter_mut().for_each(|piece| piece.disc.z = piece.disc.centre.y - 0.1);
            let pressure = Some(Pressure::for_overlap(objective, &pieces, &[4.0; 2], 0.1, 4.0));
            let mut point = Vec::new();
            let mut buffers = Buffers::<3>::default();
            let mut field =
                SpaceEnclosure { problem: &problem, space, pressure }.around(&pieces, &mut point, &mut buffers);
            field::tests::assert_gradient_is_the_slope(&mut field, &point, 3 * PLACES.len() + 3);
        }
    }

    #[test]
    fn the_gradient_is_the_slope_along_the_open_sides() {
        for (objective, open) in
            [(Objective::MinLength, 1), (Objective::MinSize, 1), (Objective::MinArea, 2), (Objective::MinPerimeter, 2)]
        {
            let problem = Problem { objective, ..Problem::of_discs(4.0, 4.0, 1.0) };
            let space = Space::container(&problem, problem.containers[0].shape.clone());
            let pressure = Pressure::for_overlap(
                objective,
                &discs_at(&problem, &PLACES),
                &[4.0],
                0.1,
                objective.of_size(4.0, 4.0),
            );
            assert_gradient_is_the_slope(&problem, &space, Some(pressure), 2 * PLACES.len() + open);
        }
    }
}
