//! The overlap energy of the pieces in a space, over lists of neighbours.

use super::{
    descent::{Descent, Landscape, Patience},
    kernels::{DiscChunk, LANES, Pairs, box_energy, chunk_discs, find_neighbours, largest_difference, pair_energy},
    walls::wall_energy,
};
use crate::{
    model::{Bounds, BoxIndex, Objective, Point, Problem, Shape},
    refine::{
        piece::{Disc, Piece},
        space::Space,
    },
    search::Meter,
};

/// Discs count as neighbours when their rims are within this share of the mean radius.
const SKIN: f64 = 0.75;
/// Two discs that each move this many skins along both axes can just close the skin between them. Far more seldom does.
const SURE_DRIFT: f64 = 0.35;
const LOOSE_DRIFT: f64 = 1.0;
/// Up to this many discs, trying every pair is faster than a tree.
const MOST_FOR_ALL_PAIRS: usize = 1_000;
const STEPS_PER_PAIR: usize = 3;

/// Makes the open dimensions of the space variables too, pressed inward.
#[derive(Clone, Copy, Debug)]
pub struct Pressure {
    /// What one unit of the objective costs in energy.
    pub strength: f64,
}

/// Relaxes pieces again and again, without allocating.
#[derive(Default)]
pub struct Springs {
    descent: Descent,
    /// The x and y of each piece, then of each pinned disc, then the open width and height.
    coordinates: Vec<f64>,
    buffers: Buffers,
}

#[derive(Default)]
struct Buffers {
    radii: Vec<f64>,
    /// For each coordinate, how far it must stay from a wall.
    distances: Vec<f64>,
    pairs: Pairs,
    /// The coordinates for which the pairs were listed.
    listed_at: Vec<f64>,
    chunks: Vec<DiscChunk>,
}

struct Field<'a> {
    problem: &'a Problem,
    space: &'a Space,
    pressure: Option<Pressure>,
    buffers: &'a mut Buffers,
    mobile: usize,
    skin: f64,
    /// The pairs are listed anew when a coordinate has moved this many skins.
    drift: f64,
}

impl Springs {
    /// Moves `pieces`, and under `pressure` the space's open sides, toward a minimum. Returns the sum of the squared
    /// overlaps, plus the pressure's strength times the objective.
    pub fn relax(
        &mut self,
        problem: &Problem,
        space: &mut Space,
        pieces: &mut [Piece],
        pressure: Option<Pressure>,
        patience: Patience,
        meter: &mut Meter,
    ) -> f64 {
        let Self { descent, coordinates, buffers } = self;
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
        let (bounds, size_at) = (space.shape.bounds(), coordinates.len());
        coordinates.extend([bounds.width(), bounds.height()]);
        coordinates.resize(coordinates.len().next_multiple_of(LANES), 0.0);
        buffers.distances.resize(coordinates.len(), f64::NEG_INFINITY);

        let mean_radius = buffers.radii[..pieces.len()].iter().sum::<f64>() / pieces.len().max(1) as f64;
        let mut field = Field {
            problem,
            space,
            pressure,
            buffers,
            mobile: pieces.len(),
            drift: LOOSE_DRIFT,
            skin: SKIN * mean_radius,
        };
        let mut height = descent.run(&mut field, coordinates, mean_radius, patience, meter);
        // A stale list can only miss energy, so only a result that will be used needs a sure one.
        if height < patience.must_beat && field.has_drifted(coordinates, SURE_DRIFT) {
            field.drift = SURE_DRIFT;
            height = descent.run(&mut field, coordinates, mean_radius, patience, meter);
        }
        if pressure.is_some() {
            space.shape = problem.sized_shape(&problem.containers[0], coordinates[size_at], coordinates[size_at + 1]);
        }
        for (piece, &[x, y]) in pieces.iter_mut().zip(coordinates.as_chunks().0) {
            piece.disc.centre = Point::new(x, y);
        }
        height
    }
}

impl Landscape for Field<'_> {
    fn height(&mut self, point: &[f64], gradient: &mut [f64]) -> (f64, usize) {
        let mut steps = point.len();
        if self.has_drifted(point, self.drift) {
            steps += self.list_pairs(point);
        }
        let size_at = 2 * self.buffers.radii.len();
        let (width, height) = (point[size_at], point[size_at + 1]);
        let sized = self.pressure.map(|_| self.problem.sized_shape(&self.problem.containers[0], width, height));
        let (mut energy, push) = self.outline(sized.as_ref().unwrap_or(&self.space.shape), point, gradient, &mut steps);
        let (centres, slopes) = (point.as_chunks().0, gradient.as_chunks_mut().0);
        energy += self.obstacles(centres, slopes, &mut steps) + pair_energy(&self.buffers.pairs, centres, slopes);
        gradient[2 * self.mobile..].fill(0.0);

        if let Some(Pressure { strength }) = self.pressure {
            let objective = self.problem.objective;
            energy += strength * objective.of_size(width, height);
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

impl Field<'_> {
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
            let (own, force) = wall_energy(shape, false, Point::new(x, y), distances[2 * disc]);
            if own > 0.0 {
                *slope = [force.x, force.y];
                energy += own;
                // A circle's rim moves by half of what its diameter does.
                push += own.sqrt();
            }
        }
        *steps += touching * self.space.test_steps(self.problem) / 2;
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
        let Buffers { radii, pairs, listed_at, chunks, .. } = &mut *self.buffers;
        let (centres, skin) = (&point.as_chunks::<2>().0[..radii.len()], self.skin);
        point.clone_into(listed_at);
        pairs.ends.clear();
        let steps = if radii.len() <= MOST_FOR_ALL_PAIRS {
            let discs = centres.iter().zip(radii.iter()).map(|(&[x, y], &radius)| [x, y, radius]);
            chunk_discs(chunks, discs, [point[0], point[1]], skin);
            find_neighbours(&mut pairs.ends, chunks, self.mobile, 1.0);
            self.mobile * (radii.len() / 6 + 25)
        } else {
            let around =
                |disc: usize| Bounds::around(Point::new(centres[disc][0], centres[disc][1]), radii[disc] + skin / 2.0);
            let index = BoxIndex::new((0..radii.len()).map(around).collect());
            for first in 0..self.mobile {
                index.for_each(around(first), |second| {
                    pairs.ends.extend((second > first).then_some([first as u32, second as u32]))
                });
            }
            300 * self.mobile + 80 * radii.len()
        };
        pairs.reaches.clear();
        pairs.reaches.extend(pairs.ends.iter().map(|&[first, second]| radii[first as usize] + radii[second as usize]));
        // The padding pairs a disc with itself at no reach, which costs no energy.
        let padded = pairs.ends.len().next_multiple_of(LANES);
        pairs.ends.resize(padded, [0, 0]);
        pairs.reaches.resize(padded, 0.0);
        steps
    }
}
