//! The geometry that differs between the modes: what z means, and whether items are circles or balls.

use super::{Container, Interval, Item, Layout, Mode, Placement, Planning, Point, Problem, ball_volume};

impl Problem {
    /// The number of axes along which the items are round: 3 for balls, and otherwise 2.
    pub fn dimensions(&self) -> i32 {
        if self.mode == Mode::Spheres { 3 } else { 2 }
    }

    /// The area of the square around `item` and its gap, or the volume of that cube if it is a ball.
    pub fn footprint(&self, item: usize) -> f64 {
        self.spacing(item, item).powi(self.dimensions())
    }

    /// The reach of `item` squared, or cubed if it is a ball: proportional to the room that it takes with its gap.
    pub fn reach_measure(&self, item: usize) -> f64 {
        self.reach(item).powi(self.dimensions())
    }

    /// The area of the outer circle of `item`, or its volume if it is a ball.
    pub fn content_of(&self, item: usize) -> f64 {
        if self.mode == Mode::Spheres { ball_volume(self.items[item].radius) } else { self.items[item].outer_area() }
    }

    /// [`Self::content_of`] less the item's bore.
    pub fn net_content_of(&self, item: usize) -> f64 {
        if self.items[item].bore > 0.0 { self.items[item].net_area() } else { self.content_of(item) }
    }

    /// The distance between the centres of two balls, or between the axes of two other items.
    pub fn distance(&self, first: &Placement, second: &Placement) -> f64 {
        let across = first.centre.distance(second.centre);
        if self.mode == Mode::Spheres { across.hypot(first.z - second.z) } else { across }
    }

    /// The flat problem of placing these `items` on the floor of `container`, with this problem's objective and gaps.
    pub fn flattened(&self, items: Vec<Item>, container: Container) -> Self {
        let containers = vec![container];
        Self {
            mode: Mode::Flat,
            items,
            containers,
            planning: Planning::default(),
            unit: String::new(),
            weight_unit: String::new(),
            ..*self
        }
    }

    /// The coordinates of `placement` for a message: x and y, and z where the mode has one.
    pub fn coordinates(&self, placement: &Placement) -> String {
        let Point { x, y } = placement.centre;
        if self.mode == Mode::Flat { format!("({x}, {y})") } else { format!("({x}, {y}, {})", placement.z) }
    }

    /// The centre in the plane, the z and the radius of each placement.
    pub fn balls<'a>(&'a self, placements: &'a [Placement]) -> impl Iterator<Item = (Point, f64, f64)> + 'a {
        placements.iter().map(|placement| (placement.centre, placement.z, self.items[placement.item].radius))
    }
}

impl Layout {
    /// The range along z that the placement at `index` takes. A ball's range includes half the gap.
    pub fn interval(&self, problem: &Problem, index: usize) -> Interval {
        let placement = self.placements[index];
        if problem.mode == Mode::Spheres {
            return Interval::new(placement.z, 0.0).grown(problem.reach(placement.item));
        }
        Interval::new(placement.z, problem.length_in(&problem.containers[self.container], placement.item))
    }

    /// The height from the container's lowest point to the top of the load. None in flat mode, or where the length of a
    /// standing item is not known.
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

    /// How the placement at `index` leaves the container's length by more than `slack`, if it does. A ball's container
    /// is a solid, whose faces are tested with its outline.
    pub fn protrusion(&self, problem: &Problem, index: usize, slack: f64) -> Option<String> {
        let [start, end] = match problem.mode {
            Mode::Spheres => return None,
            Mode::Standing => ["the floor", "the roof"],
            Mode::Flat | Mode::Lying => ["the front wall", "the back wall"],
        };
        let container = &problem.containers[self.container];
        let interval = self.interval(problem, index);
        match container.length {
            None if interval.start.abs() > slack => {
                Some(format!("must have a z of 0, since container {:?} has no length", container.id))
            }
            Some(_) if interval.start < -slack => Some(format!("goes {} through {start}", -interval.start)),
            Some(length) if interval.end > length + slack => {
                Some(format!("goes {} through {end}", interval.end - length))
            }
            _ => None,
        }
    }
}
