//! What is packed.

use std::{f64::consts::PI, sync::Arc};

use super::Point;

/// The name of a material. An item or a container without one goes with every material.
pub type Material = Option<Arc<str>>;

/// One type of disc, ring or ball.
#[derive(Clone, Debug)]
pub struct Item {
    /// Shared, since every part of a problem that is solved by itself has a copy of the items.
    pub id: Arc<str>,
    pub radius: f64,
    /// The inner radius; 0 for a solid disc.
    pub bore: f64,
    pub min_count: usize,
    pub max_count: usize,
    pub value: f64,
    pub weight: f64,
    /// None where it takes the container's whole length, as in flat mode.
    pub length: Option<f64>,
    /// The most weight that may stand on it.
    pub max_load: f64,
    pub material: Material,
    /// Each a centre, from the item's own, and a radius.
    pub holes: Arc<[(Point, f64)]>,
}

impl Item {
    /// Its diameter, or its length if that is less.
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
