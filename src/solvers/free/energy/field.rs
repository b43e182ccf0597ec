//! The overlap energy of balls in two or three dimensions with its gradient, over lists of neighbours.

use std::collections::BTreeMap;

use super::{
    descent::Function,
    kernels::{Chunk, LANES, Pairs, chunk_balls, find_neighbours, largest_difference, pair_energy},
};
use crate::solvers::free::parameters::minimiser;

/// The change of one coordinate, in skins, below which the neighbour list misses no pair in the plane. Two discs that
/// each move this far along both axes just close the skin between them.
const SURE_DRIFT: f64 = 0.35;
const STEPS_PER_PAIR: usize = 3;
const STEPS_PER_LISTED_BALL: usize = 60;

/// A ball's centre and its radius.
pub type Ball<const D: usize> = ([f64; D], f64);

/// The balls at one point of a field.
#[derive(Clone, Copy)]
pub struct Balls<'a> {
    /// The coordinates of each mobile ball, then of each pinned one, then the enclosure's sides, then padding.
    pub point: &'a [f64],
    pub radii: &'a [f64],
    /// For each coordinate, how far it must stay from a wall.
    pub distances: &'a [f64],
    /// The count of mobile balls.
    pub mobile: usize,
}

/// The walls around some balls.
pub trait Enclosure<const D: usize> {
    /// The extent along each axis. It is a variable of the field where the walls can give way.
    fn sides(&self) -> [f64; D];

    /// How far from the walls the centre of a mobile ball must stay.
    fn mobile_distance(&self, radius: f64) -> f64;

    /// How far from the walls the centre of a pinned ball must stay. Minus infinity if the walls ignore such balls.
    fn pinned_distance(&self, radius: f64) -> f64;

    /// The energy of the walls, and the steps of work that it took. Overwrites all of `gradient`.
    fn energy(&self, balls: Balls, gradient: &mut [f64]) -> (f64, usize);

    /// How far one ball reaches into the walls, and the steps of work that it took.
    fn overlap(&self, centre: [f64; D], radius: f64) -> (f64, usize);
}

/// What a field keeps from one use to the next.
#[derive(Default)]
pub struct Buffers<const D: usize> {
    radii: Vec<f64>,
    distances: Vec<f64>,
    pub pairs: Pairs,
    /// The coordinates for which the pairs were listed.
    listed_at: Vec<f64>,
    chunks: Vec<Chunk<D>>,
    /// The balls in their order along the longest side. The order changes little from one listing to the next.
    order: Vec<u32>,
}

/// The energy as a function of the coordinates that [`Balls`] lists.
pub struct Field<'a, const D: usize, E> {
    enclosure: E,
    buffers: &'a mut Buffers<D>,
    mobile: usize,
    /// The greatest distance between the rims of two balls that are listed as neighbours.
    skin: f64,
    /// The pairs are listed anew when a coordinate has moved this many skins.
    drift: f64,
}

impl<'a, const D: usize, E: Enclosure<D>> Field<'a, D, E> {
    /// The field of `balls`, of which the first `mobile` may move. Writes their positions to `coordinates`.
    pub fn new(
        enclosure: E,
        balls: impl Iterator<Item = Ball<D>>,
        mobile: usize,
        coordinates: &mut Vec<f64>,
        buffers: &'a mut Buffers<D>,
    ) -> Self {
        coordinates.clear();
        buffers.radii.clear();
        buffers.distances.clear();
        buffers.listed_at.clear();
        for (index, (centre, radius)) in balls.enumerate() {
            coordinates.extend(centre);
            let distance =
                if index < mobile { enclosure.mobile_distance(radius) } else { enclosure.pinned_distance(radius) };
            buffers.distances.extend([distance; D]);
            buffers.radii.push(radius);
        }
        coordinates.extend(enclosure.sides());
        coordinates.resize(coordinates.len().next_multiple_of(LANES), 0.0);
        buffers.distances.resize(coordinates.len(), f64::NEG_INFINITY);

        let mean_radius = buffers.radii[..mobile].iter().sum::<f64>() / mobile.max(1) as f64;
        Self { enclosure, buffers, mobile, drift: minimiser::LOOSE_DRIFT, skin: minimiser::SKIN * mean_radius }
    }

    pub fn mean_radius(&self) -> f64 {
        self.skin / minimiser::SKIN
    }

    pub fn mobile_radii(&self) -> &[f64] {
        &self.buffers.radii[..self.mobile]
    }

