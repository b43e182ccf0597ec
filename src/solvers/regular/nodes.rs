//! The nodes of a lattice in one container: how large an item each takes, and which items go where.

use std::collections::HashSet;

use super::{
    counts::Counts,
    parameters::lattice::{MANY_NODES, MOST_ENUMERATED},
};
use crate::{
    engine::Meter,
    model::{
        Bounds, Container, LatticeBasis, Placement, Point, Problem, Shape,
        precision::{PATTERN_PROOF_TOLERANCES, SEARCH_SHARE},
    },
};

pub const STEPS_PER_TEST: usize = 12;

/// One container, and the sizes that its nodes are judged by.
#[derive(Debug)]
pub struct Nodes<'a> {
    problem: &'a Problem,
    pub container: Container,
    /// The distinct radii of the items, largest first. A node's class is the index of the first radius that fits there,
    /// or one past the last if none does.
    radii: Vec<f64>,
    /// For each item, the index of its radius in `radii`.
    classes: Vec<usize>,
    required: Counts<'a>,
    /// The optional items sorted by value and, under a limit on weight or fill, also by [yield](Counts::yield_of).
    orders: Vec<Vec<usize>>,
}

/// The positions of a node at which an item must fit.
#[derive(Clone, Copy)]
pub enum Places {
    /// The node's own position.
    Own,
    /// Every position in a box with these half sides around the node.
    All(Point),
    /// Some position in such a box. The test errs toward fitting, as a proof needs.
    Any(Point),
}

impl<'a> Nodes<'a> {
    /// None if the required items exceed the limit on weight or fill.
    pub fn new(problem: &'a Problem, container: Container) -> Option<Self> {
        let required = Counts::required(problem, &container)?;
        let mut by_value = required.optional();
        let is_placed = |item: &usize| required.of_item[*item] > 0 || by_value.binary_search(item).is_ok();
        let mut radii: Vec<f64> =
            problem.by_size().into_iter().filter(is_placed).map(|item| problem.items[item].radius).collect();
        radii.dedup();
        let classes = problem.items.iter().map(|item| radii.partition_point(|&radius| radius > item.radius)).collect();
        by_value.sort_by(|&first, &second| problem.items[second].value.total_cmp(&problem.items[first].value));
        let mut orders = vec![by_value.clone()];
        if required.has_limits() {
            by_value.sort_by(|&first, &second| required.yield_of(second).total_cmp(&required.yield_of(first)));
            orders.push(by_value);
        }
        Some(Self { problem, container, radii, classes, required, orders })
    }

    /// A count of 0 for each class, and for the nodes that take nothing.
    pub fn no_nodes(&self) -> Vec<usize> {
        vec![0; self.radii.len() + 1]
    }

    /// The work of one [`Self::class`].
    pub fn steps(&self) -> usize {
        STEPS_PER_TEST * self.container.test_effort() * (2 + self.radii.len().max(1).ilog2() as usize)
    }

    /// The class of `node`: the index of the largest radius that fits at its `places`.
    pub fn class(&self, node: Point, places: Places) -> usize {
        let slack = self.container.slack();
        // The box makes the test stricter for `All` (sign 1) and more lenient for `Any` (sign -1). `give` is the
        // overlap with a wall that is tolerated.
        let (half, sign, give) = match places {
            Places::Own => (Point::default(), 0.0, SEARCH_SHARE * slack),
            Places::All(half) => (half, 1.0, SEARCH_SHARE * slack),
            Places::Any(half) => (half, -1.0, PATTERN_PROOF_TOLERANCES * slack),
        };
        let Container { shape, keep_outs, margin, .. } = &self.container;
        self.radii.partition_point(|radius| {
            let reach = radius + margin - give;
            let around = reach + sign * half.length();
            let is_inside = match shape {
                Shape::Rectangle { .. } => {
                    let Bounds { low, high } = shape.bounds().grown(-reach);
                    let (low, high) = (low + half * sign, high - half * sign);
                    let has_room = shape.bounds().width().min(shape.bounds().height()) >= 2.0 * reach;
                    has_room && (low.x..=high.x).contains(&node.x) && (low.y..=high.y).contains(&node.y)
                }
                _ => shape.encloses(node, around),
            };
            !is_inside || keep_outs.first_within(node, around).is_some()
        })
    }

