//! Lays numbers out as padded images, so that summing a stencil at every node is a few passes over flat arrays.

use std::ops::Range;

use super::kernels::{BLOCK, Number, running_sums, sum_differences};
use crate::solvers::grid::graph::{Candidate, Grid};

/// Where each node lies in an image. The rows share their padding, which always holds zero.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    /// The columns and rows that a stencil may reach from its anchor.
    reach: (i32, i32),
    columns: usize,
    rows: usize,
    stride: usize,
}

impl Frame {
    /// The frame for stencils whose members lie within `stencil_radius` of their anchor.
    pub fn new(grid: &Grid, stencil_radius: f64) -> Self {
        let reach = grid.reach(stencil_radius);
        let columns = grid.columns as usize;
        Self { reach, columns, rows: grid.rows as usize, stride: columns + reach.0 as usize }
    }

    /// The number of cells in one image.
    pub fn cells(&self) -> usize {
        (self.rows * self.stride).next_multiple_of(BLOCK)
    }

    /// The cell of each node, in the grid's order.
    pub fn node_cells(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        let Self { columns, rows, stride, .. } = *self;
        (0..rows).flat_map(move |row| row * stride..row * stride + columns)
    }

    /// The column and row of `cell`.
    pub fn node(&self, cell: usize) -> (i32, i32) {
        ((cell % self.stride) as i32, (cell / self.stride) as i32)
    }

    /// The cells of `item` in a stack of images.
    pub fn layer(&self, item: usize) -> Range<usize> {
        item * self.cells()..(item + 1) * self.cells()
    }

    /// The length of one image of running sums, which is padded above and below as well.
    pub fn sums_cells(&self) -> usize {
        (self.cells().div_ceil(self.stride) + 2 * self.rows_before()) * self.stride
    }

    /// Writes the running sums of `image` down its columns.
    pub fn accumulate<T: Number>(&self, sums: &mut [T], image: &[f32]) {
        running_sums(sums, &image[..self.rows * self.stride], self.stride, self.rows_before());
    }

    fn rows_before(&self) -> usize {
        self.reach.1 as usize + 2
    }

    /// The two places in running sums whose difference is the sum over `rows` of `column`, seen from cell 0.
    fn pair(&self, column: i32, rows: Range<i32>) -> (usize, usize) {
        let place =
            |row: i32| ((self.rows_before() as i32 + row) as usize * self.stride).wrapping_add_signed(column as isize);
        (place(rows.end - 1), place(rows.start - 1))
    }
}

/// A clique, to be laid down at every node.
#[derive(Clone, Debug)]
pub struct Stencil {
    /// Sorted offsets from the anchor.
    pub members: Vec<Candidate>,
    /// For each item, the number of members.
    pub sizes: Vec<usize>,
    /// For each run of members, the two places in the items' stacked running sums whose difference is the run's sum.
    gathering: Vec<(usize, usize)>,
    /// For each item, such pairs of places in the running sums of the multipliers. They sum over the anchors whose
    /// cliques hold a given node.
    spreading: Vec<Vec<(usize, usize)>>,
}

impl Stencil {
    pub fn new(mut members: Vec<Candidate>, frame: &Frame, items: usize) -> Self {
        members.sort_unstable();
        let mut sizes = vec![0; items];
        let mut gathering = Vec::new();
        let mut spreading = vec![Vec::new(); items];
        for run in members.chunk_by(|&before, &after| before.shifted(0, 1) == after) {
            let Candidate { item, column, row } = run[0];
            let length = run.len() as i32;
            let (plus, minus) = frame.pair(column, row..row + length);
            gathering.push((item * frame.sums_cells() + plus, item * frame.sums_cells() + minus));
            spreading[item].push(frame.pair(-column, 1 - row - length..1 - row));
            sizes[item] += run.len();
        }
        Self { members, sizes, gathering, spreading }
    }

    /// The number of runs: stretches of members in one column. The work of using the stencil is proportional to this
    /// number.
    pub fn runs(&self) -> usize {
        self.gathering.len()
    }

    /// Writes at each anchor the sum of the members' shares, given the stacked running sums of the shares.
    pub fn gather(&self, loads: &mut [f32], share_sums: &[f32]) {
        loads.fill(0.0);
        sum_differences(loads, share_sums, &self.gathering);
    }

    /// Adds to each candidate the multipliers of the cliques that hold it, given their running sums.
    pub fn spread<T: Number>(&self, prices: &mut [T], multiplier_sums: &[T], frame: &Frame) {
        for (item, pairs) in self.spreading.iter().enumerate().filter(|(_, pairs)| !pairs.is_empty()) {
            sum_differences(&mut prices[frame.layer(item)], multiplier_sums, pairs);
        }
    }
}
