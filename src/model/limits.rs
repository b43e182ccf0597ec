//! How large a request may be.

use std::time::Duration;

/// The sizes past which a request is refused. The defaults lie well above real orders.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Most item types in a problem.
    pub item_types: usize,
    /// Most container types in a problem.
    pub container_types: usize,
    /// Most items that a packing holds, or that a problem could come to hold, repeats included.
    pub placements: usize,
    /// Most polygon corners in a problem, over all its shapes.
    pub polygon_points: usize,
    /// Most keep-outs in a problem, and most zones.
    pub keep_outs: usize,
    /// Most grid nodes in a container, times the item types.
    pub grid_size: usize,
    /// Most coefficients in the exact backend's model.
    pub model_size: usize,
    /// Most bytes in one rendered file, and in the packing of one response as JSON.
    pub output_size: usize,
    /// Longest time limit.
    pub time_limit: Duration,
    /// Most bytes of address space for one HiGHS worker process.
    pub worker_memory: u64,
}

impl Limits {
    /// Most items that a problem may list. Those that differ only in id and counts are one type, so a list with a row
    /// for each piece may be far longer than [`Self::item_types`].
    pub(crate) fn listed_items(&self) -> usize {
        const LISTED_PER_TYPE: usize = 25;
        self.item_types.saturating_mul(LISTED_PER_TYPE)
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            item_types: 2_000,
            container_types: 200,
            placements: 1_000_000,
            polygon_points: 5_000,
            keep_outs: 2_000,
            grid_size: 8_000_000,
            model_size: 20_000_000,
            output_size: 256 << 20,
            time_limit: Duration::from_secs(3_600),
            worker_memory: 4 << 30,
        }
    }
}
