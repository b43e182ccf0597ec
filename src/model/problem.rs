//! A problem whose numbers have been validated and whose defaults are filled in.

use std::{f64::consts::PI, ops::RangeInclusive, sync::Arc};

use super::{
    Layout, Material, Placement, Point, RegularPattern, Shape, ShapeSet, ball_volume,
    precision::{TOLERANCE, exact_sum},
};

/// A count with no limit.
pub const UNLIMITED: usize = usize::MAX;

/// What to pack, into what, and to what end.
#[derive(Clone, Debug)]
pub struct Problem {
    pub objective: Objective,
    pub mode: Mode,
    pub pattern: Option<RegularPattern>,
    pub items: Vec<Item>,
    pub containers: Vec<Container>,
    pub gap: f64,
    pub bore_gap: f64,
    /// Most rings around any one item.
    pub max_depth: usize,
    pub unit: String,
    pub weight_unit: String,
}

/// What makes one packing better than another. Counting is valuing every item at 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objective {
    MaxValue,
    MinCost,
    MinLength,
    MinSize,
    MinPerimeter,
    MinArea,
}

/// What a container's shape stands for, and how the items must rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Flat,
    Lying,
    Standing,
    /// Each container's shape is a solid, which has its length.
    Spheres,
}

/// One type of disc or ring.
#[derive(Clone, Debug)]
pub struct Item {
    pub id: String,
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

/// One type of container.
#[derive(Clone, Debug)]
pub struct Container {
    pub id: String,
    /// Dimensions that the objective chooses are 0.
    pub shape: Shape,
    pub margin: f64,
    pub count: usize,
    pub cost: f64,
    pub max_weight: f64,
    pub keep_outs: Arc<ShapeSet>,
    pub zones: Arc<ShapeSet>,
    /// One for each of `zones`.
    pub zone_factors: Vec<f64>,
    pub fixed: Vec<Placement>,
    /// None where all items are side by side, as in flat mode, and where the shape is a solid.
    pub length: Option<f64>,
    /// Holds the centre of gravity.
    pub balance: Option<Shape>,
    pub material: Material,
    /// The most of its area that the items outside any bore may take; infinite without a limit.
    pub max_fill: f64,
}

impl Objective {
    pub fn maximizes(self) -> bool {
        self == Self::MaxValue
    }

    /// Whether the objective chooses a dimension of the container.
    pub fn is_open(self) -> bool {
        !matches!(self, Self::MaxValue | Self::MinCost)
    }

    /// Whether it chooses the width and the height, each by itself.
    pub fn has_two_open_sides(self) -> bool {
        matches!(self, Self::MinPerimeter | Self::MinArea)
    }

    /// By how much `first` is better than `second`.
    pub fn advantage(self, first: f64, second: f64) -> f64 {
        if self.maximizes() { first - second } else { second - first }
    }

    /// What an open objective makes of a container of this width and height.
    pub fn of_size(self, width: f64, height: f64) -> f64 {
        match self {
            Self::MinPerimeter => 2.0 * (width + height),
            Self::MinArea => width * height,
            _ => width,
        }
    }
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

impl Container {
    /// How far a rule may be missed in this container.
    pub fn slack(&self) -> f64 {
        self.slack_at(&self.shape)
    }

    /// The same when it has this `shape`.
    pub fn slack_at(&self, shape: &Shape) -> f64 {
        TOLERANCE * self.longest_side(shape)
    }

    /// Of its length and the sides of this `shape`.
    pub fn longest_side(&self, shape: &Shape) -> f64 {
        shape.longest_side().max(self.length.unwrap_or(0.0))
    }

    /// Whether a circle of `radius` at `centre` keeps its margin from the outline and the keep-outs.
    pub fn admits(&self, centre: Point, radius: f64) -> bool {
        let reach = radius + self.margin;
        self.shape.encloses(centre, reach) && self.keep_outs.first_within(centre, reach).is_none()
    }

    /// The same for a ball at this `z`, in a solid.
    pub fn admits_at(&self, centre: Point, z: f64, radius: f64) -> bool {
        let reach = radius + self.margin;
        self.shape.encloses_at(centre, z, reach) && self.keep_outs.first_within(centre, reach).is_none()
    }

    /// The most weight that passes the check.
    pub fn weight_allowance(&self) -> f64 {
        self.max_weight * (1.0 + TOLERANCE)
    }

    /// The most area that passes the check when it has this `shape`, for the items outside any bore.
    pub fn fill_allowance(&self, shape: &Shape) -> f64 {
        if self.max_fill.is_finite() { self.max_fill * shape.area() * (1.0 + TOLERANCE) } else { f64::INFINITY }
    }

