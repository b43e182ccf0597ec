//! Which item may be centred on which node.

use std::{ops::Range, sync::OnceLock};

use super::{folding::Folding, size::centres_box};
use crate::{
    engine::Meter,
    model::{
        Bounds, Container, Lattice, Packing, Placement, Point, Problem,
        precision::{GRID_PROOF_TOLERANCES, SHORT_ROUNDING, exact_sum, raised},
    },
};

const STEPS_PER_TEST: usize = 12;

/// An item centred on a node. In a stencil, the column and row are offsets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Candidate {
    pub item: usize,
    pub column: i32,
    pub row: i32,
}

impl Candidate {
    /// This candidate moved by `columns` and `rows`.
    pub fn shifted(self, columns: i32, rows: i32) -> Self {
        Self { item: self.item, column: self.column + columns, row: self.row + rows }
    }
}

/// A run of conflicting candidates in one row, as offsets from the candidate that they conflict with.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub item: u32,
    pub row: i32,
    pub start: i32,
    pub end: i32,
}

/// A box of nodes.
#[derive(Clone, Debug)]
pub struct NodeBox {
    pub columns: Range<i32>,
    pub rows: Range<i32>,
}

impl NodeBox {
    pub fn contains(&self, candidate: Candidate) -> bool {
        self.columns.contains(&candidate.column) && self.rows.contains(&candidate.row)
    }
}

/// The candidates of a problem with one container. Fixed items are not candidates: they rule candidates out, and
/// use up counts and weight.
#[derive(Debug)]
pub struct Grid<'a> {
    pub problem: &'a Problem,
    pub lattice: Lattice,
    pub columns: i32,
    /// The number of folded rows: the rows of all layers, with the empty rows between layers.
    pub rows: i32,
    pub folding: Folding,
    /// For each item type, how many must be added to the fixed items.
    pub least: Vec<usize>,
    /// For each item type, how many may be added to the fixed items.
    pub most: Vec<usize>,
    /// The weight that may be added to the fixed items.
    pub spare_weight: f64,
    /// The total value of the fixed items.
    pub fixed_value: f64,
    /// The distance by which two candidates may overlap and still not conflict.
    pub(super) give: f64,
    /// For each item type, its conflict stencil, traced on first use.
    pub(super) spans: Vec<OnceLock<Vec<Span>>>,
    pub(super) depth_can_bind: bool,
    /// The steps from the lattice's origin to column 0, row 0.
    first: Point,
    allowed: Vec<bool>,
    /// For each node, the factor by which zones multiply an item's value. Empty without zones.
    factors: Vec<f64>,
}

impl<'a> Grid<'a> {
    /// The grid for building: each conflict-free set of its candidates passes the check. None if the budget ends first.
    pub fn strict(problem: &'a Problem, lattice: Lattice, meter: &mut Meter) -> Option<Self> {
        let container = &problem.containers[0];
        // The check measures between rounded coordinates, and the grid between exact nodes.
        let corners = container.shape.bounds().corners().into_iter().chain([lattice.origin]);
        let span = container.shape.span();
        let along = span.start.abs().max(span.end.abs()) + lattice.layers.map_or(0.0, |layers| layers.origin.abs());
        let rounding = SHORT_ROUNDING / 2.0 * (corners.map(Point::length).fold(0.0, f64::max) + along);
        let allowance = container.weight_allowance() * (1.0 - SHORT_ROUNDING);
        Self::build(problem, lattice, (container.slack() - rounding).max(0.0), 0.0, allowance, meter)
    }

    /// The grid for proving: each packing on `lattice` that passes the check is conflict-free. It numbers its
    /// candidates as the strict grid does, and differs only where nodes miss a rule by about the tolerance.
    pub fn lenient(problem: &'a Problem, lattice: Lattice, meter: &mut Meter) -> Option<Self> {
        Self::covering(problem, lattice, 0.0, meter)
    }

    /// A grid so lenient that any free packing, with each centre moved to its nearest node, is conflict-free. Its
    /// bounds hold off the grid. Every item must be wider than a cell's diagonal, so that no two share a candidate.
    pub fn relaxed(problem: &'a Problem, lattice: Lattice, meter: &mut Meter) -> Option<Self> {
        Self::covering(problem, lattice, lattice.step.length() / 2.0, meter)
    }

    /// The grid that covers every valid packing whose centres lie within `drift` of nodes.
    fn covering(problem: &'a Problem, lattice: Lattice, drift: f64, meter: &mut Meter) -> Option<Self> {
        let container = &problem.containers[0];
        let slack = GRID_PROOF_TOLERANCES * container.slack();
        Self::build(problem, lattice, slack, drift, raised(container.weight_allowance()), meter)
    }

