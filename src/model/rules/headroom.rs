//! A limit on a sum over the items of one container, as a search tracks it.

use crate::model::Item;

/// How much more of one figure, such as weight, a container may take.
#[derive(Clone, Copy, Debug)]
pub struct Headroom {
    /// The name of the field that sets the limit.
    pub name: &'static str,
    /// The amount that may still be added to the sum.
    pub spare: f64,
    /// What one item adds to the sum.
    pub demand: fn(&Item) -> f64,
    /// Items of at most this radius are not counted. 0 counts all.
    pub exempt_radius: f64,
}

impl Headroom {
    pub fn demand_of(&self, item: &Item) -> f64 {
        if item.radius > self.exempt_radius { (self.demand)(item) } else { 0.0 }
    }
}
