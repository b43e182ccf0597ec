//! An item: its size, its counts, and what the side rules read of it.

use std::{f64::consts::PI, sync::Arc};

use super::Point;

/// The name of a material. An item or a container without one goes with every material.
pub type Material = Option<Arc<str>>;

/// One type of disc, ring or ball.
#[derive(Clone, Debug)]
pub struct Item {
    /// The id is shared, since every subproblem has a copy of the items.
    pub id: Arc<str>,
    pub radius: f64,
    /// The inner radius; 0 for a solid disc.
    pub bore: f64,
    /// The least count of a valid packing. It is 0 where pieces may be missing.
    pub min_count: usize,
    pub max_count: usize,
    pub value: f64,
    pub weight: f64,
    /// The length along z. None where the item takes the container's whole length, as in flat mode.
    pub length: Option<f64>,
    /// The most weight that may stand on it.
    pub max_load: f64,
    pub material: Material,
    /// The holes to cut, each a centre relative to the item's centre, and a radius.
    pub holes: Arc<[(Point, f64)]>,
    pub shortfall: Option<Shortfall>,
    /// The number of the item's group, from 0.
    pub group: Option<usize>,
}

/// The terms on which pieces of an item may be missing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shortfall {
    /// The count below which pieces are missing.
    pub ordered: usize,
    /// The cost of each missing piece.
    pub cost: f64,
}

impl Item {
    /// How many pieces are ordered, whether or not they may be missing.
    pub fn ordered(&self) -> usize {
        self.shortfall.map_or(0, |shortfall| shortfall.ordered).max(self.min_count)
    }

    /// The count beyond which a piece saves nothing under a MIN objective: what is ordered, as far as it may be placed.
    pub fn most_needed(&self) -> usize {
        self.ordered().min(self.max_count)
    }

    /// The cost of one missing piece; 0 where none may be missing.
    pub fn cost_of_missing(&self) -> f64 {
        self.shortfall.map_or(0.0, |shortfall| shortfall.cost)
    }

    /// The cost of the pieces that are missing when this many are `placed`.
    pub fn shortfall_cost(&self, placed: usize) -> f64 {
        self.shortfall.map_or(0.0, |shortfall| shortfall.cost * shortfall.ordered.saturating_sub(placed) as f64)
    }

    /// The lesser of the item's diameter and its length.
    pub fn shortest_side(&self) -> f64 {
        (2.0 * self.radius).min(self.length.unwrap_or(f64::INFINITY))
    }

    /// The area of its outer circle.
    pub fn outer_area(&self) -> f64 {
        PI * self.radius * self.radius
    }

    /// The area of the disc, less its bore.
    pub fn net_area(&self) -> f64 {
        PI * (self.radius * self.radius - self.bore * self.bore)
    }
}
