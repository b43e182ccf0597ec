//! Branch and bound over the shifts of a lattice.
//!
//! A case is a box of shifts. Most nodes take the same items at every shift in the box, and are only counted. The
//! others are doubtful, and the bound gives each of them the best class that it has at any shift in the box.

use std::{cmp::Ordering, collections::BinaryHeap};

use super::{
    nodes::{Nodes, Places},
    parameters::lattice::{FINEST_WITH_ZONES, MOST_STORED},
};
use crate::{
    engine::Meter,
    model::{
        Container, LatticeBasis, Placement, Point, Problem, Shape,
        precision::{PATTERN_PROOF_TOLERANCES, SEARCH_SHARE, SHORT_ROUNDING, exact_sum},
    },
};

const STEPS_PER_CASE: usize = 500;

/// The search for one container of a given size.
#[derive(Debug)]
pub struct Shifts<'a> {
    nodes: Nodes<'a>,
    /// The lattices that have no case yet.
    waiting: Vec<LatticeBasis>,
    open: BinaryHeap<Case>,
    /// The sum of the open cases' sizes.
    stored: usize,
    /// The highest bound of a closed case.
    closed: Option<f64>,
    /// An upper bound on the value of the fixed items.
    fixed_value: f64,
    /// The highest factor by which a zone multiplies a value.
    factor: f64,
    /// The value of the best layout returned so far, leaving zones and fixed items aside.
    best: Option<f64>,
}

/// A box of shifts of one lattice.
#[derive(Debug)]
struct Case {
    rows: LatticeBasis,
    /// The position of one node at the shift in the middle of the box.
    origin: Point,
    /// The half sides of the box.
    half: Point,
    /// For each class, the number of nodes that have that class at every shift in the box.
    settled: Vec<usize>,
    /// The other nodes, as offsets from `origin`.
    doubtful: Vec<Point>,
    bound: f64,
    /// The number of nodes at which some item may fit. It breaks ties between equal bounds.
    promise: usize,
}

impl<'a> Shifts<'a> {
    /// None if the required items exceed the limit on weight or fill of `container`.
    pub fn new(problem: &'a Problem, container: Container) -> Option<Self> {
        let slack = PATTERN_PROOF_TOLERANCES * container.slack();
        let holds_fixed = |rows: &LatticeBasis| {
            container.fixed.iter().all(|fixed| rows.holds(fixed.centre - container.fixed[0].centre, slack))
        };
        let mut waiting: Vec<LatticeBasis> = problem.lattices().into_iter().filter(holds_fixed).collect();
        let is_bare_circle =
            matches!(container.shape, Shape::Circle { .. }) && container.corners() == 1 && container.fixed.is_empty();
        waiting.truncate(if is_bare_circle { 1 } else { usize::MAX });
        waiting.reverse();
        let factor = container.best_factor();
        let fixed_value = factor * exact_sum(container.fixed.iter().map(|fixed| problem.items[fixed.item].value));
        let nodes = Nodes::new(problem, container)?;
        Some(Self { nodes, waiting, open: BinaryHeap::new(), stored: 0, closed: None, fixed_value, factor, best: None })
    }

    /// Whether no case is left that could give a better layout.
    pub fn is_done(&self) -> bool {
        self.waiting.is_empty() && self.open.peek().is_none_or(|case| !self.could_gain(case.bound))
    }

    /// An upper bound on the value of any layout with empty bores. None if no such layout exists.
    pub fn bound(&self) -> Option<f64> {
        // The recount is left out where it would outweigh a turn.
        debug_assert!(self.open.len() > 1_000 || self.stored == self.open.iter().map(Case::size).sum::<usize>());
        let unseen = (!self.waiting.is_empty()).then_some(f64::INFINITY);
        let bounds = unseen.into_iter().chain(self.closed).chain(self.open.peek().map(|case| case.bound));
        bounds.reduce(f64::max).map(|bound| (self.fixed_value + self.factor * bound) * (1.0 + SHORT_ROUNDING))
    }

    fn could_gain(&self, value: f64) -> bool {
        self.has_zones() || self.best.is_none_or(|best| value > best)
    }

    fn has_zones(&self) -> bool {
        !self.nodes.container.zone_factors.is_empty()
    }

    /// Expands one case, and returns a layout if it found one that may be the best so far.
    pub fn advance(&mut self, meter: &mut Meter) -> Option<Vec<Placement>> {
        meter.spend(STEPS_PER_CASE);
        if let Some(&rows) = self.waiting.last() {
            let root = self.root(rows, meter)?;
            self.waiting.pop();
            return self.enter(&root, Point::default(), root.half, meter);
        }
        let case = self.open.pop()?;
        self.stored -= case.size();
        let shift =
            if self.splits_x(&case) { Point::new(case.half.x / 2.0, 0.0) } else { Point::new(0.0, case.half.y / 2.0) };
        let [first, second] = [shift * -1.0, shift].map(|offset| self.enter(&case, offset, case.half - shift, meter));
        second.or(first)
    }

