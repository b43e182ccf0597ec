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
}

impl Item {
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
