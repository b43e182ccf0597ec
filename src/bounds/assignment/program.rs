//! The columns and rows of the assignment's linear program.

use std::ops::Range;

use super::{
    instance::Instance,
    place::{Owner, Place},
};
use crate::{
    bounds::Measure,
    milp::{Column, Finish, Program, Row},
    model::{Objective, UNLIMITED},
};

/// Values and costs are scaled so that the greatest is this number.
const LARGEST_VALUE: f64 = 1e2;
/// The cost of leaving out one required piece. With it the program is always feasible, and its prices show why an order
/// does not fit.
const PENALTY: f64 = 1e6;
/// Smaller coefficients are dropped, since HiGHS refuses much smaller ones. Dropping one can weaken the mix, but never
/// makes it invalid.
const LEAST_COEFFICIENT: f64 = 1e-8;

/// The program, with the positions of its parts. The columns start with the pieces of each item placed beyond the
/// required count, then the required pieces of each item left out, and then the containers used of each type. The rows
/// start with one for each item, which assigns all its placed pieces to places.
pub struct Formulation {
    pub program: Program,
    /// One block for each place.
    pub blocks: Vec<Block>,
    /// For each closed-form measure in the program: its index in the instance, its row, and the divisor of that row.
    pub measures: Vec<(usize, usize, f64)>,
}

/// The columns and rows of one place.
pub struct Block {
    /// The columns for the number of pieces of each item in the place.
    pub items: Range<usize>,
    /// The columns for the number of rooms that hold each combination.
    pub fillings: Range<usize>,
    /// The rows of the place's capacities, each divided by its [`unit`].
    pub capacities: Range<usize>,
    /// The rows that limit each listed class to what the chosen combinations hold.
    pub classes: Range<usize>,
    /// The number of rooms of the place.
    pub rooms: Affine,
}

/// An affine expression: a constant, plus columns with their coefficients.
#[derive(Clone, Default)]
pub struct Affine {
    constant: f64,
    terms: Vec<(usize, f64)>,
}

/// The divisor of the row of a capacity with this `total`.
pub fn unit(total: f64) -> f64 {
    if total > 0.0 { total } else { 1.0 }
}

impl Affine {
    fn of(terms: impl IntoIterator<Item = (usize, f64)>) -> Self {
        Self { constant: 0.0, terms: terms.into_iter().collect() }
    }

    fn plus(mut self, factor: f64, other: &Self) -> Self {
        self.constant += factor * other.constant;
        self.terms.extend(other.terms.iter().map(|&(column, each)| (column, factor * each)));
        self
    }

    /// The expression's value in the solution `finish`.
    pub fn at(&self, finish: &Finish) -> f64 {
        self.constant + self.terms.iter().map(|&(column, factor)| factor * finish.values[column]).sum::<f64>()
    }
}

impl Formulation {
    /// The program of `instance`, with costs cut to `cap`.
    pub fn new(instance: &Instance, cap: f64) -> Self {
        let program = Program { columns: first_columns(instance, cap), ..Program::default() };
        let mut formulation = Self { program, blocks: Vec::new(), measures: Vec::new() };
        let columns: Vec<_> = instance.places.iter().map(|place| formulation.add_columns(place)).collect();
        let mut unassigned: Vec<Affine> = (0..instance.most.len())
            .map(|item| Affine::default().plus(instance.crossed[item], &placed(instance, item)))
            .collect();
        for (place, (items, _)) in instance.places.iter().zip(&columns) {
            place
                .items
                .iter()
                .zip(items.clone())
                .for_each(|(&item, column)| unassigned[item].terms.push((column, -1.0)));
        }
        unassigned.into_iter().for_each(|sum| formulation.add_at_most_zero(sum));
        for (place, (items, fillings)) in instance.places.iter().zip(columns) {
            let block = formulation.add_rows(place, rooms(instance, place), items, fillings);
            formulation.blocks.push(block);
        }
        for (index, (measure, _)) in instance.measures.iter().enumerate().filter(|(_, (_, is_in))| *is_in) {
            formulation.add_measure(instance, index, measure);
        }
        formulation
    }

    /// Adds the row that `sum` is at most 0.
    fn add_at_most_zero(&mut self, sum: Affine) {
        let terms = sum.terms.into_iter().filter(|(_, factor)| factor.abs() >= LEAST_COEFFICIENT);
        let (columns, factors) = terms.map(|(column, factor)| (column as u32, factor)).unzip();
        self.program.rows.push(Row::at_most(columns, -sum.constant).weighted(factors));
    }

