//! The measures that take no search: weight, fill, area and the count of centres.

use std::f64::consts::PI;

use super::{
    geometry::{self, Geometry, Method},
    lengthwise::{Lengthwise, Planes},
    measure::{Measure, stock_capacity},
    parameters::MOST_THRESHOLDS,
};
use crate::{
    engine::{Bound, Obstacle, Source},
    model::{
        Container, Problem, Shape,
        precision::{TOLERANCE, lowered, raised},
    },
};

/// What a measure sums. Items smaller than the threshold item count as nothing.
#[derive(Clone, Copy, Debug)]
enum Gauge {
    /// Area, less what guests could fill; of balls, volume.
    Area {
        threshold: usize,
    },
    /// Centres of items that cannot hold each other.
    Centres {
        threshold: usize,
    },
    Weight,
    /// The outer circles of the items wider than any guest.
    Fill {
        widest_guest: f64,
    },
}

impl Gauge {
    fn source(self) -> Source {
        match self {
            Self::Area { .. } => Source::Area,
            Self::Centres { .. } => Source::Centres,
            Self::Weight => Source::Weight,
            Self::Fill { .. } => Source::Fill,
        }
    }
}

/// The measures of one problem.
#[derive(Debug)]
pub struct Measures<'a> {
    problem: &'a Problem,
    geometry: &'static dyn Geometry,
    /// Every item counts as this much smaller, since a valid packing may use the tolerance.
    slack: f64,
    lengthwise: Lengthwise,
    /// The items, largest first.
    by_size: Vec<usize>,
    /// Each container's shape, with any open dimensions ample.
    shapes: Vec<Shape>,
    measures: Vec<((Gauge, Planes), Measure)>,
}

