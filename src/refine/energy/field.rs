//! The overlap energy of the pieces in a space with its gradient, over lists of neighbours.

use super::{
    descent::Function,
    kernels::{DiscChunk, LANES, Pairs, box_energy, chunk_discs, find_neighbours, largest_difference, pair_energy},
    pressure::Pressure,
    walls::wall_energy,
};
use crate::{
    model::{Bounds, Objective, Point, Problem, Shape},
    refine::{
        piece::{Disc, Piece},
        space::Space,
    },
};

/// Discs count as neighbours when their rims are within this share of the mean radius.
const SKIN: f64 = 0.75;
/// Two discs that each move this many skins along both axes can just close the skin between them. Far more seldom does.
const SURE_DRIFT: f64 = 0.35;
const LOOSE_DRIFT: f64 = 1.0;
const STEPS_PER_PAIR: usize = 3;
const STEPS_PER_LISTED_DISC: usize = 60;

/// What a field keeps from one use to the next.
#[derive(Default)]
pub struct Buffers {
    radii: Vec<f64>,
    /// For each coordinate, how far it must stay from a wall.
    distances: Vec<f64>,
    pub pairs: Pairs,
    /// The coordinates for which the pairs were listed.
    listed_at: Vec<f64>,
    chunks: Vec<DiscChunk>,
    /// The discs from left to right, which changes little from one listing to the next.
    order: Vec<u32>,
}

/// The energy as a function of the x and y of each piece, then of each pinned disc, then of the open width and height.
pub struct Field<'a> {
    problem: &'a Problem,
    space: &'a Space,
    pressure: Option<Pressure>,
    buffers: &'a mut Buffers,
    mobile: usize,
    skin: f64,
    /// The pairs are listed anew when a coordinate has moved this many skins.
    drift: f64,
}