    /// The case that covers every distinct shift of the lattice, with all nodes doubtful. A fixed item leaves only one
    /// shift.
    fn root(&self, rows: LatticeBasis, meter: &mut Meter) -> Option<Case> {
        let container = &self.nodes.container;
        let pitch = rows.along.length();
        let apart = rows.along.cross(rows.across) / pitch;
        let half = match container.fixed.first() {
            Some(_) => Point::default(),
            None if rows.along.y == 0.0 => Point::new(pitch, apart) * 0.5,
            None if rows.across.x == 0.0 => Point::new(apart, pitch) * 0.5,
            // No point is further from a node than this.
            None => Point::new(pitch, pitch) * 0.5_f64.sqrt(),
        };
        let origin = container.fixed.first().map_or(container.shape.bounds().centre(), |fixed| fixed.centre);
        let doubtful = self.nodes.list(rows, origin, half, meter)?.into_iter().map(|node| node - origin).collect();
        Some(Case { rows, origin, half, settled: self.nodes.no_nodes(), doubtful, bound: f64::INFINITY, promise: 0 })
    }

    /// Opens the child of `parent` whose middle is moved by `offset` and which has these `half` sides. Returns the
    /// layout at that middle if it may be the best so far.
    fn enter(&mut self, parent: &Case, offset: Point, half: Point, meter: &mut Meter) -> Option<Vec<Placement>> {
        let origin = parent.origin + offset;
        let nodes = &self.nodes;
        meter.spend(3 * nodes.steps() * parent.doubtful.len());
        let mut settled = parent.settled.clone();
        let mut doubtful = Vec::new();
        let mut at_best = nodes.no_nodes();
        let mut at_middle = nodes.no_nodes();
        for &node in &parent.doubtful {
            let best = nodes.class(origin + node, Places::Any(half));
            if best == nodes.class(origin + node, Places::All(half)) {
                settled[best] += 1;
            } else {
                doubtful.push(node);
                at_best[best] += 1;
                at_middle[nodes.class(origin + node, Places::Own)] += 1;
            }
        }
        for counts in [&mut at_best, &mut at_middle] {
            counts.iter_mut().zip(&settled).for_each(|(count, settled)| *count += settled);
        }
        let bound = nodes.most_value(&at_best, meter)?;
        let value = nodes.best_counts(&at_middle, meter).map(|counts| counts.value());
        let placements =
            value.filter(|&value| self.could_gain(value)).and_then(|_| nodes.placements(parent.rows, origin, meter));
        if placements.is_some() && value > self.best {
            self.best = value;
        }
        let promise = at_best.iter().rev().skip(1).sum();
        self.keep(Case { rows: parent.rows, origin, half, settled, doubtful, bound, promise });
        placements
    }

    /// Queues `case` if splitting it could give a better layout, and otherwise closes it with its bound.
    fn keep(&mut self, case: Case) {
        let could_hold_more = !case.doubtful.is_empty() && self.best.is_none_or(|best| case.bound > best);
        let finest = if could_hold_more {
            SEARCH_SHARE / 2.0 * self.nodes.container.slack()
        } else if self.has_zones() {
            FINEST_WITH_ZONES * case.rows.along.length()
        } else {
            f64::INFINITY
        };
        if case.half.length() > finest && self.could_gain(case.bound) && self.stored < MOST_STORED {
            self.stored += case.size();
            self.open.push(case);
        } else {
            self.closed = Some(self.closed.map_or(case.bound, |closed| closed.max(case.bound)));
        }
    }

    /// Whether `case` is split along x. The longer side is split, unless the nodes are doubtful only along the other
    /// side: between two parallel walls, a whole line of shifts may just fail.
    fn splits_x(&self, case: &Case) -> bool {
        let slack = self.nodes.container.slack();
        let matters = |half: Point| {
            let differs =
                |node: Point| self.nodes.class(node, Places::Any(half)) != self.nodes.class(node, Places::All(half));
            case.doubtful.iter().any(|&node| differs(case.origin + node))
        };
        let is_rectangle = matches!(self.nodes.container.shape, Shape::Rectangle { .. }) && !self.has_zones();
        let axes = [Point::new(case.half.x, 0.0), Point::new(0.0, case.half.y)];
        match axes.map(|half| is_rectangle && half.length() > SEARCH_SHARE / 8.0 * slack && matters(half)) {
            [x, y] if x != y => x,
            _ => case.half.x >= case.half.y,
        }
    }
}

impl Case {
    /// The memory that the case takes, in units of about one point.
    fn size(&self) -> usize {
        self.doubtful.len() + self.settled.len() + size_of::<Self>() / size_of::<Point>()
    }
}

/// The highest bound comes first, and among equals the smallest box, so that an exact fit is reached in one dive.
impl Ord for Case {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_size = || (other.half.x + other.half.y).total_cmp(&(self.half.x + self.half.y));
        self.bound.total_cmp(&other.bound).then(self.promise.cmp(&other.promise)).then_with(by_size)
    }
}

impl PartialOrd for Case {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Case {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Case {}