    fn build(
        problem: &'a Problem,
        lattice: Lattice,
        slack: f64,
        drift: f64,
        weight_allowance: f64,
        meter: &mut Meter,
    ) -> Option<Self> {
        let container = &problem.containers[0];
        let reach = drift + GRID_PROOF_TOLERANCES * container.slack();
        let (first, counts) = lattice.nodes_in(centres_box(problem, container).grown(reach));
        let folding = Folding::new(problem, lattice, counts.y.max(1.0), reach);
        let factor_near = |centre: Point, reach: f64| {
            if drift > 0.0 { container.best_factor_near(centre, reach) } else { container.factor_at(centre) }
        };
        let fixed_values = container
            .fixed
            .iter()
            .map(|fixed| problem.items[fixed.item].value * factor_near(fixed.centre, container.slack()));
        let fixed = problem.count_items(&container.fixed);
        let items = || problem.items.iter().zip(&fixed);
        let mut grid = Self {
            problem,
            lattice,
            columns: counts.x.max(1.0) as i32,
            rows: folding.all_rows(),
            folding,
            least: items().map(|(item, &fixed)| item.min_count.saturating_sub(fixed)).collect(),
            most: items().map(|(item, &fixed)| item.max_count.saturating_sub(fixed)).collect(),
            spare_weight: weight_allowance - problem.weight_of(&container.fixed),
            fixed_value: exact_sum(fixed_values),
            give: slack + 2.0 * drift,
            spans: problem.items.iter().map(|_| OnceLock::new()).collect(),
            depth_can_bind: false,
            first,
            allowed: Vec::new(),
            factors: Vec::new(),
        };
        grid.depth_can_bind = problem.max_depth > 0 && grid.longest_chain() > problem.max_depth;
        if !grid.allow(container, slack + drift, meter) {
            return None;
        }
        if !grid.exclude_fixed(container, meter) {
            return None;
        }
        if !container.zone_factors.is_empty() {
            for node in 0..grid.nodes() {
                grid.factors.push(factor_near(grid.centre(grid.candidate(node)), reach));
                if !meter.spend(STEPS_PER_TEST * container.zone_factors.len()) {
                    return None;
                }
            }
        }
        Some(grid)
    }

    /// Allows each candidate that lies in `container` when its radius is reduced by `give`. Returns false if the budget
    /// ends.
    fn allow(&mut self, container: &Container, give: f64, meter: &mut Meter) -> bool {
        self.allowed = vec![false; self.len()];
        let cost = STEPS_PER_TEST * container.test_effort();
        for (item, shape) in self.problem.items.iter().enumerate() {
            if self.most[item] == 0 || shape.weight > self.spare_weight {
                continue;
            }
            let folding = self.folding;
            for row in (0..self.rows).filter(|&row| folding.place(row).0 < folding.rows) {
                for column in 0..self.columns {
                    let candidate = Candidate { item, column, row };
                    let index = self.index(candidate);
                    self.allowed[index] =
                        container.admits_at(self.centre(candidate), self.z(candidate), shape.radius - give);
                    if !meter.spend(cost) {
                        return false;
                    }
                }
            }
        }
        true
    }

    /// Rules out the candidates that conflict with a fixed item. Returns false if the budget ends.
    fn exclude_fixed(&mut self, container: &Container, meter: &mut Meter) -> bool {
        for fixed in &container.fixed {
            for item in 0..self.problem.items.len() {
                let window = self.nodes_in(Bounds::around(fixed.centre, self.problem.spacing(fixed.item, item)));
                for row in window.rows {
                    for column in window.columns.clone() {
                        let candidate = Candidate { item, column, row };
                        let index = self.index(candidate);
                        let offset = self.centre(candidate) - fixed.centre;
                        let squared_distance = offset.dot(offset) + (self.z(candidate) - fixed.z).powi(2);
                        self.allowed[index] &= !self.band(fixed.item, item).holds(squared_distance);
                    }
                    if !meter.spend(STEPS_PER_TEST * window.columns.len()) {
                        return false;
                    }
                }
            }
        }
        true
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.columns as usize * self.rows as usize
    }

    /// The number of item types.
    pub fn items(&self) -> usize {
        self.problem.items.len()
    }

    /// How many candidates there are, allowed or not.
    pub fn len(&self) -> usize {
        self.nodes() * self.items()
    }

    /// The box of all nodes.
    pub fn whole(&self) -> NodeBox {
        NodeBox { columns: 0..self.columns, rows: 0..self.rows }
    }

