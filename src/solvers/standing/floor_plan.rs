//! One choice of stacks as a flat problem, and the conversion of that problem's packings into loads.

use std::{cmp::Reverse, f64::consts::PI};

use rustc_hash::FxHashMap;

use super::{
    columns::{Columns, Footprint, Manner},
    parameters::{rounds::USUAL_DENSITY, stacking::MOST_PASSES},
    stacker::Top,
    stacks::{Aims, Stack},
};
use crate::{
    engine::{Meter, Random},
    model::{Container, Gravity, Item, Packing, Placement, Problem, check::Checked},
    solvers::placing::Wanted,
};

const STEPS_PER_ITEM: usize = 300;

/// The floor of the problem's one container, with stacks for items.
pub struct FloorPlan<'a> {
    /// The flat problem, whose items are the stacks and then the footprints of the fixed columns.
    pub flat: Problem,
    stacks: Vec<Stack>,
    fixed: Columns<'a>,
}

impl<'a> FloorPlan<'a> {
    /// The plan in which each stack is a single item, so that only what finds no room on the floor is stacked later.
    pub fn low(problem: &'a Problem) -> Self {
        let fixed = Columns::fixed(problem);
        let [mut lacking, mut allowed] = [Wanted::Required, Wanted::All].map(|aim| fixed.inventory.stock(aim));
        for item in (0..problem.items.len()).filter(|&item| Top::floor(problem).room_for(problem, item) == 0) {
            (lacking[item], allowed[item]) = (0, 0);
        }
        let spare = allowed.iter().zip(&lacking).map(|(allowed, lacking)| allowed.saturating_sub(*lacking));
        let stock = lacking.iter().copied().enumerate().chain(spare.enumerate()).filter(|&(_, most)| most > 0);
        let mut plan = Self::new(
            stock.map(|(item, most)| Stack { base: item, tiers: Vec::new(), least: 0, most }).collect(),
            fixed,
        );
        // A required item need not stand on the floor, but gets a higher value per area there than any optional item.
        let flat = &mut plan.flat;
        let density =
            (0..flat.items.len()).map(|item| flat.items[item].value / flat.reach(item).powi(2)).fold(0.0, f64::max);
        for item in 0..lacking.iter().filter(|&&count| count > 0).count() {
            flat.items[item].value = flat.reach(item).powi(2) * if density > 0.0 { 2.0 * density } else { 1.0 };
        }
        plan
    }

    /// The plan with the widest items as bases, each carrying as much as it can.
    pub fn stacked(problem: &'a Problem, meter: &mut Meter) -> Self {
        Self::aiming(problem, &Aims::plain(problem), meter)
    }

    pub fn random(problem: &'a Problem, random: &mut Random, meter: &mut Meter) -> Self {
        Self::aiming(problem, &Aims::random(problem, random), meter)
    }

    fn aiming(problem: &'a Problem, aims: &Aims, meter: &mut Meter) -> Self {
        meter.spend(STEPS_PER_ITEM * (problem.items.len() + problem.containers[0].fixed.len()));
        let mut fixed = Columns::fixed(problem);
        fixed.top_up(aims, Wanted::Required, Manner::Anyhow, meter);
        Self::new(aims.stacks(&fixed.inventory, meter), fixed)
    }

    fn new(stacks: Vec<Stack>, fixed: Columns<'a>) -> Self {
        let problem = fixed.inventory.problem;
        let item = |Footprint { radius, bore, weight }: Footprint, (min_count, max_count), value| Item {
            id: "".into(),
            material: None,
            holes: Default::default(),
            shortfall: None,
            group: None,
            radius,
            bore,
            min_count,
            max_count,
            value,
            weight,
            length: None,
            max_load: f64::INFINITY,
        };
        let of_stack = |&Stack { base, ref tiers, least, most }: &Stack| {
            let mut footprint = Footprint::of(problem, base);
            let mut value = problem.items[base].value;
            for &(upper, count) in tiers {
                footprint = footprint.with(problem, upper, count);
                value += count as f64 * problem.items[upper].value;
            }
            item(footprint, (least, most), value)
        };
        let mut items: Vec<Item> = stacks.iter().map(of_stack).collect();
        let mut known = FxHashMap::default();
        let place = |(footprint, centre): (Footprint, _)| {
            let index = *known
                .entry([footprint.radius, footprint.bore, footprint.weight].map(f64::to_bits))
                .or_insert(items.len());
            items.extend((index == items.len()).then(|| item(footprint, (0, 0), 0.0)));
            items[index].min_count += 1;
            items[index].max_count += 1;
            Placement::flat(index, centre)
        };
        let container =
            Container { fixed: fixed.footprints().map(place).collect(), length: None, ..problem.containers[0].clone() };
        Self { flat: problem.flattened(items, container), stacks, fixed }
    }

