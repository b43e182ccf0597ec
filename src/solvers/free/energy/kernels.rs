//! The inner loops, compiled for several instruction sets and chosen at run time. Sums run in a fixed number of
//! lanes, so results do not depend on which is chosen.

use multiversion::multiversion;

/// Vectors of coordinates are padded to a multiple of this.
pub const LANES: usize = 8;

const WORD: usize = u64::BITS as usize;
/// Multiplying by this moves the lowest bit of each byte into the top byte.
const GATHER_LOW_BITS: u64 = 0x0102_0408_1020_4080;

/// A neighbour list: the pairs of balls that may touch.
#[derive(Clone, Debug, Default)]
pub struct Pairs {
    /// The indices of the two balls of each pair.
    pub ends: Vec<[u32; 2]>,
    /// The sum of the two radii of each pair.
    pub reaches: Vec<f64>,
}

impl Pairs {
    /// Each pair with its overlap at `centres`.
    pub(super) fn overlaps<const D: usize>(&self, centres: &[[f64; D]]) -> impl Iterator<Item = ([u32; 2], f64)> {
        self.ends.iter().zip(&self.reaches).map(|(&ends, reach)| {
            let [first, second] = ends.map(|end| centres[end as usize]);
            let square: f64 = (0..D).map(|axis| (first[axis] - second[axis]).powi(2)).sum();
            (ends, positive(reach - square.sqrt()))
        })
    }
}

#[inline(always)]
fn positive(value: f64) -> f64 {
    if value > 0.0 { value } else { 0.0 }
}

#[inline(always)]
pub(super) fn dot(first: &[f64], second: &[f64]) -> f64 {
    let mut sums = [0.0; LANES];
    for (first, second) in first.as_chunks::<LANES>().0.iter().zip(second.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            sums[lane] += first[lane] * second[lane];
        }
    }
    total(sums)
}

#[inline(always)]
fn total(sums: [f64; LANES]) -> f64 {
    ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]))
}

#[inline(always)]
pub(super) fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

#[inline(always)]
pub(super) fn largest_difference(first: &[f64], second: &[f64]) -> f64 {
    let mut largest = [0.0; LANES];
    for (first, second) in first.as_chunks::<LANES>().0.iter().zip(second.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            let difference = (first[lane] - second[lane]).abs();
            largest[lane] = if difference > largest[lane] { difference } else { largest[lane] };
        }
    }
    largest.into_iter().fold(0.0, |largest, lane| if lane > largest { lane } else { largest })
}

/// The squared overlaps of `pairs`, whose count is a multiple of [`LANES`], with their gradient added to `gradient`.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub fn pair_energy<const D: usize>(pairs: &Pairs, centres: &[[f64; D]], gradient: &mut [[f64; D]]) -> f64 {
    pair_energy_in_lanes(pairs, centres, gradient)
}

#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "each index runs over several arrays, in the order that vectorises")]
fn pair_energy_in_lanes<const D: usize>(pairs: &Pairs, centres: &[[f64; D]], gradient: &mut [[f64; D]]) -> f64 {
    let mut energy = [0.0; LANES];
    for (ends, reaches) in pairs.ends.as_chunks::<LANES>().0.iter().zip(pairs.reaches.as_chunks::<LANES>().0) {
        let mut offsets = [[0.0; LANES]; D];
        let mut forces = [0.0; LANES];
        for lane in 0..LANES {
            let (first, second) = (centres[ends[lane][0] as usize], centres[ends[lane][1] as usize]);
            for axis in 0..D {
                offsets[axis][lane] = first[axis] - second[axis];
            }
        }
        for lane in 0..LANES {
            // The tiny addend keeps coincident centres from dividing by zero.
            let mut square = 1e-200;
            for axis in 0..D {
                square += offsets[axis][lane] * offsets[axis][lane];
            }
            let distance = square.sqrt();
            let overlap = positive(reaches[lane] - distance);
            energy[lane] += overlap * overlap;
            forces[lane] = 2.0 * overlap / distance;
        }
        for lane in 0..LANES {
            let (first, second) = (ends[lane][0] as usize, ends[lane][1] as usize);
            let force: [f64; D] = std::array::from_fn(|axis| forces[lane] * offsets[axis][lane]);
            gradient[first] = std::array::from_fn(|axis| gradient[first][axis] - force[axis]);
            gradient[second] = std::array::from_fn(|axis| gradient[second][axis] + force[axis]);
        }
    }
    total(energy)
}

