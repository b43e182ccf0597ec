//! The inner loops, at the sizes that the searches use: `cargo bench --bench kernels`.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use roundel::internal::{grid_kernels, overlap_kernels};

/// Nodes in one row of the grid.
const STRIDE: usize = 128;
/// Nodes in the whole grid.
const CELLS: usize = 64 * STRIDE;
/// Width of a stencil, in nodes.
const STENCIL_WIDTH: usize = 16;
const DISCS: usize = 128;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    stencil_sums(&mut criterion);
    blocked_counters(&mut criterion);
    overlap_energy(&mut criterion);
    criterion.final_summary();
}

/// The Lagrangian backend's sum over a stencil, at every node.
fn stencil_sums(criterion: &mut Criterion) {
    let source = vec![1.0_f32; 2 * CELLS];
    let mut output = vec![0.0; CELLS];
    let pairs: Vec<_> = (0..STENCIL_WIDTH).map(|column| (column + STENCIL_WIDTH * STRIDE, column)).collect();
    let mut group = criterion.benchmark_group("stencil");
    group.throughput(Throughput::Elements(CELLS as u64)).bench_function("sum of 16 columns at every node", |bencher| {
        bencher.iter(|| grid_kernels::sum_differences(black_box(&mut output), &source, &pairs));
    });
}

/// The Lagrangian backend's counters of how many placed items block each candidate.
fn blocked_counters(criterion: &mut Criterion) {
    let mut counters = vec![1_u16; CELLS];
    let mut zeros = Vec::new();
    let runs: Vec<_> = (0..STENCIL_WIDTH).map(|row| (row * STRIDE + row, STENCIL_WIDTH - 1)).collect();
    let mut group = criterion.benchmark_group("selection");
    group.bench_function("scan 32 x 32 for vacancies", |bencher| {
        bencher.iter(|| grid_kernels::find_zeros(&mut zeros, black_box(&counters), 0, 32, 32, STRIDE));
    });
    group.bench_function("block 16 rows", |bencher| {
        bencher.iter(|| grid_kernels::add_to_runs(black_box(&mut counters), &runs, 1))
    });
}

/// The free search's energy and gradient, on a square lattice of discs that overlap slightly.
fn overlap_energy(criterion: &mut Criterion) {
    const ROW: usize = 16;
    let centres: Vec<[f64; 2]> = (0..DISCS).map(|disc| [(disc % ROW) as f64, (disc / ROW) as f64]).collect();
    let neighbours =
        |disc: usize| [1, ROW - 1, ROW, ROW + 1].map(|offset| [disc as u32, ((disc + offset) % DISCS) as u32]);
    let ends: Vec<_> = (0..DISCS).flat_map(neighbours).collect();
    let pairs = overlap_kernels::Pairs { reaches: vec![1.05; ends.len()], ends };
    let mut gradient = vec![[0.0; 2]; DISCS];
    let mut group = criterion.benchmark_group("overlap");
    group.throughput(Throughput::Elements(pairs.ends.len() as u64)).bench_function("energy of 512 pairs", |bencher| {
        bencher.iter(|| overlap_kernels::pair_energy(&pairs, black_box(&centres), &mut gradient));
    });
}
