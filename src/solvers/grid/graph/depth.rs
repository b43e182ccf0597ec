//! The limit on nesting depth. It concerns whole chains of rings, so no pairwise conflict can express it.

use super::candidates::Grid;
use crate::model::Placement;

impl Grid<'_> {
    /// Whether conflict-free candidates could still lie too deep.
    pub fn depth_can_bind(&self) -> bool {
        self.depth_can_bind
    }

    /// Whether `guest` lies in the bore of `host`.
    pub fn surrounds(&self, host: Placement, guest: Placement) -> bool {
        host.centre.distance(guest.centre) <= self.problem.play(host.item, guest.item) + self.give
    }

    /// The most rings that could lie around one item.
    pub fn longest_chain(&self) -> usize {
        let order = self.problem.by_size();
        let mut depths = vec![0; order.len()];
        for (place, &guest) in order.iter().enumerate() {
            let hosts = order[..place].iter().filter(|&&host| self.can_nest(host, guest));
            depths[guest] = hosts.map(|&host| depths[host] + 1).max().unwrap_or(0);
        }
        depths.into_iter().max().unwrap_or(0)
    }
}