    /// The nodes of the lattice through `origin` that hold no fixed item, and at which some item may fit if the lattice
    /// shifts by up to `half` along each axis. None if the budget ends.
    pub fn list(&self, rows: LatticeBasis, origin: Point, half: Point, meter: &mut Meter) -> Option<Vec<Point>> {
        let area = self.container.shape.bounds().grown(half.length());
        let steps = Bounds::of(area.corners().map(|corner| rows.steps_to(corner - origin)));
        let index = |steps: Point| (steps.x.round() as i64, steps.y.round() as i64);
        let taken: HashSet<_> =
            self.container.fixed.iter().map(|fixed| index(rows.steps_to(fixed.centre - origin))).collect();
        let wanted = self.problem.items.iter().map(|item| item.max_count).fold(0, usize::saturating_add);
        let has_many = area.area() / rows.along.cross(rows.across) > MANY_NODES as f64;
        let mut nodes = Vec::new();
        let mut sure = 0;
        for row in steps.low.y.floor() as i64..=steps.high.y.ceil() as i64 {
            let start = origin + rows.across * row as f64;
            let (first, last) = crossing(area, start, rows.along);
            if !meter.spend(STEPS_PER_TEST) {
                return None;
            }
            for place in (first.ceil() as i64..=last.floor() as i64)
                .filter(|&place| taken.is_empty() || !taken.contains(&(place, row)))
            {
                if !meter.spend(self.steps()) {
                    return None;
                }
                let node = start + rows.along * place as f64;
                if self.class(node, Places::Any(half)) < self.radii.len() {
                    nodes.push(node);
                    sure += usize::from(has_many && self.class(node, Places::All(half)) == 0);
                    if has_many && sure >= wanted {
                        return Some(nodes);
                    }
                }
            }
        }
        Some(nodes)
    }

