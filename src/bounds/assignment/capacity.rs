//! One linear limit on the contents of a room.

use crate::{engine::Bottleneck, model::precision::raised};

/// A size for each item of a place, and an upper bound on the sum of the sizes in one room.
#[derive(Debug)]
pub struct Capacity {
    /// In the order of the place's items.
    pub sizes: Vec<f64>,
    pub total: f64,
    /// What to report if this limit decides the bound.
    pub bottleneck: Bottleneck,
}

impl Capacity {
    /// `total`, raised to cover the rounding of a sum.
    pub fn allowance(&self) -> f64 {
        raised(self.total)
    }
}