    /// How many corners its polygons have, counting every other shape as one.
    pub fn corners(&self) -> usize {
        let shapes = self
            .keep_outs
            .shapes()
            .iter()
            .chain(self.zones.shapes())
            .chain([self.shape.section()])
            .chain(&self.balance);
        shapes.map(|shape| if let Shape::Polygon(polygon) = shape { polygon.points().len() } else { 1 }).sum()
    }

    /// Roughly how many times longer [`Self::admits`] takes here than in a bare rectangle.
    pub fn test_effort(&self) -> usize {
        const POLYGON_EFFORT: usize = 12;
        const MOST_KEEP_OUTS_NEAR: usize = 16;
        let outline = if matches!(self.shape.section(), Shape::Polygon(_)) { POLYGON_EFFORT } else { 1 };
        outline + self.keep_outs.shapes().len().min(MOST_KEEP_OUTS_NEAR)
    }

    /// What multiplies the value of an item centred at `centre`. A centre within the tolerance of a zone is in it.
    pub fn factor_at(&self, centre: Point) -> f64 {
        let slack = self.slack();
        let zone = self.zones.first_near(centre, slack, |shape| shape.encloses(centre, -slack));
        zone.map_or(1.0, |zone| self.zone_factors[zone])
    }

    /// No less than the factor at any point within `reach` of `centre`.
    pub fn best_factor_near(&self, centre: Point, reach: f64) -> f64 {
        let slack = self.slack();
        let covering = self.zones.first_near(centre, slack, |shape| shape.encloses(centre, reach - slack));
        let mut best = covering.map_or(1.0, |zone| self.zone_factors[zone]);
        self.zones.for_each_near(centre, reach + slack, |zone, shape| {
            if covering.is_none_or(|first| zone < first) && shape.encloses(centre, -reach - slack) {
                best = best.max(self.zone_factors[zone]);
            }
        });
        best
    }

    /// No less than the factor anywhere.
    pub fn best_factor(&self) -> f64 {
        let Point { x, y } = self.shape.bounds().high - self.shape.bounds().centre();
        self.best_factor_near(self.shape.bounds().centre(), x.hypot(y))
    }
}

impl Mode {
    /// Whether the items must rest on something.
    pub fn is_load(self) -> bool {
        matches!(self, Self::Lying | Self::Standing)
    }
}

impl Problem {
    /// Along how many axes the items are round.
    pub fn dimensions(&self) -> i32 {
        if self.mode == Mode::Spheres { 3 } else { 2 }
    }

    /// The area of the outer circle of `item`, or its volume if it is a ball.
    pub fn content_of(&self, item: usize) -> f64 {
        if self.mode == Mode::Spheres { ball_volume(self.items[item].radius) } else { self.items[item].outer_area() }
    }

    /// The same without its bore.
    pub fn net_content_of(&self, item: usize) -> f64 {
        if self.items[item].bore > 0.0 { self.items[item].net_area() } else { self.content_of(item) }
    }

    /// Between the centres of two balls, or the axes of two other items.
    pub fn distance(&self, first: &Placement, second: &Placement) -> f64 {
        let across = first.centre.distance(second.centre);
        if self.mode == Mode::Spheres { across.hypot(first.z - second.z) } else { across }
    }

    /// The least distance between the centres of two items that lie side by side.
    pub fn spacing(&self, first: usize, second: usize) -> f64 {
        self.items[first].radius + self.items[second].radius + self.gap
    }

    /// The radius of `item` with half the gap: circles of these radii may touch.
    pub fn reach(&self, item: usize) -> f64 {
        self.items[item].radius + self.gap / 2.0
    }

    /// How far the centre of `guest` may be from that of `host` in its bore: below zero where it does not fit.
    /// It takes no account of the limit on depth.
    pub fn play(&self, host: usize, guest: usize) -> f64 {
        let (host, guest) = (&self.items[host], &self.items[guest]);
        if guest.radius < host.radius { host.bore - guest.radius - self.bore_gap } else { f64::NEG_INFINITY }
    }

    /// Whether `guest` may ever lie in the bore of `host`.
    pub fn nests(&self, host: usize, guest: usize, slack: f64) -> bool {
        self.max_depth > 0 && self.play(host, guest) >= -slack
    }

    /// No item of a greater radius lies in a bore.
    pub fn widest_guest(&self, slack: f64) -> f64 {
        let hosts = self.items.iter().filter(|item| item.max_count > 0 && self.max_depth > 0);
        hosts.map(|host| (host.bore - self.bore_gap + slack).min(host.radius.next_down())).fold(0.0, f64::max)
    }