    /// The index of the enclosure's first side among the coordinates.
    pub fn size_at(&self) -> usize {
        D * self.buffers.radii.len()
    }

    /// From now on, rebuilds the neighbour list often enough to miss no pair. Says whether the list may have missed one
    /// at `point`.
    pub fn tighten_pair_list(&mut self, point: &[f64]) -> bool {
        self.drift = SURE_DRIFT * (2.0 / D as f64).sqrt();
        self.has_drifted(point)
    }

    /// Writes the sum of each mobile ball's overlaps, and returns the work done.
    pub fn write_loads(&self, point: &[f64], loads: &mut [f64]) -> usize {
        let centres = point.as_chunks::<D>().0;
        let Buffers { radii, pairs, .. } = &*self.buffers;
        let mut steps = STEPS_PER_PAIR * pairs.ends.len();
        for (ball, load) in loads.iter_mut().enumerate().take(self.mobile) {
            let (overlap, work) = self.enclosure.overlap(centres[ball], radii[ball]);
            *load = overlap;
            steps += work;
        }
        for (ends, overlap) in pairs.overlaps(centres) {
            ends.iter().for_each(|&end| loads[end as usize] += overlap);
        }
        steps
    }

    /// Gives the mobile balls new radii.
    pub fn resize(&mut self, new_radii: impl Iterator<Item = (usize, f64)>) {
        let Buffers { radii, distances, pairs, .. } = &mut *self.buffers;
        for (ball, radius) in new_radii {
            radii[ball] = radius;
            distances[D * ball..][..D].fill(self.enclosure.mobile_distance(radius));
        }
        for (&[first, second], reach) in
            pairs.ends.iter().zip(&mut pairs.reaches).filter(|(ends, _)| ends[0] != ends[1])
        {
            *reach = radii[first as usize] + radii[second as usize];
        }
    }

    /// Forces a rebuild of the neighbour list before its next use.
    pub fn forget_pairs(&mut self) {
        self.buffers.listed_at.clear();
    }

    fn has_drifted(&self, point: &[f64]) -> bool {
        self.buffers.listed_at.is_empty() || largest_difference(point, &self.buffers.listed_at) > self.drift * self.skin
    }

    /// Lists the pairs of neighbours in which at least one ball can move. Returns the work done.
    fn list_pairs(&mut self, point: &[f64]) -> usize {
        let Buffers { radii, pairs, listed_at, chunks, order, .. } = &mut *self.buffers;
        let centres = point.as_chunks::<D>().0;
        let sides = self.enclosure.sides();
        point.clone_into(listed_at);
        pairs.ends.clear();
        let along = (0..D).fold(0, |longest, axis| if sides[axis] > sides[longest] { axis } else { longest });
        let turned = |ball: usize| std::array::from_fn(|axis| centres[ball][(along + axis) % D]);
        let start = |ball: &u32| centres[*ball as usize][along] - radii[*ball as usize];
        if order.len() != radii.len() {
            order.clear();
            order.extend(0..radii.len() as u32);
        }
        order.sort_by(|first, second| start(first).total_cmp(&start(second)));
        // The sweep tests a ball against all balls in a slice across the sweep axis. In a solid those are many, so the
        // sweep goes slab by slab.
        let slabs = if D == 3 { (radii.len() as f64).cbrt() / minimiser::BALLS_ACROSS_A_SLAB } else { 0.0 };
        let slab_of = |ball: u32, side: f64| {
            let place: [f64; D] = turned(ball as usize);
            ((place[1] + side * (radii[ball as usize] + self.skin / 2.0)) * slabs / sides[(along + 1) % D]).floor()
                as i64
        };
        let mut members = BTreeMap::<i64, Vec<u32>>::new();
        for &ball in order.iter().take_while(|_| slabs > minimiser::LEAST_SLABS) {
            (slab_of(ball, -1.0)..=slab_of(ball, 1.0)).for_each(|slab| members.entry(slab).or_default().push(ball));
        }
        let all = members.is_empty().then_some((None, &order[..]));
        let mut steps = 0;
        for (slab, members) in members.iter().map(|(&slab, members)| (Some(slab), &members[..])).chain(all) {
            let balls = members.iter().map(|&ball| (turned(ball as usize), radii[ball as usize]));
            let known = pairs.ends.len();
            chunk_balls(chunks, balls, turned(0), self.skin);
            steps += STEPS_PER_LISTED_BALL * members.len()
                + D * find_neighbours(chunks, members.len(), 1.0, &mut pairs.ends);
            pairs.ends[known..].iter_mut().for_each(|ends| *ends = ends.map(|place| members[place as usize]));
            if let Some(slab) = slab {
                // A pair belongs to the first slab that has both.
                let is_repeat = |ends: &mut [u32; 2]| ends.iter().all(|&ball| slab_of(ball, -1.0) < slab);
                pairs.ends.extract_if(known.., is_repeat).for_each(drop);
            }
        }
        pairs.ends.retain(|&[first, second]| (first.min(second) as usize) < self.mobile);
        pairs.reaches.clear();
        pairs.reaches.extend(pairs.ends.iter().map(|&[first, second]| radii[first as usize] + radii[second as usize]));
        // The padding pairs a ball with itself at no reach, which costs no energy.
        let padded = pairs.ends.len().next_multiple_of(LANES);
        pairs.ends.resize(padded, [0, 0]);
        pairs.reaches.resize(padded, 0.0);
        steps
    }
}

