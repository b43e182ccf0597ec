//! The assignment's columns and rows.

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

/// The greatest value or cost in the program.
const LARGEST_VALUE: f64 = 1e2;
/// Leaving out a required item costs this much. So there is always a solution, and prices that show why it is no plan.
const PENALTY: f64 = 1e6;
/// HiGHS refuses a much smaller coefficient. Changing one can only make the mix weaker.
const LEAST_COEFFICIENT: f64 = 1e-8;

/// The program. Its first columns are, for each item, how many more than required are placed; then for each item, how
/// many are left out; then for each container, how many are used. Its first rows send each item somewhere.
pub struct Formulation {
    pub program: Program,
    pub blocks: Vec<Block>,
    /// For each measure that has joined: its place in the list, its row, and what that was divided by.
    pub measures: Vec<(usize, usize, f64)>,
}

/// The part of one place.
pub struct Block {
    /// The columns of how many of each of its items lie there, and of how many rooms hold each combination.
    pub items: Range<usize>,
    pub fillings: Range<usize>,
    /// The rows of its capacities, each divided by its [`unit`], and those of its listed classes.
    pub capacities: Range<usize>,
    pub classes: Range<usize>,
    /// How many rooms of it there are.
    pub rooms: Sum,
}

/// A constant, and columns with their factors.
#[derive(Clone, Default)]
pub struct Sum {
    constant: f64,
    terms: Vec<(usize, f64)>,
}

/// What the row of a capacity with this `total` is divided by.
pub fn unit(total: f64) -> f64 {
    if total > 0.0 { total } else { 1.0 }
}

impl Sum {
    fn of(terms: impl IntoIterator<Item = (usize, f64)>) -> Self {
        Self { constant: 0.0, terms: terms.into_iter().collect() }
    }

    fn plus(mut self, factor: f64, other: &Self) -> Self {
        self.constant += factor * other.constant;
        self.terms.extend(other.terms.iter().map(|&(column, each)| (column, factor * each)));
        self
    }

    pub fn at(&self, finish: &Finish) -> f64 {
        self.constant + self.terms.iter().map(|&(column, factor)| factor * finish.values[column]).sum::<f64>()
    }
}

impl Formulation {
    /// No container counts as dearer than `cap`.
    pub fn new(instance: &Instance, cap: f64) -> Self {
        let program = Program { columns: first_columns(instance, cap), ..Program::default() };
        let mut made = Self { program, blocks: Vec::new(), measures: Vec::new() };
        let columns: Vec<_> = instance.places.iter().map(|place| made.add_columns(place)).collect();
        let mut unsent: Vec<Sum> = (0..instance.most.len())
            .map(|item| Sum::default().plus(instance.crossed[item], &placed(instance, item)))
            .collect();
        for (place, (items, _)) in instance.places.iter().zip(&columns) {
            place.items.iter().zip(items.clone()).for_each(|(&item, column)| unsent[item].terms.push((column, -1.0)));
        }
        unsent.into_iter().for_each(|sum| made.keep_from_positive(sum));
        for (place, (items, fillings)) in instance.places.iter().zip(columns) {
            let block = made.add_rows(place, rooms(instance, place), items, fillings);
            made.blocks.push(block);
        }
        for (index, (measure, _)) in instance.measures.iter().enumerate().filter(|(_, (_, is_in))| *is_in) {
            made.add_measure(instance, index, measure);
        }
        made
    }

    /// Adds the row that `sum` is at most 0.
    fn keep_from_positive(&mut self, sum: Sum) {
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

    fn add_rows(&mut self, place: &Place, rooms: Sum, items: Range<usize>, fillings: Range<usize>) -> Block {
        let first = self.program.rows.len();
        for capacity in &place.capacities {
            let unit = unit(capacity.total);
            let sizes = Sum::of(items.clone().zip(capacity.sizes.iter().map(|size| size / unit)));
            self.keep_from_positive(sizes.plus(-capacity.total / unit, &rooms));
        }
        let middle = self.program.rows.len();
        for (index, class) in place.listed_classes().iter().enumerate() {
            let members = Sum::of(class.members.clone().map(|member| (items.start + member, 1.0)));
            let listed = Sum::of(fillings.clone().zip(place.list.iter().map(|filling| filling[index] as f64)));
            self.keep_from_positive(members.plus(-1.0, &listed));
        }
        let classes = middle..self.program.rows.len();
        self.keep_from_positive(Sum::of(fillings.clone().map(|column| (column, 1.0))).plus(-1.0, &rooms));
        Block { items, fillings, capacities: first..middle, classes, rooms }
    }

    fn add_measure(&mut self, instance: &Instance, index: usize, measure: &Measure) {
        let unit = unit(measure.capacities.iter().copied().fold(0.0, f64::max));
        let capacities = (2 * instance.most.len()..).zip(measure.capacities.iter().map(|capacity| -capacity / unit));
        let sizes = measure.sizes.iter().enumerate();
        let sum = sizes.fold(Sum::of(capacities), |sum, (item, size)| sum.plus(size / unit, &placed(instance, item)));
        self.measures.push((index, self.program.rows.len(), unit));
        self.keep_from_positive(sum);
    }

    /// How many of each item a solution places.
    pub fn counts(&self, instance: &Instance, finish: &Finish) -> Vec<f64> {
        (0..instance.most.len()).map(|item| placed(instance, item).at(finish)).collect()
    }

    /// How many of each container it uses.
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
    let scale = LARGEST_VALUE / unit(instance.values.iter().copied().chain(costs.clone()).fold(0.0, f64::max));
    let more =
        problem.items.iter().zip(&instance.values).zip(&instance.most).map(|((item, value), most)| Column {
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

fn placed(instance: &Instance, item: usize) -> Sum {
    let constant = instance.problem.items[item].min_count as f64;
    Sum { constant, terms: vec![(item, 1.0), (instance.most.len() + item, -1.0)] }
}

fn rooms(instance: &Instance, place: &Place) -> Sum {
    match &place.owner {
        Owner::Container(index) => Sum::of([(2 * instance.most.len() + index, instance.held[*index])]),
        Owner::Hosts(hosts) => {
            hosts.iter().fold(Sum::default(), |sum, &host| sum.plus(instance.crossed[host], &placed(instance, host)))
        }
    }
}