    /// Whether both plans have the same stacks and fixed columns, so that a packing of either is a packing of both.
    pub fn is_like(&self, other: &Self) -> bool {
        self.stacks == other.stacks && self.fixed.footprints().eq(other.fixed.footprints())
    }

    /// A rank for choosing among plans, in which higher is better: an estimate of the packed floor's value, and then
    /// the negated area of the required stacks.
    pub fn promise(&self) -> (f64, f64) {
        let flat = &self.flat;
        let container = &self.flat.containers[0];
        let area = |item: usize| PI * flat.reach(item).powi(2);
        let required = |each: &dyn Fn(usize) -> f64| {
            (0..flat.items.len()).map(|item| flat.items[item].min_count as f64 * each(item)).sum::<f64>()
        };
        let mut room = USUAL_DENSITY * container.shape.area() - required(&area);
        let mut worth = required(&|item| flat.items[item].value);
        let mut weight = container.max_weight - required(&|item| flat.items[item].weight);
        if room < 0.0 {
            return (0.0, -required(&area));
        }
        for index in flat.by_density() {
            let item = &flat.items[index];
            let by_weight = if item.weight > 0.0 { weight / item.weight } else { f64::INFINITY };
            let taken = ((item.max_count - item.min_count) as f64).min(room / area(index)).min(by_weight).max(0.0);
            worth += taken * item.value;
            room -= taken * area(index);
            weight -= taken * item.weight;
        }
        (worth, -required(&area))
    }

    /// The load with its columns where `floor` places them, topped up with whatever else fits. None if the load lacks a
    /// required item or is out of balance.
    pub fn load(&self, floor: &Checked, meter: &mut Meter) -> Option<Packing> {
        let mut columns = self.fixed.clone();
        let layout = floor.packing.layouts.first()?;
        let mut is_host = vec![false; layout.placements.len()];
        floor.hosts[0].iter().flatten().for_each(|&host| is_host[host] = true);
        for (place, kept) in layout.find_fixed(&self.flat).into_iter().enumerate() {
            if is_host[kept?] {
                columns.mark_host(place);
            }
        }
        for (placement, is_host) in layout.placements.iter().zip(is_host) {
            // The items past the stacks are the fixed columns, which are in place already.
            let Some(stack) = self.stacks.get(placement.item) else { continue };
            let place = columns.add(stack.base, &stack.tiers, placement.centre);
            if is_host {
                columns.mark_host(place);
            }
        }
        let aims = Aims::plain(columns.inventory.problem);
        let built = |manner: Manner, meter: &mut Meter| {
            let mut columns = columns.clone();
            for aim in [Wanted::Required, Wanted::All] {
                for _ in 0..MOST_PASSES {
                    if !columns.top_up(&aims, aim, manner, meter) {
                        break;
                    }
                }
            }
            columns
        };
        // Level tiers stand more safely than towers, so they are taken unless they hold less.
        let level = built(Manner::Level, meter);
        let high = built(Manner::High, meter);
        let merit = |columns: &Columns| (Reverse(columns.inventory.missing()), columns.value());
        let columns = if merit(&level) >= merit(&high) { level } else { high };
        let problem = columns.inventory.problem;
        let placements = columns.placements();
        debug_assert_eq!(problem.count_items(&placements), columns.inventory.placed);
        // Balance is tested again, because the floor plan puts the weight of a covered guest at its host's centre.
        let imbalance = problem.containers[0].imbalance(Gravity::of(problem, &placements), layout.slack(&self.flat));
        (columns.inventory.missing() == 0 && imbalance.is_none())
            .then(|| Packing::single(layout.shape.clone(), placements))
    }
}
