//! Ways to size items such that the sizes in any one container sum to no more than its capacity.

use std::f64::consts::PI;

use super::{
    capacity::{most_points, usable_area},
    lengthwise::{Lengthwise, Planes},
};
use crate::{
    model::{
        Container, Problem, Shape, UNLIMITED,
        precision::{SHORT_ROUNDING, exact_sum, lowered, raised},
    },
    search::{Bound, Obstacle, Source},
};

/// Measures are made for this many of the items' sizes.
const MOST_THRESHOLDS: usize = 24;

/// What a measure sums. Items smaller than the threshold item count as nothing.
#[derive(Clone, Copy, Debug)]
enum Gauge {
    /// Area, less what guests could fill.
    Area {
        threshold: usize,
    },
    /// Centres of items that cannot hold each other.
    Centres {
        threshold: usize,
    },
    Weight,
}

impl Gauge {
    fn source(self) -> Source {
        match self {
            Self::Area { .. } => Source::Area,
            Self::Centres { .. } => Source::Centres,
            Self::Weight => Source::Weight,
        }
    }
}

#[derive(Debug)]
struct Measure {
    gauge: Gauge,
    planes: Planes,
    sizes: Vec<f64>,
    /// The sum of the required items' sizes.
    demand: f64,
}

impl Measure {
    fn kind(&self) -> (Gauge, Planes) {
        (self.gauge, self.planes)
    }
}

/// The measures of one problem.
#[derive(Debug)]
pub struct Measures<'a> {
    problem: &'a Problem,
    /// Every item counts as this much smaller, since a valid packing may use the tolerance.
    slack: f64,
    lengthwise: Lengthwise,
    measures: Vec<Measure>,
}

