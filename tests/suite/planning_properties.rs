//! Orders with costs for layouts, split groups and missing pieces: no bound is beaten, and no proof is false.

use std::collections::{HashMap, HashSet};

use proptest::{option, prelude::*};
use roundel::v1::Status;
use serde_json::{Value, json};

use crate::support::{
    problems::{amount, is_close, planned_order, seeded, threads, unit, valid},
    rectangle, solve, status, with,
};

const WORK: u64 = 40_000;
const ITEMS: usize = 3;

/// How many pieces of each item.
type Counts = [usize; ITEMS];

/// An order of equal discs in containers one disc high, so that every plan can be tried.
#[derive(Clone, Debug)]
struct Order {
    lines: [Line; ITEMS],
    stock: Vec<Stock>,
    layout_cost: f64,
    split_cost: f64,
    /// Each known layout's container and contents. They may not fit, or mix materials.
    known: Vec<(usize, Counts)>,
}

#[derive(Clone, Debug)]
struct Line {
    ordered: usize,
    over_run: usize,
    shortfall_cost: Option<f64>,
    group: &'static str,
    material: &'static str,
}

#[derive(Clone, Debug)]
struct Stock {
    places: usize,
    cost: f64,
    count: Option<usize>,
    material: &'static str,
}

fn order() -> impl Strategy<Value = Order> {
    const MATERIALS: &[&[&str]] = &[&[""], &[""], &["steel", "brass"], &["", "steel", "brass"]];
    prop::sample::select(MATERIALS).prop_flat_map(|materials| {
        let material = || prop::sample::select(materials);
        let line =
            (1..5_usize, 0..2_usize, option::of(amount()), prop::sample::select(&["", "A", "B"][..]), material());
        let line = line.prop_map(|(ordered, over_run, shortfall_cost, group, material)| Line {
            ordered,
            over_run,
            shortfall_cost,
            group,
            material,
        });
        let stock = (1..5_usize, amount(), option::of(0..4_usize), prop_oneof![Just(""), material()]);
        let stock = stock.prop_map(|(places, cost, count, material)| Stock { places, cost, count, material });
        let known = prop::collection::vec((0..2_usize, prop::array::uniform(0..2_usize)), 0..4);
        let sometimes = || prop_oneof![1 => Just(0.0), 2 => amount()];
        (prop::array::uniform(line), prop::collection::vec(stock, 1..3), sometimes(), sometimes(), known).prop_map(
            |(lines, stock, layout_cost, split_cost, known)| Order { lines, stock, layout_cost, split_cost, known },
        )
    })
}

impl Order {
    fn problem(&self) -> Value {
        let item = |(id, line): (usize, &Line)| {
            json!({
                "id": id.to_string(), "diameter": 1, "minCount": line.ordered, "maxCount": line.ordered + line.over_run,
                "shortfallCost": line.shortfall_cost, "group": line.group, "material": line.material,
            })
        };
        let container = |(id, stock): (usize, &Stock)| {
            let shape = rectangle(stock.places as f64 + 0.25, 1.0);
            json!({"id": id.to_string(), "shape": shape, "cost": stock.cost, "count": stock.count, "material": stock.material})
        };
        let layout = |(container, counts): &(usize, Counts)| {
            let pieces = (0..ITEMS).flat_map(|item| std::iter::repeat_n(item, counts[item])).zip(0..);
            let place =
                |(item, place): (usize, u32)| json!({"item": item.to_string(), "x": f64::from(place) + 0.5, "y": 0.5});
            json!({"container": container.to_string(), "placements": Vec::from_iter(pieces.map(place))})
        };
        json!({
            "objective": "OBJECTIVE_MIN_COST", "layoutCost": self.layout_cost, "splitCost": self.split_cost,
            "items": Vec::from_iter(self.lines.iter().enumerate().map(item)),
            "containers": Vec::from_iter(self.stock.iter().enumerate().map(container)),
            "knownLayouts": Vec::from_iter(self.known.iter().map(layout)),
        })
    }

