//! The inner loops, compiled for several instruction sets and chosen at run time. Each adds in the same order on
//! every processor, so results do not depend on which is chosen.

use std::ops::{Add, Sub};

use multiversion::multiversion;

/// [`sum_differences`] works on whole blocks of this many cells.
pub const BLOCK: usize = 64;
/// The number of counters that are changed or scanned at once. An array of counters needs this many spare ones at its
/// end.
pub const LANES: usize = 16;

/// A float of either width.
pub trait Number: Copy + Default + Add<Output = Self> + Sub<Output = Self> + From<f32> {}
impl Number for f32 {}
impl Number for f64 {}

/// Adds `source[plus + cell] - source[minus + cell]` to `output[cell]` for each `(plus, minus)` in `pairs`. Over
/// running sums, that is a convolution with a stencil, at two reads for each of its columns.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub fn sum_differences<T: Number>(output: &mut [T], source: &[T], pairs: &[(usize, usize)]) {
    for (block, cells) in output.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
        let source = &source[block * BLOCK..];
        let mut sums = *cells;
        for &(plus, minus) in pairs {
            let plus = &source[plus..plus + BLOCK];
            let minus = &source[minus..minus + BLOCK];
            for lane in 0..BLOCK {
                sums[lane] = sums[lane] + (plus[lane] - minus[lane]);
            }
        }
        *cells = sums;
    }
}

/// Writes the running sums of `image` down its columns into `sums`, from row `first_row` on. The rows before stay
/// zero, and those after repeat the totals.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub fn running_sums<T: Number>(sums: &mut [T], image: &[f32], stride: usize, first_row: usize) {
    let mut rows = sums[(first_row - 1) * stride..].chunks_exact_mut(stride);
    let Some(mut previous) = rows.next() else { return };
    let mut lines = image.chunks_exact(stride);
    for row in rows {
        match lines.next() {
            Some(line) => {
                for ((sum, &before), &cell) in row.iter_mut().zip(previous.iter()).zip(line) {
                    *sum = before + T::from(cell);
                }
            }
            None => row.copy_from_slice(previous),
        }
        previous = row;
    }
}

/// The primal step. Each new share is `moved - shift`, clamped between 0 and its ceiling. Writes the reflection, twice
/// the new share minus the old, into `reflected`.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub fn step_shares(reflected: &mut [f32], shares: &[f32], moved: &[f32], ceilings: &[f32], shift: f32) {
    for (((reflected, &share), &moved), &ceiling) in reflected.iter_mut().zip(shares).zip(moved).zip(ceilings) {
        *reflected = 2.0 * clamp(moved - shift, ceiling) - share;
    }
}

/// The dual step. Each multiplier rises by `step` times its clique's overload, and stays at least 0. Overwrites each
/// load with the reflection: twice the new multiplier minus the old.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub fn step_multipliers(loads: &mut [f32], multipliers: &[f32], live: &[f32], step: f32) {
    for ((load, &multiplier), &live) in loads.iter_mut().zip(multipliers).zip(live) {
        *load = 2.0 * live * clamp(multiplier + step * (*load - 1.0), f32::MAX) - multiplier;
    }
}

/// Sets `state` to `weight * reflected + (1 - weight) * anchor`.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub fn blend(state: &mut [f32], reflected: &[f32], anchor: &[f32], weight: f32) {
    for ((state, &reflected), &anchor) in state.iter_mut().zip(reflected).zip(anchor) {
        *state = weight * reflected + (1.0 - weight) * anchor;
    }
}

/// `value` within 0 and `ceiling`, written so that it compiles to two vector instructions.
#[inline(always)]
pub fn clamp(value: f32, ceiling: f32) -> f32 {
    let floored = if value > 0.0 { value } else { 0.0 };
    if floored < ceiling { floored } else { ceiling }
}

/// Adds `change` to the counters in each `(start, length)` of `runs`.
#[multiversion(targets("x86_64+avx2"))]
pub fn add_to_runs(counters: &mut [u16], runs: &[(usize, usize)], change: u16) {
    let mut edge = [0; 2 * LANES];
    edge[..LANES].fill(change);
    for &(start, length) in runs {
        let mut done = 0;
        while done < length {
            let mask = &edge[LANES - (length - done).min(LANES)..][..LANES];
            let chunk = &mut counters[start + done..][..LANES];
            let sums: [u16; LANES] = std::array::from_fn(|lane| chunk[lane].wrapping_add(mask[lane]));
            chunk.copy_from_slice(&sums);
            done += LANES;
        }
    }
}

/// Appends the index of every zero among `rows` runs of `length` counters, `stride` apart from `start` on.
#[multiversion(targets("x86_64+avx2"))]
pub fn find_zeros(zeros: &mut Vec<usize>, counters: &[u16], start: usize, length: usize, rows: usize, stride: usize) {
    for first in (0..rows).map(|row| start + row * stride) {
        let mut at = first;
        while at < first + length {
            let chunk = &counters[at..at + LANES];
            if chunk.iter().fold(false, |found, &counter| found | (counter == 0)) {
                zeros.extend((at..(at + LANES).min(first + length)).filter(|&index| counters[index] == 0));
            }
            at += LANES;
        }
    }
}
