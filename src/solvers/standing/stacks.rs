//! Divides the stock into stacks, before any stack has a place on the floor.

use rand::RngExt;

use super::{
    parameters::stacking::MOST_NOISE,
    stacker::{Stacker, Tiers, Top},
};
use crate::{
    engine::{Meter, Random},
    model::{Problem, UNLIMITED},
    solvers::placing::{Inventory, Wanted},
};

/// A count above this is treated as unlimited.
const PLENTY: usize = u32::MAX as usize;

/// Items on top of each other, and how many such stacks the floor must and may get.
#[derive(Clone, Debug, PartialEq)]
pub struct Stack {
    pub base: usize,
    /// What stands on the base.
    pub tiers: Tiers,
    pub least: usize,
    pub most: usize,
}

/// The goals of stacking: first to fit the required items into few stacks, and then to add value.
pub struct Aims<'a> {
    required: Stacker<'a>,
    optional: Stacker<'a>,
    /// Whether bases are taken in order of value per volume, and not of width.
    densest_first: bool,
}

impl<'a> Aims<'a> {
    pub fn plain(problem: &'a Problem) -> Self {
        Self::new(problem, || 1.0, 0.0)
    }

    /// Aims with a random factor on each gain. Under a weight limit, weight may also get a random price, up to the
    /// value per weight of a random item.
    pub fn random(problem: &'a Problem, random: &mut Random) -> Self {
        let item = &problem.items[random.random_range(0..problem.items.len())];
        let is_charged = problem.containers[0].max_weight.is_finite() && item.weight > 0.0 && random.random();
        let price = if is_charged { random.random::<f64>() * item.value / item.weight } else { 0.0 };
        let noise = MOST_NOISE.powf(random.random());
        let densest_first = random.random();
        Self { densest_first, ..Self::new(problem, || noise.powf(random.random_range(-1.0..1.0)), price) }
    }

    fn new(problem: &'a Problem, mut luck: impl FnMut() -> f64, price: f64) -> Self {
        let required = (0..problem.items.len())
            .map(|item| luck() * volume(problem, item) * f64::from(problem.items[item].min_count > 0));
        let required = Stacker::new(problem, required.collect());
        let optional = problem.items.iter().map(|item| luck() * (item.value - price * item.weight));
        Self { required, optional: Stacker::new(problem, optional.collect()), densest_first: false }
    }

    pub fn stacker(&self, aim: Wanted) -> &Stacker<'a> {
        match aim {
            Wanted::Required => &self.required,
            Wanted::All => &self.optional,
        }
    }

    /// Stacks of the required items that `inventory` lacks, and then of the optional items that it allows. No stack
    /// weighs more than the container can still take.
    pub fn stacks(&self, inventory: &Inventory, meter: &mut Meter) -> Vec<Stack> {
        let problem = inventory.problem;
        let lacking = inventory.stock(Wanted::Required);
        let allowed = inventory.stock(Wanted::All);
        let spare = allowed.iter().zip(&lacking).map(|(allowed, lacking)| allowed.saturating_sub(*lacking)).collect();
        let floor = Top::floor(problem).within(inventory.spare_weight());
        let mut stacks = divide(problem, &self.required, &self.required.order, lacking, floor, meter);
        stacks.iter_mut().for_each(|stack| stack.least = stack.most);
        let mut bases = self.optional.order.clone();
        if self.densest_first {
            let density = |item: usize| self.optional.gains[item] / volume(problem, item);
            bases.sort_by(|&first, &second| density(second).total_cmp(&density(first)));
        }
        stacks.extend(divide(problem, &self.optional, &bases, spare, floor, meter));
        stacks
    }
}

/// A figure proportional to the volume that `item` takes.
fn volume(problem: &Problem, item: usize) -> f64 {
    let container = &problem.containers[0];
    problem.reach(item).powi(2) * problem.length_in(container, item) / container.whole_length()
}

/// Builds the best stack from `stock` on each of `bases` in turn, and repeats that stack while the stock lasts.
fn divide(
    problem: &Problem,
    stacker: &Stacker,
    bases: &[usize],
    mut stock: Vec<usize>,
    floor: Top,
    meter: &mut Meter,
) -> Vec<Stack> {
    let mut stacks = Vec::new();
    for &base in bases.iter().filter(|&&base| floor.room_for(problem, base) > 0) {
        while stock[base] > 0 && meter.is_running() {
            stock[base] -= 1;
            let tiers = stacker.stack(floor.with(problem, base, 1), &stock, meter);
            stock[base] += 1;
            let mut counts = tiers.clone();
            match counts.iter_mut().find(|(item, _)| *item == base) {
                Some((_, count)) => *count += 1,
                None => counts.push((base, 1)),
            }
            let limited = || counts.iter().filter(|&&(item, _)| stock[item] <= PLENTY);
            let most = limited().map(|&(item, count)| stock[item] / count).min();
            let used: Vec<(usize, usize)> = limited().copied().collect();
            used.into_iter().for_each(|(item, count)| stock[item] -= count * most.unwrap_or(0));
            stacks.push(Stack { base, tiers, least: 0, most: most.unwrap_or(UNLIMITED) });
            if most.is_none() {
                break;
            }
        }
    }
    stacks
}
