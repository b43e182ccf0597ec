//! What a layout comes to: how full it is, how high, and where its weight lies.

use super::{Container, Layout, Mode, Placement, Point, Problem, precision::exact_sum};

/// A weight, and its moment about the origin.
#[derive(Clone, Copy, Debug, Default)]
pub struct Gravity {
    pub weight: f64,
    pub moment: Point,
}

impl Gravity {
    pub fn of(problem: &Problem, placements: &[Placement]) -> Self {
        placements
            .iter()
            .fold(Self::default(), |sum, placed| sum.with(problem.items[placed.item].weight, placed.centre))
    }

    /// With `weight` more at `point`.
    pub fn with(self, weight: f64, point: Point) -> Self {
        Self { weight: self.weight + weight, moment: self.moment + point * weight }
    }

    /// None where nothing weighs anything.
    pub fn centre(self) -> Option<Point> {
        (self.weight > 0.0).then(|| self.moment * self.weight.recip())
    }
}

impl Container {
    /// The shortest way from the centre of `gravity` into the balance shape. None where it is within `slack` of that.
    pub fn imbalance(&self, gravity: Gravity, slack: f64) -> Option<Point> {
        let shape = self.balance.as_ref()?;
        let centre = gravity.centre()?;
        (!shape.encloses(centre, -slack)).then(|| shape.nearest(centre) - centre)
    }
}

impl Layout {
    /// The share of the container that the items' material takes.
    pub fn utilization(&self, problem: &Problem) -> f64 {
        self.share(problem, self.placements.iter(), Problem::net_content_of)
    }

    /// The share of the container that the items outside any bore take, with their bores.
    pub fn fill(&self, problem: &Problem, hosts: &[Option<usize>]) -> f64 {
        let outermost = self.placements.iter().zip(hosts).filter(|(_, host)| host.is_none());
        self.share(problem, outermost.map(|(placement, _)| placement), Problem::content_of)
    }

    /// The area of the outer circles of the items outside any bore.
    pub fn filled_area(&self, problem: &Problem, hosts: &[Option<usize>]) -> f64 {
        let outermost = self.placements.iter().zip(hosts).filter(|(_, host)| host.is_none());
        exact_sum(outermost.map(|(placement, _)| problem.items[placement.item].outer_area()))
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

    /// Its x and y, and its z. None where the items weigh nothing.
    pub fn centre_of_gravity(&self, problem: &Problem) -> Option<(Point, f64)> {
        let gravity = Gravity::of(problem, &self.placements);
        let moment = |placed: &Placement| {
            problem.items[placed.item].weight
                * (placed.z + self.known_length(problem, placed.item).unwrap_or(0.0) / 2.0)
        };
        Some((gravity.centre()?, self.placements.iter().map(moment).sum::<f64>() / gravity.weight))
    }

    /// From the container's lowest point to the top of the load. None in flat mode, or where a height is not known.
    pub fn load_height(&self, problem: &Problem) -> Option<f64> {
        let floor = self.shape.bounds().low.y;
        let top = |placed: &Placement| match problem.mode {
            Mode::Lying => Some(placed.centre.y + problem.items[placed.item].radius - floor),
            Mode::Spheres => Some(placed.z + problem.items[placed.item].radius - self.shape.span().start),
            _ => Some(placed.z + self.known_length(problem, placed.item)?),
        };
        let highest = |highest: f64, placed: &Placement| Some(highest.max(top(placed)?));
        self.placements.iter().try_fold(0.0, highest).filter(|_| problem.mode != Mode::Flat)
    }

    /// The item's own length, or else the container's.
    pub fn known_length(&self, problem: &Problem, item: usize) -> Option<f64> {
        problem.items[item].length.or(problem.containers[self.container].length)
    }
}