/// The squared overlaps with the sides of a box, whose gradient is written to `gradient`. Coordinates go through the
/// axes in turn, each with the distance that it must keep. Also returns the force on the far side of each axis.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub fn box_energy<const D: usize>(
    coordinates: &[f64],
    distances: &[f64],
    low: [f64; D],
    high: [f64; D],
    gradient: &mut [f64],
) -> (f64, [f64; D]) {
    // The axes fall on the same lanes again after `period` chunks.
    let period = if LANES.is_multiple_of(D) { 1 } else { D };
    let axis = |phase: usize, lane: usize| (phase * LANES + lane) % D;
    let spread = |sides: [f64; D]| -> [[f64; LANES]; D] {
        std::array::from_fn(|phase| std::array::from_fn(|lane| sides[axis(phase, lane)]))
    };
    let (low, high) = (spread(low), spread(high));
    let mut energy = [0.0; LANES];
    let mut pushes = [[0.0; LANES]; D];
    let chunks = coordinates.as_chunks::<LANES>().0.iter().zip(distances.as_chunks::<LANES>().0);
    for (index, ((coordinates, distances), gradient)) in chunks.zip(gradient.as_chunks_mut::<LANES>().0).enumerate() {
        let phase = index % period;
        for lane in 0..LANES {
            let below = positive(low[phase][lane] + distances[lane] - coordinates[lane]);
            let above = positive(coordinates[lane] + distances[lane] - high[phase][lane]);
            energy[lane] += below * below + above * above;
            pushes[phase][lane] += 2.0 * above;
            gradient[lane] = 2.0 * (above - below);
        }
    }
    let mut push = [0.0; D];
    for (phase, lanes) in pushes.into_iter().enumerate().take(period) {
        lanes.into_iter().enumerate().for_each(|(lane, force)| push[axis(phase, lane)] += force);
    }
    (total(energy), push)
}

/// [`LANES`] balls in single precision, with one array for each coordinate.
pub struct Chunk<const D: usize> {
    centres: [[f32; LANES]; D],
    radii: [f32; LANES],
}

impl<const D: usize> Chunk<D> {
    #[inline(always)]
    fn squared_distances(&self, point: [f32; D]) -> [f32; LANES] {
        let mut squares = [0.0; LANES];
        for (places, place) in self.centres.iter().zip(point) {
            for lane in 0..LANES {
                squares[lane] += (places[lane] - place) * (places[lane] - place);
            }
        }
        squares
    }
}

/// Lays `balls` out for the kernels, measured from `origin` in `unit`s, so that single precision serves any scale.
pub fn chunk_balls<const D: usize>(
    chunks: &mut Vec<Chunk<D>>,
    balls: impl Iterator<Item = ([f64; D], f64)>,
    origin: [f64; D],
    unit: f64,
) {
    chunks.clear();
    for (index, (centre, radius)) in balls.enumerate() {
        if index % LANES == 0 {
            chunks.push(Chunk { centres: [[0.0; LANES]; D], radii: [f32::MIN; LANES] });
        }
        let chunk = &mut chunks[index / LANES];
        (0..D).for_each(|axis| chunk.centres[axis][index % LANES] = ((centre[axis] - origin[axis]) / unit) as f32);
        chunk.radii[index % LANES] = (radius / unit) as f32;
    }
}