impl<'a> Measures<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let slacks = problem.containers.iter().map(|container| container.slack_at(&problem.roomy_shape(container)));
        let slack = slacks.fold(0.0, f64::max);
        let mut made = Self { problem, slack, lengthwise: Lengthwise::new(problem, slack), measures: Vec::new() };
        let mut sizes: Vec<usize> =
            problem.by_size().into_iter().rev().filter(|&item| problem.items[item].max_count > 0).collect();
        sizes.dedup_by_key(|item| problem.items[*item].radius);
        let thresholds = sizes.iter().step_by(sizes.len().div_ceil(MOST_THRESHOLDS).max(1));
        let gauges = thresholds.flat_map(|&threshold| [Gauge::Area { threshold }, Gauge::Centres { threshold }]);
        let choices = made.lengthwise.choices(problem);
        for gauge in [Gauge::Weight].into_iter().chain(gauges) {
            let flat: Vec<f64> = (0..problem.items.len()).map(|item| made.size(gauge, item)).collect();
            for &planes in if matches!(gauge, Gauge::Weight) { &[Planes::One][..] } else { &choices } {
                let sizes: Vec<f64> =
                    (0..flat.len()).map(|item| flat[item] * made.lengthwise.crossed(planes, item)).collect();
                let demand = problem.items.iter().zip(&sizes).map(|(item, size)| item.min_count as f64 * size).sum();
                made.measures.push(Measure { gauge, planes, sizes, demand });
            }
        }
        made
    }

    /// How far a rule may be missed in the largest container.
    pub fn slack(&self) -> f64 {
        self.slack
    }

    /// Half the least distance between two centres of `item`.
    fn reach(&self, item: usize) -> f64 {
        (self.problem.spacing(item, item) - self.slack).max(f64::MIN_POSITIVE) / 2.0
    }

    fn size(&self, gauge: Gauge, item: usize) -> f64 {
        let problem = self.problem;
        let hosts = |guest: usize| problem.nests(item, guest, self.slack);
        let area = |item: usize| PI * self.reach(item).powi(2);
        match gauge {
            Gauge::Weight => problem.items[item].weight,
            Gauge::Area { threshold } | Gauge::Centres { threshold }
                if problem.items[item].radius < problem.items[threshold].radius =>
            {
                0.0
            }
            Gauge::Centres { threshold } => f64::from(!hosts(threshold)),
            Gauge::Area { threshold } if !hosts(threshold) => area(item),
            Gauge::Area { threshold } => {
                let play = problem.play(item, threshold) + self.slack;
                let fill = if play < self.reach(threshold) {
                    // There is no room for two side by side.
                    (0..problem.items.len()).filter(|&guest| hosts(guest)).map(area).fold(0.0, f64::max)
                } else {
                    PI * (play + self.reach(threshold)).powi(2)
                };
                (area(item) - fill).max(0.0)
            }
        }
    }

    fn capacity(&self, (gauge, planes): (Gauge, Planes), container: &Container, shape: &Shape) -> f64 {
        self.flat_capacity(gauge, container, shape) * self.lengthwise.held(planes, container)
    }

    fn flat_capacity(&self, gauge: Gauge, container: &Container, shape: &Shape) -> f64 {
        let inset = |item: usize| self.problem.items[item].radius + container.margin - self.slack;
        match gauge {
            Gauge::Weight => raised(container.weight_allowance()),
            Gauge::Centres { threshold } => most_points(shape, inset(threshold), 2.0 * self.reach(threshold)),
            Gauge::Area { threshold }
                if shape.bounds().width().min(shape.bounds().height()) < 2.0 * inset(threshold) =>
            {
                0.0
            }
            Gauge::Area { threshold } => {
                raised(usable_area(shape, self.reach(threshold) - inset(threshold), self.reach(threshold)))
            }
        }
    }

    /// The capacity of all the stock, with any open dimensions ample.
    fn stock_capacity(&self, kind: (Gauge, Planes)) -> f64 {
        let of_type = |container: &Container| match self.capacity(kind, container, &self.problem.roomy_shape(container))
        {
            each if each == 0.0 || container.count == 0 => 0.0,
            _ if container.count == UNLIMITED => f64::INFINITY,
            each => each * container.count as f64,
        };
        self.problem.containers.iter().map(of_type).sum()
    }

    /// The most of `item` that any packing holds.
    pub fn most_of(&self, item: usize) -> f64 {
        let capacities = self
            .lengthwise
            .choices_for(item)
            .map(|planes| self.stock_capacity((Gauge::Centres { threshold: item }, planes)));
        capacities.fold(self.problem.items[item].max_count as f64, f64::min)
    }

    /// A measure that leaves no room for the required items in `container` at this shape.
    pub fn objection(&self, container: &Container, shape: &Shape) -> Option<Source> {
        let is_broken = |measure: &&Measure| measure.demand > self.capacity(measure.kind(), container, shape);
        self.measures.iter().find(is_broken).map(|measure| measure.gauge.source())
    }

    /// No rectangle of less area holds the required items.
    pub fn least_area(&self) -> f64 {
        // With more gap than margin, the items' share of the gap reaches past the outline.
        let is_contained = self.problem.gap / 2.0 <= self.problem.containers[0].margin;
        let areas = self.measures.iter().filter(|measure| is_contained && matches!(measure.gauge, Gauge::Area { .. }));
        let planes = |measure: &Measure| self.lengthwise.held(measure.planes, &self.problem.containers[0]);
        lowered(areas.map(|measure| measure.demand / planes(measure)).fold(0.0, f64::max))
    }

    /// For each measure, the share of the required items' total that one container of each type can take, up to 1.
    pub fn shares_of_demand(&self) -> impl Iterator<Item = (Source, Vec<f64>)> {
        self.measures.iter().filter(|measure| measure.demand > 0.0).map(|measure| {
            let share = |container: &Container| {
                (self.capacity(measure.kind(), container, &container.shape) / measure.demand).min(1.0)
            };
            (measure.gauge.source(), self.problem.containers.iter().map(share).collect())
        })
    }

    /// No plan for the required items costs less. It buys each measure's demand from the stock that is cheapest for it.
    pub fn least_cost(&self) -> Bound {
        let containers = &self.problem.containers;
        let buy = |(source, shares): (Source, Vec<f64>)| {
            let mut order: Vec<usize> = (0..shares.len()).filter(|&container| shares[container] > 0.0).collect();
            let rate = |container: usize| containers[container].cost / shares[container];
            order.sort_by(|&first, &second| rate(first).total_cmp(&rate(second)));
            // Less than all, so that no crumb left by rounding is bought from dearer stock.
            let mut left = lowered(1.0);
            let value = order.into_iter().fold(0.0, |total, container| {
                let bought = left.min(shares[container] * containers[container].count as f64);
                left -= bought;
                total + bought * rate(container)
            });
            Bound { value, source }
        };
        let nothing = Bound { value: 0.0, source: Source::Quantities };
        self.shares_of_demand().map(buy).fold(nothing, |best, next| if next.value > best.value { next } else { best })
    }

    /// No packing is worth more, wherever in the zones its items lie.
    pub fn most_worth(&self) -> Bound {
        let factor = self.problem.containers.iter().map(Container::best_factor).fold(0.0, f64::max);
        self.most_value(&self.problem.items.iter().map(|item| item.value * factor).collect::<Vec<_>>())
    }

    /// Why the required items cannot all be placed, where a measure shows it.
    pub fn obstacle(&self) -> Option<Obstacle> {
        let items = &self.problem.items;
        if let Some(item) = (0..items.len()).find(|&item| items[item].min_count as f64 > self.most_of(item)) {
            let (id, least, most) = (&items[item].id, items[item].min_count, self.most_of(item));
            let reason = format!("{least} of item {id:?} are required, and no packing holds more than {most}");
            return Some(Obstacle { reason, source: Source::Centres });
        }
        let broken = self.measures.iter().find(|measure| measure.demand > self.stock_capacity(measure.kind()))?;
        let (demand, capacity) = (broken.demand, self.stock_capacity(broken.kind()));
        let reason = match broken.gauge {
            Gauge::Weight => format!("the required items weigh {demand}, and the stock may carry {:.6}", capacity),
            _ if broken.planes != Planes::One => {
                format!("the required items need {:.3} times the room of the stock", demand / capacity)
            }
            Gauge::Area { .. } => {
                format!("the required items need {:.3} times the area of the stock", demand / capacity)
            }
            Gauge::Centres { threshold } => {
                let id = &items[threshold].id;
                format!(
                    "{demand} items as large as {id:?} or larger are required, and no packing holds more than {capacity}"
                )
            }
        };
        Some(Obstacle { reason, source: broken.gauge.source() })
    }

    /// No packing is worth more than this, at `values` for each item. It fills each capacity with the items of most
    /// value for their size, and takes the least of the results.
    pub fn most_value(&self, values: &[f64]) -> Bound {
        let items = &self.problem.items;
        let most: Vec<f64> = (0..items.len()).map(|item| self.most_of(item)).collect();
        let optional: Vec<f64> =
            most.iter().zip(items).map(|(most, item)| (most - item.min_count as f64).max(0.0)).collect();
        let required = exact_sum(items.iter().zip(values).map(|(item, value)| item.min_count as f64 * value));
        let fill = |measure: &Measure| {
            let mut order: Vec<usize> = (0..items.len()).filter(|&item| values[item] > 0.0).collect();
            order.sort_by(|&first, &second| {
                (measure.sizes[first] / values[first]).total_cmp(&(measure.sizes[second] / values[second]))
            });
            let mut room = (self.stock_capacity(measure.kind()) - measure.demand).max(0.0);
            let mut source = Source::Quantities;
            let gains = order.into_iter().map(|item| {
                let size = measure.sizes[item];
                let taken = if size > 0.0 { optional[item].min(room / size) } else { optional[item] };
                room = (room - taken * size).max(0.0);
                if taken < optional[item] {
                    source = measure.gauge.source();
                } else if source == Source::Quantities && most[item] < items[item].max_count as f64 {
                    source = Source::Centres;
                }
                taken * values[item]
            });
            Bound { value: (required + exact_sum(gains)) * (1.0 + SHORT_ROUNDING), source }
        };
        let unknown = Bound { value: f64::INFINITY, source: Source::Quantities };
        self.measures.iter().map(fill).fold(unknown, |best, next| if next.value < best.value { next } else { best })
    }
}
