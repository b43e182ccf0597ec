//! The closed-form measures, which take no search: weight, fill, area or volume, and the number of centres.

use std::f64::consts::PI;

use super::{
    geometry::{self, Geometry, Method},
    lengthwise::{Lengthwise, Planes},
    measure::{Measure, stock_capacity},
    overheads::Overheads,
    parameters::MOST_THRESHOLDS,
    shortage::Shortages,
};
use crate::{
    engine::{Bound, Obstacle, Source},
    model::{
        Container, Problem, Shape,
        precision::{TOLERANCE, lowered, raised},
    },
};

/// What a measure sums. An item with a smaller radius than the item `threshold` has the size 0.
#[derive(Clone, Copy, Debug)]
enum Quantity {
    /// An item's area less the area that its guests could cover, or a ball's volume.
    Area {
        threshold: usize,
    },
    /// 1 for each item whose bore cannot hold the item `threshold`.
    Centres {
        threshold: usize,
    },
    Weight,
    /// The area of the outer circle of each item that is too wide to lie in any bore.
    Fill {
        widest_guest: f64,
    },
}

impl Quantity {
    fn source(self) -> Source {
        match self {
            Self::Area { .. } => Source::Area,
            Self::Centres { .. } => Source::Centres,
            Self::Weight => Source::Weight,
            Self::Fill { .. } => Source::Fill,
        }
    }
}

/// The closed-form measures of one problem.
#[derive(Debug)]
pub struct Measures<'a> {
    problem: &'a Problem,
    geometry: &'static dyn Geometry,
    /// The largest tolerance of any container, as a length. Distances are reduced by it, since a valid packing may use
    /// the tolerance.
    slack: f64,
    lengthwise: Lengthwise,
    /// The items, largest first.
    by_size: Vec<usize>,
    /// Each container's shape, with open dimensions taken as ample.
    shapes: Vec<Shape>,
    measures: Vec<Entry>,
}

/// A measure, with the choices that define it.
#[derive(Debug)]
struct Entry {
    quantity: Quantity,
    planes: Planes,
    measure: Measure,
}

