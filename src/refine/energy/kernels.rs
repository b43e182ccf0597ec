//! The inner loops, compiled for several instruction sets and chosen at run time. Sums run in a fixed number of
//! lanes, so results do not depend on which is chosen.

use multiversion::multiversion;

/// Vectors of coordinates are padded to a multiple of this.
pub const LANES: usize = 8;

const WORD: usize = u64::BITS as usize;
/// Multiplying by this moves the lowest bit of each byte into the top byte.
const GATHER_LOW_BITS: u64 = 0x0102_0408_1020_4080;

/// Two discs that may touch.
#[derive(Clone, Debug, Default)]
pub struct Pairs {
    /// Which two discs.
    pub ends: Vec<[u32; 2]>,
    /// The sum of their radii.
    pub reaches: Vec<f64>,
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
pub fn pair_energy(pairs: &Pairs, centres: &[[f64; 2]], gradient: &mut [[f64; 2]]) -> f64 {
    let mut energy = [0.0; LANES];
    for (ends, reaches) in pairs.ends.as_chunks::<LANES>().0.iter().zip(pairs.reaches.as_chunks::<LANES>().0) {
        let (mut across, mut up, mut forces) = ([0.0; LANES], [0.0; LANES], [0.0; LANES]);
        for lane in 0..LANES {
            let (first, second) = (centres[ends[lane][0] as usize], centres[ends[lane][1] as usize]);
            (across[lane], up[lane]) = (first[0] - second[0], first[1] - second[1]);
        }
        for lane in 0..LANES {
            // The tiny addend keeps coincident centres from dividing by zero.
            let distance = (across[lane] * across[lane] + up[lane] * up[lane] + 1e-200).sqrt();
            let overlap = positive(reaches[lane] - distance);
            energy[lane] += overlap * overlap;
            forces[lane] = 2.0 * overlap / distance;
        }
        for lane in 0..LANES {
            let (first, second) = (ends[lane][0] as usize, ends[lane][1] as usize);
            let force = [forces[lane] * across[lane], forces[lane] * up[lane]];
            gradient[first] = [gradient[first][0] - force[0], gradient[first][1] - force[1]];
            gradient[second] = [gradient[second][0] + force[0], gradient[second][1] + force[1]];
        }
    }
    total(energy)
}

/// The squared overlaps with the sides of a box, whose gradient is written to `gradient`. Coordinates alternate x
/// and y, each with the distance that it must keep. Also returns the force on the right and on the top side.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub fn box_energy(
    coordinates: &[f64],
    distances: &[f64],
    low: [f64; 2],
    high: [f64; 2],
    gradient: &mut [f64],
) -> (f64, [f64; 2]) {
    let (low, high): ([f64; LANES], [f64; LANES]) =
        (std::array::from_fn(|lane| low[lane % 2]), std::array::from_fn(|lane| high[lane % 2]));
    let (mut energy, mut push) = ([0.0; LANES], [0.0; LANES]);
    let chunks = coordinates.as_chunks::<LANES>().0.iter().zip(distances.as_chunks::<LANES>().0);
    for ((coordinates, distances), gradient) in chunks.zip(gradient.as_chunks_mut::<LANES>().0) {
        for lane in 0..LANES {
            let below = positive(low[lane] + distances[lane] - coordinates[lane]);
            let above = positive(coordinates[lane] + distances[lane] - high[lane]);
            energy[lane] += below * below + above * above;
            push[lane] += 2.0 * above;
            gradient[lane] = 2.0 * (above - below);
        }
    }
    (total(energy), [0, 1].map(|axis| (push[axis] + push[axis + 4]) + (push[axis + 2] + push[axis + 6])))
}

/// Some discs in single precision: their x, their y and their radii.
pub type DiscChunk = [[f32; LANES]; 3];

/// Lays `discs` out for the kernels, measured from `origin` in `unit`s, so that single precision serves any scale.
pub fn chunk_discs(chunks: &mut Vec<DiscChunk>, discs: impl Iterator<Item = [f64; 3]>, origin: [f64; 2], unit: f64) {
    chunks.clear();
    for (index, [x, y, radius]) in discs.enumerate() {
        if index % LANES == 0 {
            chunks.push([[0.0; LANES], [0.0; LANES], [f32::MIN; LANES]]);
        }
        let [xs, ys, radii] = &mut chunks[index / LANES];
        [xs[index % LANES], ys[index % LANES], radii[index % LANES]] =
            [x - origin[0], y - origin[1], radius].map(|length| (length / unit) as f32);
    }
}

/// Appends each pair of discs whose rims are within `skin`, and of which one is among the first `mobile`.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub fn find_neighbours(ends: &mut Vec<[u32; 2]>, discs: &[DiscChunk], mobile: usize, skin: f32) {
    for first in 0..mobile {
        let [x, y, radius] = [0, 1, 2].map(|part| discs[first / LANES][part][first % LANES]);
        // A whole word of results is gathered before any branch is taken on them.
        for (word, chunks) in discs.chunks(WORD / LANES).enumerate().skip(first / WORD) {
            let mut near = 0_u64;
            for (chunk, [xs, ys, radii]) in chunks.iter().enumerate() {
                let mut flags = [0; LANES];
                for lane in 0..LANES {
                    let (across, up, reach) = (xs[lane] - x, ys[lane] - y, radii[lane] + radius + skin);
                    flags[lane] = u8::from(across * across + up * up < reach * reach.abs());
                }
                near |= (u64::from_le_bytes(flags).wrapping_mul(GATHER_LOW_BITS) >> (WORD - LANES)) << (chunk * LANES);
            }
            if word == first / WORD {
                near &= u64::MAX << (first % WORD) << 1;
            }
            while near != 0 {
                ends.push([first as u32, (word * WORD) as u32 + near.trailing_zeros()]);
                near &= near - 1;
            }
        }
    }
}

/// The least distance from `point` to the rim of a disc.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub fn clearance(point: [f32; 2], discs: &[DiscChunk]) -> f32 {
    let mut least = [f32::MAX; LANES];
    for [xs, ys, radii] in discs {
        for lane in 0..LANES {
            let (across, up) = (xs[lane] - point[0], ys[lane] - point[1]);
            let distance = (across * across + up * up).sqrt() - radii[lane];
            least[lane] = if distance < least[lane] { distance } else { least[lane] };
        }
    }
    least.into_iter().fold(f32::MAX, |least, lane| if lane < least { lane } else { least })
}