/// Sweep and prune: appends each pair of the first `count` balls whose rims are within `skin`. The balls must be sorted
/// by their leftmost points, so that only a short run of later balls can reach each. Returns the count of chunks
/// tested.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub fn find_neighbours<const D: usize>(balls: &[Chunk<D>], count: usize, skin: f32, ends: &mut Vec<[u32; 2]>) -> usize {
    let mut tested = 0;
    for first in 0..count {
        let centre: [f32; D] = std::array::from_fn(|axis| balls[first / LANES].centres[axis][first % LANES]);
        let radius = balls[first / LANES].radii[first % LANES];
        // A whole word of results is gathered before any branch is taken on them.
        for (word, chunks) in balls[first / LANES..].chunks(WORD / LANES).enumerate() {
            if chunks[0].centres[0][0] - chunks[0].radii[0] > centre[0] + radius + skin {
                break;
            }
            let mut near = 0_u64;
            for (place, chunk) in chunks.iter().enumerate() {
                let squares = chunk.squared_distances(centre);
                let mut flags = [0; LANES];
                for lane in 0..LANES {
                    let reach = chunk.radii[lane] + radius + skin;
                    flags[lane] = u8::from(squares[lane] < reach * reach.abs());
                }
                near |= (u64::from_le_bytes(flags).wrapping_mul(GATHER_LOW_BITS) >> (WORD - LANES)) << (place * LANES);
            }
            near &= if word == 0 { u64::MAX << (first % LANES + 1) } else { u64::MAX };
            while near != 0 {
                ends.push([first as u32, (first / LANES * LANES + word * WORD) as u32 + near.trailing_zeros()]);
                near &= near - 1;
            }
            tested += chunks.len();
        }
    }
    tested
}

/// The least distance from `point` to the rim of a ball.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub fn clearance<const D: usize>(point: [f32; D], balls: &[Chunk<D>]) -> f32 {
    let mut least = [f32::MAX; LANES];
    for chunk in balls {
        let squares = chunk.squared_distances(point);
        for lane in 0..LANES {
            let distance = squares[lane].sqrt() - chunk.radii[lane];
            least[lane] = if distance < least[lane] { distance } else { least[lane] };
        }
    }
    least.into_iter().fold(f32::MAX, |least, lane| if lane < least { lane } else { least })
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::engine::Random;

    #[multiversion(targets("x86_64+avx2"))]
    fn pair_energy_in_avx2(pairs: &Pairs, centres: &[[f64; 3]], gradient: &mut [[f64; 3]]) -> f64 {
        pair_energy_in_lanes(pairs, centres, gradient)
    }

    #[test]
    fn every_instruction_set_gives_the_same_energy_and_gradient() {
        let mut random = Random::seed_from_u64(1);
        let centres: Vec<[f64; 3]> = (0..16).map(|_| random.random()).collect();
        let ends: Vec<[u32; 2]> = (0..16).flat_map(|first| (0..first).map(move |second| [first, second])).collect();
        let pairs = Pairs { reaches: vec![0.6; ends.len()], ends };
        let [plain, avx2, best] = [pair_energy_in_lanes, pair_energy_in_avx2, pair_energy].map(|variant| {
            let mut gradient = vec![[0.0; 3]; 16];
            (variant(&pairs, &centres, &mut gradient), gradient)
        });
        assert!(plain.0 > 0.0);
        assert_eq!((&avx2, &best), (&plain, &plain));
    }

    #[test]
    fn the_sweep_finds_the_neighbours_that_trying_every_pair_does() {
        let mut random = Random::seed_from_u64(1);
        let mut whole = |below: u8| f64::from(random.random_range(1..below));
        let mut discs: Vec<[f64; 3]> =
            (0..300).map(|disc| [whole(250), whole(20), whole(if disc < 5 { 60 } else { 4 })]).collect();
        discs.sort_by(|first, second| (first[0] - first[2]).total_cmp(&(second[0] - second[2])));
        let mut chunks = Vec::new();
        let mut found = Vec::new();
        chunk_balls(&mut chunks, discs.iter().map(|&[x, y, radius]| ([x, y], radius)), [0.0; 2], 1.0);
        find_neighbours(&chunks, discs.len(), 0.5, &mut found);
        let are_near = |ends: &[u32; 2]| {
            let [first, second] = ends.map(|end| discs[end as usize]);
            (first[0] - second[0]).hypot(first[1] - second[1]) < first[2] + second[2] + 0.5
        };
        let all = (0..300).flat_map(|first| (first + 1..300).map(move |second| [first, second]));
        assert_eq!(found, all.filter(are_near).collect::<Vec<_>>());
    }
}