    /// The nodes within `bounds`. In a grid of several layers, the box spans all rows.
    pub fn nodes_in(&self, bounds: Bounds) -> NodeBox {
        let (first, counts) = self.lattice.nodes_in(bounds);
        let (low, high) = (first - self.first, first - self.first + counts);
        self.clip(
            low.x as i32..high.x as i32,
            if self.folding.layers > 1 { 0..self.rows } else { low.y as i32..high.y as i32 },
        )
    }

    /// The part of a box of `columns` and `rows` that lies on the grid.
    pub fn clip(&self, columns: Range<i32>, rows: Range<i32>) -> NodeBox {
        NodeBox {
            columns: columns.start.max(0)..columns.end.min(self.columns),
            rows: rows.start.max(0)..rows.end.min(self.rows),
        }
    }

    /// Numbers the candidates by item, then row, then column.
    #[inline]
    pub fn index(&self, candidate: Candidate) -> usize {
        (candidate.item * self.rows as usize + candidate.row as usize) * self.columns as usize
            + candidate.column as usize
    }

    /// The inverse of [`Self::index`].
    pub fn candidate(&self, index: usize) -> Candidate {
        let line = index / self.columns as usize;
        let column = index % self.columns as usize;
        Candidate { item: line / self.rows as usize, column: column as i32, row: (line % self.rows as usize) as i32 }
    }

    /// For each candidate by index, whether it is valid when it is alone with the fixed items.
    pub fn allowed(&self) -> &[bool] {
        &self.allowed
    }

    /// Whether `candidate` lies on the grid and is [allowed](Self::allowed).
    pub fn allows(&self, candidate: Candidate) -> bool {
        self.whole().contains(candidate) && self.allowed[self.index(candidate)]
    }

    /// The value of the candidate's item, times the zone factor at its node.
    #[inline]
    pub fn value(&self, candidate: Candidate) -> f64 {
        let factor = self.factors.get(self.index(Candidate { item: 0, ..candidate }));
        self.problem.items[candidate.item].value * factor.unwrap_or(&1.0)
    }

    #[inline]
    pub fn centre(&self, candidate: Candidate) -> Point {
        self.lattice.node(self.first + Point::new(candidate.column.into(), self.folding.place(candidate.row).0.into()))
    }

    /// The z of a ball's centre; 0 in the plane.
    fn z(&self, candidate: Candidate) -> f64 {
        let steps = self.folding.first_layer + f64::from(self.folding.place(candidate.row).1);
        self.lattice.layers.map_or(0.0, |layers| layers.node(steps))
    }

    pub fn placement(&self, candidate: Candidate) -> Placement {
        Placement { item: candidate.item, centre: self.centre(candidate), z: self.z(candidate) }
    }

    /// The allowed candidates among the placements of `packing`.
    pub fn candidates_in<'b>(&'b self, packing: &'b Packing) -> impl Iterator<Item = Candidate> + 'b {
        let slack = self.problem.containers[0].slack();
        let placements = packing.layouts.iter().flat_map(|layout| &layout.placements);
        let on_lattice = placements.filter(move |placement| self.lattice.holds(placement, slack));
        let candidates = on_lattice.filter_map(|placement| {
            let steps = self.lattice.steps_to(placement.centre) - self.first;
            let layer =
                self.lattice.layers.map_or(0.0, |layers| layers.steps_to(placement.z) - self.folding.first_layer);
            let [column, row, layer] = [steps.x, steps.y, layer].map(|steps| steps.round() as i32);
            let is_inside = (0..self.folding.rows).contains(&row) && (0..self.folding.layers).contains(&layer);
            is_inside.then(|| Candidate { item: placement.item, column, row: self.folding.fold(row, layer) })
        });
        candidates.filter(|&candidate| self.allows(candidate))
    }

    /// The packing of the fixed items and `chosen`.
    pub fn packing(&self, chosen: impl IntoIterator<Item = Candidate>) -> Packing {
        let container = &self.problem.containers[0];
        let placements = chosen.into_iter().map(|candidate| self.placement(candidate));
        Packing::single(container.shape.clone(), container.fixed.iter().copied().chain(placements).collect())
    }

    /// An item with fewer allowed candidates than its least count, if there is one.
    pub fn starved_item(&self) -> Option<usize> {
        let available = self.allowed.chunks(self.nodes()).map(|nodes| nodes.iter().filter(|&&allowed| allowed).count());
        available.zip(&self.least).position(|(available, &least)| available < least)
    }
}