    fn add_columns(&mut self, place: &Place) -> (Range<usize>, Range<usize>) {
        let mut add = |count: usize| {
            let start = self.program.columns.len();
            self.program.columns.resize(start + count, Column { value: 0.0, most: f64::INFINITY });
            start..start + count
        };
        (add(place.items.len()), add(place.list.len()))
    }

    fn add_rows(&mut self, place: &Place, rooms: Affine, items: Range<usize>, fillings: Range<usize>) -> Block {
        let first = self.program.rows.len();
        for capacity in &place.capacities {
            let unit = unit(capacity.total);
            let sizes = Affine::of(items.clone().zip(capacity.sizes.iter().map(|size| size / unit)));
            self.add_at_most_zero(sizes.plus(-capacity.total / unit, &rooms));
        }
        let middle = self.program.rows.len();
        for (index, class) in place.listed_classes().iter().enumerate() {
            let members = Affine::of(class.members.clone().map(|member| (items.start + member, 1.0)));
            let listed = Affine::of(fillings.clone().zip(place.list.iter().map(|filling| filling[index] as f64)));
            self.add_at_most_zero(members.plus(-1.0, &listed));
        }
        let classes = middle..self.program.rows.len();
        self.add_at_most_zero(Affine::of(fillings.clone().map(|column| (column, 1.0))).plus(-1.0, &rooms));
        Block { items, fillings, capacities: first..middle, classes, rooms }
    }

    fn add_measure(&mut self, instance: &Instance, index: usize, measure: &Measure) {
        let unit = unit(measure.capacities.iter().copied().fold(0.0, f64::max));
        let capacities = (2 * instance.most.len()..).zip(measure.capacities.iter().map(|capacity| -capacity / unit));
        let sizes = measure.sizes.iter().enumerate();
        let sum =
            sizes.fold(Affine::of(capacities), |sum, (item, size)| sum.plus(size / unit, &placed(instance, item)));
        self.measures.push((index, self.program.rows.len(), unit));
        self.add_at_most_zero(sum);
    }

    /// How many of each item a solution places.
    pub fn counts(&self, instance: &Instance, finish: &Finish) -> Vec<f64> {
        (0..instance.most.len()).map(|item| placed(instance, item).at(finish)).collect()
    }

    /// How many containers of each type a solution uses.
    pub fn uses(&self, instance: &Instance, finish: &Finish) -> Vec<f64> {
        finish.values[2 * instance.most.len()..][..instance.held.len()].to_vec()
    }
}

fn first_columns(instance: &Instance, cap: f64) -> Vec<Column> {
    let problem = instance.problem;
    let costs = problem.containers.iter().map(|container| match problem.objective {
        Objective::MaxValue => 0.0,
        Objective::MinCost => container.cost.min(cap),
        _ => 1.0,
    });
    let values =
        instance.values.iter().map(|&value| if problem.objective.maximizes() { value } else { value.min(cap) });
    let scale = LARGEST_VALUE / unit(values.clone().chain(costs.clone()).fold(0.0, f64::max));
    let more =
        problem.items.iter().zip(values).zip(&instance.most).map(|((item, value), most)| Column {
            value: value * scale,
            most: (most - item.min_count as f64).max(0.0),
        });
    let left_out = problem.items.iter().map(|item| Column { value: -PENALTY, most: item.min_count as f64 });
    let uses = problem.containers.iter().zip(costs).map(|(container, cost)| {
        let is_unlimited = container.count == UNLIMITED || problem.objective.is_open();
        Column { value: -cost * scale, most: if is_unlimited { f64::INFINITY } else { container.count as f64 } }
    });
    more.chain(left_out).chain(uses).collect()
}

/// The number of pieces of `item` that are placed.
fn placed(instance: &Instance, item: usize) -> Affine {
    let constant = instance.problem.items[item].min_count as f64;
    Affine { constant, terms: vec![(item, 1.0), (instance.most.len() + item, -1.0)] }
}

/// The number of rooms of `place`: the containers used or the hosts placed, times their planes.
fn rooms(instance: &Instance, place: &Place) -> Affine {
    match &place.owner {
        Owner::Container(index) => Affine::of([(2 * instance.most.len() + index, instance.held[*index])]),
        Owner::Hosts(hosts) => {
            hosts.iter().fold(Affine::default(), |sum, &host| sum.plus(instance.crossed[host], &placed(instance, host)))
        }
    }
}