impl<'a> Field<'a> {
    /// The field of `pieces`, whose positions it writes to `coordinates`.
    pub fn new(
        problem: &'a Problem,
        space: &'a Space,
        pieces: &[Piece],
        pressure: Option<Pressure>,
        (coordinates, buffers): (&mut Vec<f64>, &'a mut Buffers),
    ) -> Self {
        coordinates.clear();
        buffers.radii.clear();
        buffers.distances.clear();
        buffers.listed_at.clear();
        let discs = pieces.iter().map(|piece| piece.disc).chain(space.pinned.iter().copied());
        for (index, Disc { centre, radius }) in discs.enumerate() {
            // A pinned disc feels the walls only when they can move.
            let distance =
                if index < pieces.len() || pressure.is_some() { radius + space.inset } else { f64::NEG_INFINITY };
            coordinates.extend([centre.x, centre.y]);
            buffers.distances.extend([distance; 2]);
            buffers.radii.push(radius);
        }
        let bounds = space.shape.bounds();
        coordinates.extend([bounds.width(), bounds.height()]);
        coordinates.resize(coordinates.len().next_multiple_of(LANES), 0.0);
        buffers.distances.resize(coordinates.len(), f64::NEG_INFINITY);

        let mean_radius = buffers.radii[..pieces.len()].iter().sum::<f64>() / pieces.len().max(1) as f64;
        Self { problem, space, pressure, buffers, mobile: pieces.len(), drift: LOOSE_DRIFT, skin: SKIN * mean_radius }
    }

    pub fn mean_radius(&self) -> f64 {
        self.skin / SKIN
    }

    /// Where the open width and height stand among the coordinates.
    pub fn size_at(&self) -> usize {
        2 * self.buffers.radii.len()
    }

    /// Keeps the pairs so fresh from now on that none is missed, and says whether one may have been at `point`.
    pub fn make_sure(&mut self, point: &[f64]) -> bool {
        self.drift = SURE_DRIFT;
        self.has_drifted(point, SURE_DRIFT)
    }

    /// Writes the sum of each mobile disc's overlaps, and returns the work done.
    pub fn write_loads(&self, point: &[f64], loads: &mut [f64]) -> usize {
        let (centres, Buffers { radii, pairs, .. }) = (point.as_chunks::<2>().0, &*self.buffers);
        let centre = |disc: usize| Point::new(centres[disc][0], centres[disc][1]);
        for (disc, load) in loads.iter_mut().enumerate().take(self.mobile) {
            *load = (radii[disc] - self.space.clearance(centre(disc), 2.0 * radii[disc])).max(0.0);
        }
        for (ends, reach) in pairs.ends.iter().zip(&pairs.reaches) {
            let overlap = (reach - centre(ends[0] as usize).distance(centre(ends[1] as usize))).max(0.0);
            ends.iter().for_each(|&end| loads[end as usize] += overlap);
        }
        STEPS_PER_PAIR * pairs.ends.len() + self.mobile * self.space.test_steps(self.problem)
    }

    /// Gives the mobile discs new radii.
    pub fn resize(&mut self, new_radii: impl Iterator<Item = (usize, f64)>) {
        let Buffers { radii, distances, pairs, .. } = &mut *self.buffers;
        for (disc, radius) in new_radii {
            radii[disc] = radius;
            distances[2 * disc..][..2].fill(radius + self.space.inset);
        }
        for (&[first, second], reach) in
            pairs.ends.iter().zip(&mut pairs.reaches).filter(|(ends, _)| ends[0] != ends[1])
        {
            *reach = radii[first as usize] + radii[second as usize];
        }
    }

    /// Has the pairs listed anew before the next use.
    pub fn forget_pairs(&mut self) {
        self.buffers.listed_at.clear();
    }

    fn has_drifted(&self, point: &[f64], skins: f64) -> bool {
        self.buffers.listed_at.is_empty() || largest_difference(point, &self.buffers.listed_at) > skins * self.skin
    }

    /// The energy against the outline, which sets `gradient`, and the push on its width and its height.
    fn outline(&self, shape: &Shape, point: &[f64], gradient: &mut [f64], steps: &mut usize) -> (f64, [f64; 2]) {
        let distances = &self.buffers.distances;
        if let Shape::Rectangle { .. } = shape {
            let Bounds { low, high } = shape.bounds();
            return box_energy(point, distances, [low.x, low.y], [high.x, high.y], gradient);
        }
        let (mut energy, mut push) = (0.0, 0.0);
        let touching = if self.pressure.is_some() { self.buffers.radii.len() } else { self.mobile };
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
    fn obstacles(&self, centres: &[[f64; 2]], slopes: &mut [[f64; 2]], steps: &mut usize) -> f64 {
        let Space { keep_outs, fence, inset, .. } = self.space;
        if keep_outs.is_none() && fence.is_none() {
            return 0.0;
        }
        let fence = fence.map(|Disc { centre, radius }| Shape::Circle { centre, radius });
        let mut energy = 0.0;
        for ((&[x, y], slope), &radius) in centres.iter().zip(slopes).zip(&self.buffers.radii[..self.mobile]) {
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
        *steps += self.mobile * self.space.test_steps(self.problem) / 2;
        energy
    }

    /// Lists the pairs of neighbours in which at least one disc can move. Returns the work done.
    fn list_pairs(&mut self, point: &[f64]) -> usize {
        let Buffers { radii, pairs, listed_at, chunks, order, .. } = &mut *self.buffers;
        let (centres, skin) = (&point.as_chunks::<2>().0[..radii.len()], self.skin);
        point.clone_into(listed_at);
        pairs.ends.clear();
        let bounds = self.space.shape.bounds();
        let (along, across) = if bounds.width() >= bounds.height() { (0, 1) } else { (1, 0) };
        let leftmost = |disc: &u32| centres[*disc as usize][along] - radii[*disc as usize];
        if order.len() != radii.len() {
            order.clear();
            order.extend(0..radii.len() as u32);
        }
        order.sort_by(|first, second| leftmost(first).total_cmp(&leftmost(second)));
        let discs = order
            .iter()
            .map(|&disc| disc as usize)
            .map(|disc| [centres[disc][along], centres[disc][across], radii[disc]]);
        chunk_discs(chunks, discs, [point[along], point[across]], skin);
        let steps =
            STEPS_PER_LISTED_DISC * radii.len() + 2 * find_neighbours(chunks, radii.len(), 1.0, &mut pairs.ends);
        pairs.ends.iter_mut().for_each(|ends| *ends = ends.map(|place| order[place as usize]));
        pairs.ends.retain(|&[first, second]| (first.min(second) as usize) < self.mobile);
        pairs.reaches.clear();
        pairs.reaches.extend(pairs.ends.iter().map(|&[first, second]| radii[first as usize] + radii[second as usize]));
        // The padding pairs a disc with itself at no reach, which costs no energy.
        let padded = pairs.ends.len().next_multiple_of(LANES);
        pairs.ends.resize(padded, [0, 0]);
        pairs.reaches.resize(padded, 0.0);
        steps
    }
}

impl Function for Field<'_> {
    fn energy(&mut self, point: &[f64], gradient: &mut [f64]) -> (f64, usize) {
        let mut steps = point.len();
        if self.has_drifted(point, self.drift) {
            steps += self.list_pairs(point);
        }
        let size_at = self.size_at();
        let (width, height) = (point[size_at], point[size_at + 1]);
        let sized = self.pressure.map(|_| self.problem.sized_shape(&self.problem.containers[0], width, height));
        let (mut energy, push) = self.outline(sized.as_ref().unwrap_or(&self.space.shape), point, gradient, &mut steps);
        let (centres, slopes) = (point.as_chunks().0, gradient.as_chunks_mut().0);
        energy += self.obstacles(centres, slopes, &mut steps) + pair_energy(&self.buffers.pairs, centres, slopes);
        gradient[2 * self.mobile..].fill(0.0);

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
        (energy, steps + STEPS_PER_PAIR * self.buffers.pairs.ends.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        model::ShapeSet,
        refine::{fixtures::discs_at, state::State},
    };

    const PLACES: [(usize, f64, f64); 4] = [(0, 0.7, 0.9), (0, 2.1, 1.3), (0, 3.4, 2.9), (0, 1.2, 3.3)];

    fn assert_gradient_is_the_slope(problem: &Problem, space: &Space, pressure: Option<Pressure>, variables: usize) {
        let (mut point, mut buffers) = (Vec::new(), Buffers::default());
        let mut field = Field::new(problem, space, &discs_at(problem, &PLACES), pressure, (&mut point, &mut buffers));
        let (mut gradient, mut unused) = (point.clone(), point.clone());
        assert!(field.energy(&point, &mut gradient).0 > 0.1);
        for (variable, slope) in gradient.into_iter().enumerate().take(variables) {
            let [below, above] = [-1e-6, 1e-6].map(|step| {
                let mut moved = point.clone();
                moved[variable] += step;
                field.energy(&moved, &mut unused).0
            });
            assert!(((above - below) / 2e-6 - slope).abs() < 1e-6, "variable {variable} in {:?}", space.shape);
        }
    }

    #[test]
    fn the_gradient_is_the_slope_against_every_kind_of_wall() {
        let mut problem = Problem::of_discs(4.0, 4.0, 1.0);
        let (round, corner) = (Shape::Circle { centre: Point::new(2.0, 2.0), radius: 2.3 }, Point::new(2.5, 3.5));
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