    /// The most valuable counts found within the limits, given the number of nodes in each class. None if the required
    /// items lack a place.
    pub fn best_counts(&self, of_class: &[usize], meter: &mut Meter) -> Option<Counts<'a>> {
        let spare = self.spare_nodes(of_class, meter)?;
        let greedy = self.orders.iter().map(|order| self.greedy(self.required.clone(), spare.clone(), order));
        let best = greedy.max_by(|first, second| first.value().total_cmp(&second.value()));
        self.enumerated(&self.required, &spare, meter).or(best)
    }

    /// An upper bound on the value of any counts, given the number of nodes in each class. None if the required items
    /// lack a place.
    pub fn most_value(&self, of_class: &[usize], meter: &mut Meter) -> Option<f64> {
        let spare = self.spare_nodes(of_class, meter)?;
        let within_limits = self.enumerated(&self.required.lenient(&self.container), &spare, meter);
        Some(within_limits.unwrap_or_else(|| self.greedy(self.required.unlimited(), spare, &self.orders[0])).value())
    }

    /// For each class, the number of nodes at which its radius fits, less those needed by required items of that radius
    /// or larger. None if the required items lack a place.
    fn spare_nodes(&self, of_class: &[usize], meter: &mut Meter) -> Option<Vec<usize>> {
        let classes = self.radii.len();
        meter.spend(STEPS_PER_TEST * (self.classes.len() + classes) + self.orders[0].len() * classes);
        let mut needed = self.no_nodes();
        self.classes.iter().zip(&self.required.of_item).for_each(|(&class, count)| needed[class] += count);
        let mut spare: Vec<usize> = Vec::with_capacity(classes);
        for (nodes, needed) in of_class.iter().zip(needed).take(classes) {
            spare.push((spare.last().unwrap_or(&0) + nodes).checked_sub(needed)?);
        }
        Some(spare)
    }

    /// How many more of `item` the `counts` and the `spare` nodes allow.
    fn room_for(&self, item: usize, counts: &Counts, spare: &[usize]) -> usize {
        spare[self.classes[item]..].iter().copied().fold(counts.room_for(item), usize::min)
    }

    fn add(&self, item: usize, count: usize, counts: &mut Counts, spare: &mut [usize]) {
        spare[self.classes[item]..].iter_mut().for_each(|spare| *spare -= count);
        counts.add(item, count);
    }

    /// Adds to `counts` as many as possible of each item of `order` in turn. Without limits the order by value gives
    /// the optimum, since each piece needs one node, and a node that takes an item takes every smaller one.
    fn greedy(&self, mut counts: Counts<'a>, mut spare: Vec<usize>, order: &[usize]) -> Counts<'a> {
        for &item in order {
            self.add(item, self.room_for(item, &counts, &spare), &mut counts, &mut spare);
        }
        counts
    }

    /// The best of all ways to add optional items to `base`. None without limits on weight or fill, or if the ways are
    /// too many to try.
    fn enumerated(&self, base: &Counts<'a>, spare: &[usize], meter: &mut Meter) -> Option<Counts<'a>> {
        let (last, others) = self.orders[0].split_last().filter(|_| base.has_limits())?;
        let ways = others.iter().try_fold(1_usize, |ways, &item| {
            Some(ways.saturating_mul(1 + self.room_for(item, base, spare))).filter(|&ways| ways <= MOST_ENUMERATED)
        })?;
        meter.spend(STEPS_PER_TEST * ways * (1 + others.len()) * (self.classes.len() + spare.len()));
        let mut partial = vec![(base.clone(), spare.to_vec())];
        for &item in others {
            for (counts, spare) in std::mem::take(&mut partial) {
                for count in 0..=self.room_for(item, &counts, &spare) {
                    let (mut counts, mut spare) = (counts.clone(), spare.clone());
                    self.add(item, count, &mut counts, &mut spare);
                    partial.push((counts, spare));
                }
            }
        }
        let complete = partial.into_iter().map(|(counts, spare)| self.greedy(counts, spare, &[*last]));
        complete.max_by(|first, second| first.value().total_cmp(&second.value()))
    }

    /// The fixed items, and the best counts placed on the lattice through `origin`. Items take the nodes in the best
    /// zones first, and among those the nearest to the middle of a circle, or to one end of any other shape.
    pub fn placements(&self, rows: LatticeBasis, origin: Point, meter: &mut Meter) -> Option<Vec<Placement>> {
        let problem = self.problem;
        let bounds = self.container.shape.bounds();
        let remoteness = |node: Point| match self.container.shape {
            Shape::Circle { centre, .. } => node.distance(centre),
            _ if bounds.width() >= bounds.height() => node.x,
            _ => node.y,
        };
        let judged =
            |node: Point| (-self.container.factor_at(node), remoteness(node), self.class(node, Places::Own), node);
        let mut nodes: Vec<_> = self.list(rows, origin, Point::default(), meter)?.into_iter().map(judged).collect();
        nodes.sort_by(|first, second| first.0.total_cmp(&second.0).then(first.1.total_cmp(&second.1)));
        let mut of_class = self.no_nodes();
        nodes.iter().for_each(|&(_, _, class, _)| of_class[class] += 1);
        let counts = self.best_counts(&of_class, meter)?.of_item;
        let mut placements = self.container.fixed.clone();
        for item in problem.by_size().into_iter().filter(|&item| counts[item] > 0) {
            meter.spend(STEPS_PER_TEST * nodes.len());
            let suitable = nodes.extract_if(.., |&mut (_, _, class, _)| class <= self.classes[item]);
            placements.extend(suitable.take(counts[item]).map(|(.., node)| Placement::flat(item, node)));
        }
        Some(placements)
    }
}

/// The least and the greatest `t` for which `start + t * way` lies in `area`. The least is the greater if the line
/// misses the area.
fn crossing(area: Bounds, start: Point, way: Point) -> (f64, f64) {
    let along = |low: f64, high: f64, start: f64, way: f64| match way {
        0.0 if (low..=high).contains(&start) => (f64::NEG_INFINITY, f64::INFINITY),
        0.0 => (1.0, 0.0),
        // Rows run neither left nor down.
        _ => ((low - start) / way, (high - start) / way),
    };
    let (x, y) = (along(area.low.x, area.high.x, start.x, way.x), along(area.low.y, area.high.y, start.y, way.y));
    (x.0.max(y.0), x.1.min(y.1))
}