impl<'a> Measures<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let shapes: Vec<Shape> = problem.containers.iter().map(|container| problem.roomy_shape(container)).collect();
        let slacks = problem.containers.iter().zip(&shapes).map(|(container, shape)| container.slack_at(shape));
        let slack = slacks.fold(0.0, f64::max);
        let lengthwise = Lengthwise::new(problem, slack);
        let geometry = geometry::of(problem);
        let mut this =
            Self { problem, geometry, slack, lengthwise, by_size: problem.by_size(), shapes, measures: Vec::new() };
        let mut sizes: Vec<usize> =
            this.by_size.iter().copied().rev().filter(|&item| problem.items[item].max_count > 0).collect();
        sizes.dedup_by_key(|item| problem.items[*item].radius);
        let thresholds = sizes.iter().step_by(sizes.len().div_ceil(MOST_THRESHOLDS).max(1));
        let by_threshold =
            thresholds.flat_map(|&threshold| [Quantity::Area { threshold }, Quantity::Centres { threshold }]);
        let choices = this.lengthwise.choices(problem);
        let has_fill_limit = problem.containers.iter().any(|container| container.max_fill.is_finite());
        let fill = has_fill_limit.then(|| Quantity::Fill { widest_guest: problem.widest_guest(slack) });
        for quantity in [Quantity::Weight].into_iter().chain(fill).chain(by_threshold) {
            let in_section: Vec<f64> = (0..problem.items.len()).map(|item| this.size(quantity, item)).collect();
            // A weight limit holds for the container as a whole, and not for each cross-section.
            let choices = if matches!(quantity, Quantity::Weight) { &[Planes::One][..] } else { &choices };
            for &planes in choices {
                let sizes: Vec<f64> = (0..in_section.len())
                    .map(|item| in_section[item] * this.lengthwise.crossed(planes, item))
                    .collect();
                let demand = problem.items.iter().zip(&sizes).map(|(item, size)| item.min_count as f64 * size).sum();
                let capacities = this.capacities(quantity, planes).collect();
                let measure = Measure { source: quantity.source(), sizes, demand, capacities };
                this.measures.push(Entry { quantity, planes, measure });
            }
        }
        this
    }

    /// The distance by which a rule may be missed in the largest container.
    pub fn slack(&self) -> f64 {
        self.slack
    }

    /// The methods that can tighten the bounds which these measures give.
    pub fn tightening_methods(&self) -> &'static [Method] {
        self.geometry.methods()
    }

    /// The lengths of the items and containers, as the measures count them.
    pub fn lengthwise(&self) -> &Lengthwise {
        &self.lengthwise
    }

    /// Every closed-form measure.
    pub fn all(&self) -> impl Iterator<Item = &Measure> {
        self.measures.iter().map(|entry| &entry.measure)
    }

    /// Half the least distance between two centres of `item`.
    fn reach(&self, item: usize) -> f64 {
        (self.problem.spacing(item, item) - self.slack).max(f64::MIN_POSITIVE) / 2.0
    }

    fn size(&self, quantity: Quantity, item: usize) -> f64 {
        let problem = self.problem;
        match quantity {
            Quantity::Weight => problem.items[item].weight,
            Quantity::Fill { widest_guest } if problem.items[item].radius <= widest_guest => 0.0,
            Quantity::Fill { .. } => problem.items[item].outer_area(),
            Quantity::Area { threshold } | Quantity::Centres { threshold }
                if problem.items[item].radius < problem.items[threshold].radius =>
            {
                0.0
            }
            Quantity::Centres { threshold } => f64::from(!problem.nests(item, threshold, self.slack)),
            Quantity::Area { threshold } => {
                self.geometry.item_content(self.reach(item), self.guest_area(item, threshold))
            }
        }
    }

    /// An upper bound on the area that guests no smaller than the item `threshold` cover in the bore of `host`.
    fn guest_area(&self, host: usize, threshold: usize) -> f64 {
        let fits = |guest: usize| self.problem.nests(host, guest, self.slack);
        if !fits(threshold) {
            return 0.0;
        }
        let play = self.problem.play(host, threshold) + self.slack;
        let radius = if play < self.reach(threshold) {
            // Two guests do not fit side by side, so the largest single guest covers most.
            self.reach(self.by_size[self.by_size.partition_point(|&guest| !fits(guest))])
        } else {
            play + self.reach(threshold)
        };
        PI * radius.powi(2)
    }

    fn capacity(&self, quantity: Quantity, planes: Planes, container: &Container, shape: &Shape) -> f64 {
        self.section_capacity(quantity, container, shape) * self.lengthwise.held(planes, container)
    }

    fn section_capacity(&self, quantity: Quantity, container: &Container, shape: &Shape) -> f64 {
        let inset = |item: usize| self.problem.items[item].radius + container.margin - self.slack;
        match quantity {
            Quantity::Weight => raised(container.weight_allowance()),
            Quantity::Fill { .. } => raised(container.fill_allowance(shape)),
            Quantity::Centres { threshold } => {
                self.geometry.most_centres(shape, inset(threshold), self.reach(threshold))
            }
            Quantity::Area { threshold } => {
                self.geometry.usable_content(shape, inset(threshold), self.reach(threshold))
            }
        }
    }

    fn capacities(&self, quantity: Quantity, planes: Planes) -> impl Iterator<Item = f64> {
        let containers = self.problem.containers.iter().zip(&self.shapes);
        containers.map(move |(container, shape)| self.capacity(quantity, planes, container, shape))
    }

    /// An upper bound on the number of pieces of `item` in any packing.
    pub fn most_of(&self, item: usize) -> f64 {
        let in_stock =
            |planes| stock_capacity(self.problem, self.capacities(Quantity::Centres { threshold: item }, planes));
        self.lengthwise.choices_for(item).map(in_stock).fold(self.problem.items[item].max_count as f64, f64::min)
    }

    /// [`Self::most_of`] for each item.
    pub fn most_of_each(&self) -> Vec<f64> {
        (0..self.problem.items.len()).map(|item| self.most_of(item)).collect()
    }

    /// The source of a measure by which the required items do not fit in `container` at this `shape`, if any.
    pub fn objection(&self, container: &Container, shape: &Shape) -> Option<Source> {
        let is_exceeded =
            |entry: &&Entry| entry.measure.demand > self.capacity(entry.quantity, entry.planes, container, shape);
        self.measures.iter().find(is_exceeded).map(|entry| entry.measure.source)
    }

    /// A lower bound on the area of an open rectangle that holds the required items.
    pub fn least_area(&self) -> Bound {
        let container = &self.problem.containers[0];
        // If half the gap exceeds the margin, the area counted for an item reaches past the outline.
        let is_contained = self.problem.gap / 2.0 <= container.margin;
        let areas = self.measures.iter().filter_map(|Entry { quantity, planes, measure }| {
            let per_area = match quantity {
                Quantity::Area { .. } if is_contained => self.lengthwise.held(*planes, container),
                Quantity::Fill { .. } => container.max_fill * (1.0 + TOLERANCE),
                _ => return None,
            };
            Some(Bound { value: lowered(measure.demand / per_area), source: measure.source })
        });
        areas.fold(
            Bound { value: 0.0, source: Source::Area },
            |best, next| if next.value > best.value { next } else { best },
        )
    }

    /// A lower bound on the cost of any plan.
    pub fn least_cost(&self) -> Bound {
        let nothing = Bound { value: 0.0, source: Source::Quantities };
        let bounds = self.all().map(|measure| measure.least_cost(self.problem));
        let best = bounds.fold(nothing, |best, next| if next.value > best.value { next } else { best });
        Overheads::of(self.problem, self).added_to(best)
    }

    /// For each item, its value times the best zone factor of any container.
    pub fn best_values(&self) -> Vec<f64> {
        let factor = self.problem.containers.iter().map(Container::best_factor).fold(0.0, f64::max);
        self.problem.items.iter().map(|item| item.value * factor).collect()
    }

    /// An upper bound on the value of any packing.
    pub fn most_worth(&self) -> Bound {
        self.most_value(&self.best_values())
    }

    /// Why the required items cannot all be placed, where a measure shows it.
    pub fn obstacle(&self) -> Option<Obstacle> {
        self.obstacle_or(None)
    }

    /// The `known` obstacle, or else [`Self::obstacle`]. Under the least cost, either says which stock is short.
    pub fn obstacle_or(&self, known: Option<Obstacle>) -> Option<Obstacle> {
        let plain = known.or_else(|| self.broken_measure());
        match Shortages::of(self.problem) {
            Some(shortages) => shortages.obstacle(plain, self),
            None => plain,
        }
    }

    /// The obstacle where the required items exceed all the stock by some measure.
    fn broken_measure(&self) -> Option<Obstacle> {
        let items = &self.problem.items;
        if let Some(item) = (0..items.len()).find(|&item| items[item].min_count as f64 > self.most_of(item)) {
            let id = &items[item].id;
            let least = items[item].min_count;
            let most = self.most_of(item);
            let reason = format!("{least} of item {id:?} are required, and no packing holds more than {most}");
            return Some(Obstacle { reason, source: Source::Centres });
        }
        let Entry { quantity, planes, measure: broken } =
            self.measures.iter().find(|entry| entry.measure.demand > entry.measure.stock_capacity(self.problem))?;
        let demand = broken.demand;
        let capacity = broken.stock_capacity(self.problem);
        let reason = match *quantity {
            Quantity::Weight => format!("the required items weigh {demand}, and the stock may carry {:.6}", capacity),
            Quantity::Fill { .. } => {
                format!("the required items take {:.3} times the area that the fill limit allows", demand / capacity)
            }
            _ if *planes != Planes::One => {
                format!("the required items need {:.3} times the room of the stock", demand / capacity)
            }
            Quantity::Area { .. } => {
                let content = self.geometry.content_name();
                format!("the required items need {:.3} times the {content} of the stock", demand / capacity)
            }
            Quantity::Centres { threshold } => {
                let id = &items[threshold].id;
                format!(
                    "{demand} items as large as {id:?} or larger are required, and no packing holds more than {capacity}"
                )
            }
        };
        Some(Obstacle { reason, source: broken.source })
    }

    /// An upper bound on the value of any packing, if each item is worth its entry in `values`.
    pub fn most_value(&self, values: &[f64]) -> Bound {
        let most = self.most_of_each();
        let unknown = Bound { value: f64::INFINITY, source: Source::Quantities };
        let bounds = self.all().map(|measure| measure.most_value(self.problem, values, &most));
        bounds.fold(unknown, |best, next| if next.value < best.value { next } else { best })
    }
}
