//! The figures that are reported for a layout: its utilization, its fill and its centre of gravity.

use super::{Gravity, Layout, Placement, Point, Problem};

impl Layout {
    /// The share of the container that the items' material takes.
    pub fn utilization(&self, problem: &Problem) -> f64 {
        self.share(problem, self.placements.iter(), Problem::net_content_of)
    }

    /// The share of the container that the outermost items take, counting their bores as taken.
    pub fn fill(&self, problem: &Problem, hosts: &[Option<usize>]) -> f64 {
        let outermost = self.placements.iter().zip(hosts).filter(|(_, host)| host.is_none());
        self.share(problem, outermost.map(|(placement, _)| placement), Problem::content_of)
    }

    fn share<'a>(
        &self,
        problem: &Problem,
        placements: impl Iterator<Item = &'a Placement>,
        content: fn(&Problem, usize) -> f64,
    ) -> f64 {
        let container = &problem.containers[self.container];
        let along = |item: usize| problem.length_in(container, item) / container.whole_length();
        placements.fold(0.0, |sum, placed| sum + content(problem, placed.item) * along(placed.item))
            / self.shape.content()
    }

    /// The centre of gravity in the plane, and its z. None where the items weigh nothing.
    pub fn centre_of_gravity(&self, problem: &Problem) -> Option<(Point, f64)> {
        let gravity = Gravity::of(problem, &self.placements);
        let moment = |placed: &Placement| {
            problem.items[placed.item].weight
                * (placed.z + self.known_length(problem, placed.item).unwrap_or(0.0) / 2.0)
        };
        Some((gravity.centre()?, self.placements.iter().map(moment).sum::<f64>() / gravity.weight))
    }

    /// The item's own length, or else the container's.
    pub fn known_length(&self, problem: &Problem, item: usize) -> Option<f64> {
        problem.items[item].length.or(problem.containers[self.container].length)
    }
}