    /// The items' indices, largest first.
    pub fn by_size(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.items.len()).collect();
        order.sort_by(|&first, &second| self.items[second].radius.total_cmp(&self.items[first].radius));
        order
    }

    /// The items' indices by value for the room that they take, best first; among equals, largest first.
    pub fn by_density(&self) -> Vec<usize> {
        // Coarse steps, so that rounding cannot order equals differently in another unit.
        const STEPS_PER_DOUBLING: f64 = 1e6;
        let along = |item: usize| self.length_in(&self.containers[0], item) / self.containers[0].whole_length();
        let density =
            |item: usize| self.items[item].value / self.spacing(item, item).powi(self.dimensions()) / along(item);
        let mut order = self.by_size();
        let best = order.iter().map(|&item| density(item)).fold(0.0, f64::max);
        order.sort_by_key(|&item| ((best / density(item)).log2() * STEPS_PER_DOUBLING).round() as i64);
        order
    }

    /// How many of each item `placements` hold.
    pub fn count_items(&self, placements: &[Placement]) -> Vec<usize> {
        let mut counts = vec![0; self.items.len()];
        for placement in placements {
            counts[placement.item] += 1;
        }
        counts
    }

    pub fn weight_of(&self, placements: &[Placement]) -> f64 {
        exact_sum(placements.iter().map(|placement| self.items[placement.item].weight))
    }

    /// What `placements` are worth in `container`.
    pub fn value_of(&self, container: &Container, placements: &[Placement]) -> f64 {
        exact_sum(placements.iter().map(|placed| self.items[placed.item].value * container.factor_at(placed.centre)))
    }

    /// The centre and the radius of each placement.
    pub fn circles<'a>(&'a self, placements: &'a [Placement]) -> impl Iterator<Item = (Point, f64)> + 'a {
        placements.iter().map(|placement| (placement.centre, self.items[placement.item].radius))
    }

    /// The centre, its z and the radius of each placement.
    pub fn balls<'a>(&'a self, placements: &'a [Placement]) -> impl Iterator<Item = (Point, f64, f64)> + 'a {
        placements.iter().map(|placement| (placement.centre, placement.z, self.items[placement.item].radius))
    }

    /// The problem of most value in one `container`, with the counts and the value that `terms` gives each item.
    pub fn filling(&self, container: Container, terms: impl Fn(usize) -> (RangeInclusive<usize>, f64)) -> Self {
        let items = self.items.iter().enumerate().map(|(index, item)| {
            let (counts, value) = terms(index);
            Item { min_count: *counts.start(), max_count: *counts.end(), value, ..item.clone() }
        });
        let containers = vec![Container { count: 1, ..container }];
        Self {
            objective: Objective::MaxValue,
            items: items.collect(),
            containers,
            unit: String::new(),
            weight_unit: String::new(),
            ..*self
        }
    }

    /// What one container packed as `layout` adds to the objective.
    pub fn objective_of(&self, layout: &Layout) -> f64 {
        let container = &self.containers[layout.container];
        match (self.objective, &layout.shape) {
            (Objective::MaxValue, _) => self.value_of(container, &layout.placements),
            (Objective::MinCost, _) => container.cost,
            (open, Shape::Rectangle { width, height, .. }) => open.of_size(*width, *height),
            (_, Shape::Circle { radius, .. }) => 2.0 * radius,
            (_, other) => self.open_size(other).x,
        }
    }
}

#[cfg(test)]
impl Problem {
    /// As many discs of `radius` as fit in one rectangle.
    pub fn of_discs(width: f64, height: f64, radius: f64) -> Self {
        let item = Item {
            id: "disc".into(),
            radius,
            bore: 0.0,
            min_count: 0,
            max_count: UNLIMITED,
            value: 1.0,
            weight: 0.0,
            length: None,
            max_load: f64::INFINITY,
            material: None,
            holes: Arc::default(),
        };
        let container = Container {
            id: "sheet".into(),
            shape: Shape::Rectangle { corner: Point::default(), width, height },
            margin: 0.0,
            count: 1,
            cost: 1.0,
            max_weight: f64::INFINITY,
            keep_outs: ShapeSet::new(Vec::new()),
            zones: ShapeSet::new(Vec::new()),
            zone_factors: Vec::new(),
            fixed: Vec::new(),
            length: None,
            balance: None,
            material: None,
            max_fill: f64::INFINITY,
        };
        let (items, containers) = (vec![item], vec![container]);
        Self {
            objective: Objective::MaxValue,
            mode: Mode::Flat,
            pattern: None,
            items,
            containers,
            gap: 0.0,
            bore_gap: 0.0,
            max_depth: UNLIMITED,
            unit: String::new(),
            weight_unit: String::new(),
        }
    }
}
