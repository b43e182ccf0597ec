//! What a relaxation has learned about the candidates, for other searches to use.

use std::sync::{Arc, Mutex};

use super::candidates::Candidate;
use crate::engine::lock;

/// One relaxed solution with its bound.
#[derive(Clone, Debug)]
pub struct Prices {
    /// An upper bound on the value of any packing on the grid.
    pub bound: f64,
    /// For each candidate by index, its reduced cost: no packing that holds the candidate is worth more than `bound`
    /// minus this loss.
    pub losses: Vec<f32>,
    /// For each candidate by index, its fractional value in the relaxed solution, from 0 to 1.
    pub shares: Vec<f32>,
    /// The cliques whose multipliers are positive.
    pub cliques: Vec<PricedCliques>,
}

/// A stencil with the columns and rows at which its multiplier is positive.
#[derive(Clone, Debug)]
pub struct PricedCliques {
    pub members: Vec<Candidate>,
    pub anchors: Vec<(i32, i32)>,
}

impl Prices {
    /// Whether the candidate at `index` could be part of a packing worth `value`.
    pub fn could_reach(&self, index: usize, value: f64) -> bool {
        // The losses are rounded to single precision.
        let rounding = f64::from(f32::EPSILON) * self.bound.abs();
        self.bound - f64::from(self.losses[index]) >= value - rounding
    }
}

/// The latest prices, shared between the searches on one grid.
#[derive(Debug, Default)]
pub struct SharedPrices {
    posted: Mutex<Posted>,
}

#[derive(Debug, Default)]
struct Posted {
    latest: Option<Arc<Prices>>,
    is_settled: bool,
}

impl SharedPrices {
    /// Replaces the latest prices.
    pub fn post(&self, prices: Prices) {
        lock(&self.posted).latest = Some(Arc::new(prices));
    }

    pub fn latest(&self) -> Option<Arc<Prices>> {
        lock(&self.posted).latest.clone()
    }

    /// Announces that better prices are not worth waiting for.
    pub fn settle(&self) {
        lock(&self.posted).is_settled = true;
    }

    /// Whether [`Self::settle`] has been called.
    pub fn is_settled(&self) -> bool {
        lock(&self.posted).is_settled
    }
}
