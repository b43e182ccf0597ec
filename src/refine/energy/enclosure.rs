//! A space in the plane as the enclosure of a field: its outline, keep-outs and fence, and the pressure on it.

use super::{
    field::{Ball, Balls, Buffers, Enclosure, Field},
    kernels::box_energy,
    pressure::Pressure,
    walls::wall_energy,
};
use crate::{
    model::{Bounds, Objective, Point, Problem, Shape},
    placing::{Disc, Space},
    refine::piece::Piece,
};

/// The walls of `space`, whose open sides give way under `pressure`.
pub struct Walls<'a> {
    pub problem: &'a Problem,
    pub space: &'a Space,
    pub pressure: Option<Pressure>,
}

impl Walls<'_> {
    /// The field of `pieces` among the space's pinned discs. It writes their positions to `coordinates`.
    pub fn around<'b>(
        self,
        pieces: &[Piece],
        coordinates: &mut Vec<f64>,
        buffers: &'b mut Buffers<2>,
    ) -> Field<'b, 2, Self> {
        let discs = pieces.iter().map(|piece| &piece.disc).chain(&self.space.pinned);
        let balls = discs.map(|disc| ([disc.centre.x, disc.centre.y], disc.radius));
        Field::new(self, balls, pieces.len(), (coordinates, buffers))
    }

    /// The energy against the outline, which sets `gradient`, and the push on its width and its height.
    fn outline(&self, shape: &Shape, balls: &Balls, gradient: &mut [f64], steps: &mut usize) -> (f64, [f64; 2]) {
        let Balls { point, distances, .. } = *balls;
        if let Shape::Rectangle { .. } = shape {
            let Bounds { low, high } = shape.bounds();
            return box_energy(point, distances, [low.x, low.y], [high.x, high.y], gradient);
        }
        let (mut energy, mut push) = (0.0, 0.0);
        let touching = if self.pressure.is_some() { balls.radii.len() } else { balls.mobile };
        gradient.fill(0.0);
        for (disc, (&[x, y], slope)) in
            point.as_chunks().0.iter().zip(gradient.as_chunks_mut().0).enumerate().take(touching)
        {
            let mut room = 0.0;
            if let Shape::Circle { centre, radius } = *shape {
                let offset = Point::new(x, y) - centre;
                room = radius - distances[2 * disc];
                if offset.dot(offset) < room * room.abs() {
                    continue;
                }
            }
            let (own, force) = wall_energy(shape, false, Point::new(x, y), distances[2 * disc]);
            if own > 0.0 {
                *slope = [force.x, force.y];
                energy += own;
                // A circle's rim moves by half of what its diameter does.
                push += if room < 0.0 { -room } else { own.sqrt() };
            }
        }
        *steps +=
            touching * if matches!(shape, Shape::Circle { .. }) { 2 } else { self.space.test_steps(self.problem) / 2 };
        (energy, [push, 0.0])
    }

    /// The energy against the keep-outs and the fence.
    fn obstacles(&self, balls: &Balls, gradient: &mut [f64], steps: &mut usize) -> f64 {
        let Space { keep_outs, fence, inset, .. } = self.space;
        if keep_outs.is_none() && fence.is_none() {
            return 0.0;
        }
        let fence = fence.map(|Disc { centre, radius }| Shape::Circle { centre, radius });
        let places = balls.point.as_chunks().0.iter().zip(gradient.as_chunks_mut::<2>().0);
        let mut energy = 0.0;
        for ((&[x, y], slope), &radius) in places.zip(&balls.radii[..balls.mobile]) {
            let centre = Point::new(x, y);
            let mut add = |(own, force): (f64, Point)| {
                energy += own;
                *slope = [slope[0] + force.x, slope[1] + force.y];
            };
            if let Some(fence) = &fence {
                add(wall_energy(fence, false, centre, radius));
            }
            if let Some(keep_outs) = keep_outs {
                keep_outs.for_each_near(centre, radius + inset, |_, shape| {
                    add(wall_energy(shape, true, centre, radius + inset))
                });
            }
        }
        *steps += balls.mobile * self.space.test_steps(self.problem) / 2;
        energy
    }
}

impl Enclosure<2> for Walls<'_> {
    fn sides(&self) -> [f64; 2] {
        let bounds = self.space.shape.bounds();
        [bounds.width(), bounds.height()]
    }

    fn distance(&self, radius: f64, is_mobile: bool) -> f64 {
        // A pinned disc feels the walls only when they can move.
        if is_mobile || self.pressure.is_some() { radius + self.space.inset } else { f64::NEG_INFINITY }
    }

    fn energy(&self, balls: Balls, gradient: &mut [f64]) -> (f64, usize) {
        let (size_at, mut steps) = (2 * balls.radii.len(), 0);
        let (width, height) = (balls.point[size_at], balls.point[size_at + 1]);
        let sized = self.pressure.map(|_| self.problem.sized_shape(&self.problem.containers[0], width, height));
        let (mut energy, push) =
            self.outline(sized.as_ref().unwrap_or(&self.space.shape), &balls, gradient, &mut steps);
        energy += self.obstacles(&balls, gradient, &mut steps);
        if let Some(Pressure { strength, reference, .. }) = self.pressure {
            let objective = self.problem.objective;
            energy += strength * (objective.of_size(width, height) - reference);
            gradient[size_at..size_at + 2].copy_from_slice(&match objective {
                Objective::MinArea => [strength * height - push[0], strength * width - push[1]],
                Objective::MinPerimeter => [2.0 * strength - push[0], 2.0 * strength - push[1]],
                Objective::MinSize => [strength - push[0] - push[1], 0.0],
                _ => [strength - push[0], 0.0],
            });
        }
        (energy, steps)
    }

    fn overlap(&self, ([x, y], radius): Ball<2>) -> (f64, usize) {
        ((radius - self.space.clearance(Point::new(x, y), 2.0 * radius)).max(0.0), self.space.test_steps(self.problem))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        model::ShapeSet,
        refine::{energy::field, fixtures::discs_at, state::State},
    };

    const PLACES: [(usize, f64, f64); 4] = [(0, 0.7, 0.9), (0, 2.1, 1.3), (0, 3.4, 2.9), (0, 1.2, 3.3)];

    fn assert_gradient_is_the_slope(problem: &Problem, space: &Space, pressure: Option<Pressure>, variables: usize) {
        let (mut point, mut buffers) = (Vec::new(), Buffers::default());
        let mut field =
            Walls { problem, space, pressure }.around(&discs_at(problem, &PLACES), &mut point, &mut buffers);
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
            let fence = Some(Disc { centre: Point::new(2.0, 2.0), radius: 2.5 });
            assert_gradient_is_the_slope(
                &problem,
                &Space { fence, ..Space::container(&problem, shape) },
                None,
                2 * PLACES.len(),
            );
        }
    }

    #[test]
    fn the_gradient_is_the_slope_in_the_open_dimensions() {
        for (objective, open) in
            [(Objective::MinLength, 1), (Objective::MinSize, 1), (Objective::MinArea, 2), (Objective::MinPerimeter, 2)]
        {
            let problem = Problem { objective, ..Problem::of_discs(4.0, 4.0, 1.0) };
            let mut state = State::bare(&problem);
            state.compartments[0].space.shape = problem.containers[0].shape.clone();
            state.compartments[0].pieces = discs_at(&problem, &PLACES);
            let pressure = Pressure::for_overlap(&state, 0.1, state.objective());
            assert_gradient_is_the_slope(
                &problem,
                &state.compartments[0].space,
                Some(pressure),
                2 * PLACES.len() + open,
            );
        }
    }
}