impl<'a> Measures<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let shapes: Vec<Shape> = problem.containers.iter().map(|container| problem.roomy_shape(container)).collect();
        let slacks = problem.containers.iter().zip(&shapes).map(|(container, shape)| container.slack_at(shape));
        let slack = slacks.fold(0.0, f64::max);
        let lengthwise = Lengthwise::new(problem, slack);
        let geometry = geometry::of(problem);
        let mut made =
            Self { problem, geometry, slack, lengthwise, by_size: problem.by_size(), shapes, measures: Vec::new() };
        let mut sizes: Vec<usize> =
            made.by_size.iter().copied().rev().filter(|&item| problem.items[item].max_count > 0).collect();
        sizes.dedup_by_key(|item| problem.items[*item].radius);
        let thresholds = sizes.iter().step_by(sizes.len().div_ceil(MOST_THRESHOLDS).max(1));
        let gauges = thresholds.flat_map(|&threshold| [Gauge::Area { threshold }, Gauge::Centres { threshold }]);
        let choices = made.lengthwise.choices(problem);
        let has_fill_limit = problem.containers.iter().any(|container| container.max_fill.is_finite());
        let fill = has_fill_limit.then(|| Gauge::Fill { widest_guest: problem.widest_guest(slack) });
        for gauge in [Gauge::Weight].into_iter().chain(fill).chain(gauges) {
            let flat: Vec<f64> = (0..problem.items.len()).map(|item| made.size(gauge, item)).collect();
            for &planes in if matches!(gauge, Gauge::Weight) { &[Planes::One][..] } else { &choices } {
                let sizes: Vec<f64> =
                    (0..flat.len()).map(|item| flat[item] * made.lengthwise.crossed(planes, item)).collect();
                let demand = problem.items.iter().zip(&sizes).map(|(item, size)| item.min_count as f64 * size).sum();
                let capacities = made.capacities((gauge, planes)).collect();
                made.measures.push(((gauge, planes), Measure { source: gauge.source(), sizes, demand, capacities }));
            }
        }
        made
    }

    /// How far a rule may be missed in the largest container.
    pub fn slack(&self) -> f64 {
        self.slack
    }

    /// The methods that can tighten the bounds which these measures give.
    pub fn tightening_methods(&self) -> &'static [Method] {
        self.geometry.methods()
    }

    pub fn lengthwise(&self) -> &Lengthwise {
        &self.lengthwise
    }

    pub fn all(&self) -> impl Iterator<Item = &Measure> {
        self.measures.iter().map(|(_, measure)| measure)
    }

    /// Half the least distance between two centres of `item`.
    fn reach(&self, item: usize) -> f64 {
        (self.problem.spacing(item, item) - self.slack).max(f64::MIN_POSITIVE) / 2.0
    }

    fn size(&self, gauge: Gauge, item: usize) -> f64 {
        let problem = self.problem;
        match gauge {
            Gauge::Weight => problem.items[item].weight,
            Gauge::Fill { widest_guest } if problem.items[item].radius <= widest_guest => 0.0,
            Gauge::Fill { .. } => problem.items[item].outer_area(),
            Gauge::Area { threshold } | Gauge::Centres { threshold }
                if problem.items[item].radius < problem.items[threshold].radius =>
            {
                0.0
            }
            Gauge::Centres { threshold } => f64::from(!problem.nests(item, threshold, self.slack)),
            Gauge::Area { threshold } => self.geometry.item_content(self.reach(item), self.guest_area(item, threshold)),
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

    fn capacity(&self, (gauge, planes): (Gauge, Planes), container: &Container, shape: &Shape) -> f64 {
        self.flat_capacity(gauge, container, shape) * self.lengthwise.held(planes, container)
    }

    fn flat_capacity(&self, gauge: Gauge, container: &Container, shape: &Shape) -> f64 {
        let inset = |item: usize| self.problem.items[item].radius + container.margin - self.slack;
        match gauge {
            Gauge::Weight => raised(container.weight_allowance()),
            Gauge::Fill { .. } => raised(container.fill_allowance(shape)),
            Gauge::Centres { threshold } => self.geometry.most_centres(shape, inset(threshold), self.reach(threshold)),
            Gauge::Area { threshold } => self.geometry.usable_content(shape, inset(threshold), self.reach(threshold)),
        }
    }

    fn capacities(&self, kind: (Gauge, Planes)) -> impl Iterator<Item = f64> {
        let containers = self.problem.containers.iter().zip(&self.shapes);
        containers.map(move |(container, shape)| self.capacity(kind, container, shape))
    }

    /// The most of `item` that any packing holds.
    pub fn most_of(&self, item: usize) -> f64 {
        let in_stock =
            |planes| stock_capacity(self.problem, self.capacities((Gauge::Centres { threshold: item }, planes)));
        self.lengthwise.choices_for(item).map(in_stock).fold(self.problem.items[item].max_count as f64, f64::min)
    }

    /// The same for each item.
    pub fn most_of_each(&self) -> Vec<f64> {
        (0..self.problem.items.len()).map(|item| self.most_of(item)).collect()
    }

    /// A measure that leaves no room for the required items in `container` at this shape.
    pub fn objection(&self, container: &Container, shape: &Shape) -> Option<Source> {
        let broken =
            self.measures.iter().find(|(kind, measure)| measure.demand > self.capacity(*kind, container, shape));
        broken.map(|(_, measure)| measure.source)
    }

    /// No rectangle of less area holds the required items.
    pub fn least_area(&self) -> Bound {
        let container = &self.problem.containers[0];
        // With more gap than margin, the items' share of the gap reaches past the outline.
        let is_contained = self.problem.gap / 2.0 <= container.margin;
        let areas = self.measures.iter().filter_map(|((gauge, planes), measure)| {
            let per_area = match gauge {
                Gauge::Area { .. } if is_contained => self.lengthwise.held(*planes, container),
                Gauge::Fill { .. } => container.max_fill * (1.0 + TOLERANCE),
                _ => return None,
            };
            Some(Bound { value: lowered(measure.demand / per_area), source: measure.source })
        });
        areas.fold(
            Bound { value: 0.0, source: Source::Area },
            |best, next| if next.value > best.value { next } else { best },
        )
    }

    /// No plan for the required items costs less.
    pub fn least_cost(&self) -> Bound {
        let nothing = Bound { value: 0.0, source: Source::Quantities };
        let bounds = self.all().map(|measure| measure.least_cost(self.problem));
        bounds.fold(nothing, |best, next| if next.value > best.value { next } else { best })
    }

    /// The most that one of each item is worth, wherever in the zones it lies.
    pub fn best_values(&self) -> Vec<f64> {
        let factor = self.problem.containers.iter().map(Container::best_factor).fold(0.0, f64::max);
        self.problem.items.iter().map(|item| item.value * factor).collect()
    }

    /// No packing is worth more.
    pub fn most_worth(&self) -> Bound {
        self.most_value(&self.best_values())
    }

    /// Why the required items cannot all be placed, where a measure shows it.
    pub fn obstacle(&self) -> Option<Obstacle> {
        let items = &self.problem.items;
        if let Some(item) = (0..items.len()).find(|&item| items[item].min_count as f64 > self.most_of(item)) {
            let id = &items[item].id;
            let least = items[item].min_count;
            let most = self.most_of(item);
            let reason = format!("{least} of item {id:?} are required, and no packing holds more than {most}");
            return Some(Obstacle { reason, source: Source::Centres });
        }
        let ((gauge, planes), broken) =
            self.measures.iter().find(|(_, measure)| measure.demand > measure.stock_capacity(self.problem))?;
        let demand = broken.demand;
        let capacity = broken.stock_capacity(self.problem);
        let reason = match *gauge {
            Gauge::Weight => format!("the required items weigh {demand}, and the stock may carry {:.6}", capacity),
            Gauge::Fill { .. } => {
                format!("the required items take {:.3} times the area that the fill limit allows", demand / capacity)
            }
            _ if *planes != Planes::One => {
                format!("the required items need {:.3} times the room of the stock", demand / capacity)
            }
            Gauge::Area { .. } => {
                let content = self.geometry.content_name();
                format!("the required items need {:.3} times the {content} of the stock", demand / capacity)
            }
            Gauge::Centres { threshold } => {
                let id = &items[threshold].id;
                format!(
                    "{demand} items as large as {id:?} or larger are required, and no packing holds more than {capacity}"
                )
            }
        };
        Some(Obstacle { reason, source: broken.source })
    }

    /// No packing is worth more than this, at `values` for each item.
    pub fn most_value(&self, values: &[f64]) -> Bound {
        let most = self.most_of_each();
        let unknown = Bound { value: f64::INFINITY, source: Source::Quantities };
        let bounds = self.all().map(|measure| measure.most_value(self.problem, values, &most));
        bounds.fold(unknown, |best, next| if next.value < best.value { next } else { best })
    }
}