impl<const D: usize, E: Enclosure<D>> Function for Field<'_, D, E> {
    fn energy(&mut self, point: &[f64], gradient: &mut [f64]) -> (f64, usize) {
        let listing = if self.has_drifted(point) { self.list_pairs(point) } else { 0 };
        let Buffers { radii, distances, pairs, .. } = &*self.buffers;
        let (walls, steps) = self.enclosure.energy(Balls { point, radii, distances, mobile: self.mobile }, gradient);
        let energy = walls + pair_energy::<D>(pairs, point.as_chunks().0, gradient.as_chunks_mut().0);
        gradient[D * self.mobile..self.size_at()].fill(0.0);
        (energy, point.len() + listing + steps + STEPS_PER_PAIR * pairs.ends.len())
    }
}

#[cfg(test)]
pub(super) mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::{engine::Random, solvers::free::energy::kernels::box_energy};

    /// A cube of this side.
    pub struct Cube(pub f64);

    impl Enclosure<3> for Cube {
        fn sides(&self) -> [f64; 3] {
            [self.0; 3]
        }

        fn mobile_distance(&self, radius: f64) -> f64 {
            radius
        }

        fn pinned_distance(&self, radius: f64) -> f64 {
            radius
        }

        fn energy(&self, balls: Balls, gradient: &mut [f64]) -> (f64, usize) {
            (box_energy(balls.point, balls.distances, [0.0; 3], self.sides(), gradient).0, 0)
        }

        fn overlap(&self, centre: [f64; 3], radius: f64) -> (f64, usize) {
            (centre.iter().map(|place| (radius - place.min(self.0 - place)).max(0.0)).sum(), 0)
        }
    }

    pub fn assert_gradient_is_the_slope(field: &mut impl Function, point: &[f64], variables: usize) {
        let mut gradient = point.to_vec();
        let mut unused = point.to_vec();
        assert!(field.energy(point, &mut gradient).0 > 0.1);
        for (variable, slope) in gradient.into_iter().enumerate().take(variables) {
            let [below, above] = [-1e-6, 1e-6].map(|step| {
                let mut moved = point.to_vec();
                moved[variable] += step;
                field.energy(&moved, &mut unused).0
            });
            assert!(((above - below) / 2e-6 - slope).abs() < 1e-6, "variable {variable}");
        }
    }

    #[test]
    fn slabs_miss_no_overlap_and_count_none_twice() {
        let mut random = Random::seed_from_u64(1);
        let mut point = Vec::new();
        let mut buffers = Buffers::default();
        let mut ball = |number: u32| {
            (random.random::<[f64; 3]>().map(|share| 5.0 + 25.0 * share), if number < 5 { 4.5 } else { 0.8 })
        };
        let balls: Vec<Ball<3>> = (0..2_500).map(&mut ball).collect();
        let overlap = |(first, own): &Ball<3>, (second, other): &Ball<3>| {
            (own + other - (0..3).map(|axis| (first[axis] - second[axis]).powi(2)).sum::<f64>().sqrt()).max(0.0)
        };
        let pairs = balls
            .iter()
            .enumerate()
            .flat_map(|(place, one)| balls[..place].iter().map(move |other| overlap(one, other)));
        let expected: f64 = pairs.map(|overlap| overlap * overlap).sum();
        let mut field = Field::new(Cube(35.0), balls.iter().copied(), balls.len(), &mut point, &mut buffers);
        assert!((field.energy(&point, &mut point.clone()).0 / expected - 1.0).abs() < 1e-12);
    }
}