    /// The different names, other than the blank one, that `name` gives the lines in `counts`.
    fn names(&self, counts: Counts, name: fn(&Line) -> &'static str) -> HashSet<&'static str> {
        let lines = self.lines.iter().zip(counts).filter(|&(_, count)| count > 0);
        lines.map(|(line, _)| name(line)).filter(|name| !name.is_empty()).collect()
    }

    /// The contents of every layout of `stock`.
    fn contents(&self, stock: &Stock) -> Vec<Counts> {
        let base = stock.places + 1;
        let all =
            (1..base.pow(ITEMS as u32)).map(|code| std::array::from_fn(|item| code / base.pow(item as u32) % base));
        let fits = |counts: &Counts| {
            let mut materials = self.names(*counts, |line| line.material);
            materials.extend(Some(stock.material).filter(|material| !material.is_empty()));
            counts.iter().sum::<usize>() <= stock.places && materials.len() <= 1
        };
        all.filter(fits).collect()
    }

    /// The least cost of any plan, by a dynamic program over the layouts.
    fn optimum(&self) -> Option<f64> {
        // The cheapest way to each count of placed pieces and of used containers of the current type.
        let mut plans: HashMap<(Counts, usize), f64> = HashMap::from([(([0; ITEMS], 0), 0.0)]);
        for (container, stock) in self.stock.iter().enumerate() {
            for contents in self.contents(stock) {
                let set_up = if self.known.contains(&(container, contents)) { 0.0 } else { self.layout_cost };
                let groups = self.names(contents, |line| line.group);
                for ((before, used), cost) in plans.clone() {
                    let begun = groups.intersection(&self.names(before, |line| line.group)).count();
                    for repeat in 1..=stock.count.map_or(usize::MAX, |count| count - used) {
                        let placed: Counts = std::array::from_fn(|item| before[item] + repeat * contents[item]);
                        if self.lines.iter().zip(placed).any(|(line, placed)| placed > line.ordered + line.over_run) {
                            break;
                        }
                        let splits = begun + (repeat - 1) * groups.len();
                        let total = cost + set_up + repeat as f64 * stock.cost + splits as f64 * self.split_cost;
                        keep_cheaper(&mut plans, (placed, used + repeat), total);
                    }
                }
            }
            for ((placed, _), cost) in std::mem::take(&mut plans) {
                keep_cheaper(&mut plans, (placed, 0), cost);
            }
        }
        let shortfall = |(line, placed): (&Line, usize)| match line.ordered.saturating_sub(placed) {
            0 => Some(0.0),
            missing => Some(missing as f64 * line.shortfall_cost?),
        };
        let total = |((placed, _), cost): ((Counts, usize), f64)| {
            Some(cost + self.lines.iter().zip(placed).map(shortfall).sum::<Option<f64>>()?)
        };
        plans.into_iter().filter_map(total).reduce(f64::min)
    }
}

fn keep_cheaper(plans: &mut HashMap<(Counts, usize), f64>, state: (Counts, usize), cost: f64) {
    plans.entry(state).and_modify(|known| *known = known.min(cost)).or_insert(cost);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_cheapest_plan_lies_between_the_result_and_its_bound(order in order(), threads in threads()) {
        let result = solve(&json!({"problem": order.problem(), "options": {"threads": threads}}), WORK);
        let Some(optimum) = order.optimum() else {
            prop_assert_eq!(result.packing, None);
            return Ok(());
        };
        prop_assert!(result.objective.is_some(), "an easy order got no plan: {result:?}");
        let cost = result.objective.unwrap();
        let bound = result.bound.unwrap();
        prop_assert!(bound <= optimum || is_close(bound, optimum), "{bound} is above {optimum}");
        prop_assert!(cost >= optimum || is_close(cost, optimum), "{cost} is below {optimum}");
        prop_assert!(status(&result) != Status::Optimal || cost <= optimum * (1.0 + 1e-7), "{cost} is not {optimum}");
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn planning_again_from_a_result_saves_its_set_ups(problem in planned_order(), unit in unit(), threads in threads()) {
        let request = json!({"problem": valid(&problem, unit), "options": {"threads": threads}});
        let first = solve(&request, WORK);
        let Some(packing) = first.packing else { return Ok(()) };
        let second = solve(&with(&request, "/problem/knownLayouts", json!(packing.layouts)), WORK);
        let kept = first.costs.map_or(first.objective.unwrap(), |costs| costs.containers + costs.splits + costs.shortfall);
        prop_assert!(second.objective.is_some_and(|cost| cost <= kept * (1.0 + 1e-9)), "{second:?} is above {kept}");
        prop_assert!(!second.warnings.concat().contains("knownLayouts"), "{:?}", second.warnings);
    }
}
