//! Matches a container's fixed items to the placements of a layout.

use super::{
    Interval, Layout, Placement, Problem,
    neighbours::{Group, Neighbours, Surroundings},
};

impl Layout {
    /// For each of the container's fixed items, the placement that keeps it.
    pub fn find_fixed(&self, problem: &Problem) -> Vec<Option<usize>> {
        let fixed = &problem.containers[self.container].fixed;
        if fixed.is_empty() {
            return Vec::new();
        }
        let slack = self.slack(problem);
        let neighbours = Neighbours::new(problem, self);
        let find = |fixed: &Placement| {
            let near =
                Surroundings { centre: fixed.centre, reach: slack, interval: Interval::new(fixed.z, 0.0).grown(slack) };
            let radius = problem.items[fixed.item].radius;
            let has_its_size = |group: &Group| (group.radii.least..=group.radii.most).contains(&radius);
            neighbours.find(near, has_its_size, |other| {
                let other = self.placements[other];
                other.item == fixed.item && other.centre.distance(fixed.centre).hypot(other.z - fixed.z) <= slack
            })
        };
        fixed.iter().map(find).collect()
    }

    /// For each placement, whether it keeps one of the container's fixed items.
    pub fn fixed_mask(&self, problem: &Problem) -> Vec<bool> {
        let mut mask = vec![false; self.placements.len()];
        self.find_fixed(problem).into_iter().flatten().for_each(|placement| mask[placement] = true);
        mask
    }
}
