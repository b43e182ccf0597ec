//! Orders whose optimum is known: equal discs in containers one disc high, so that each holds a known number.

use proptest::{option, prelude::*};
use roundel::v1::Status;
use serde_json::{Value, json};

use crate::support::{
    problems::{amount, is_close, seeded, threads},
    rectangle, solve, status,
};

const WORK: u64 = 100_000;
const MOST_PIECES: usize = 12;

#[derive(Clone, Debug)]
struct Stock {
    places: usize,
    /// Spare width that is too narrow for another disc, in tenths of a disc's diameter.
    waste: u32,
    cost: f64,
    count: Option<usize>,
    /// Whether the container has one more place, which a fixed item (the coupon) takes.
    has_coupon: bool,
}

fn stock() -> impl Strategy<Value = Vec<Stock>> {
    let waste = prop_oneof![Just(0), 0..10_u32];
    let one = (1..6_usize, waste, amount(), option::of(1..4_usize), prop::bool::weighted(0.15));
    let one = one.prop_map(|(places, waste, cost, count, has_coupon)| Stock { places, waste, cost, count, has_coupon });
    prop::collection::vec(one, 1..5)
}

/// The least cost of holding `pieces`, by trying every number of each container.
fn cheapest(stock: &[Stock], pieces: usize) -> Option<f64> {
    let Some((first, rest)) = stock.split_first() else { return (pieces == 0).then_some(0.0) };
    let costs = (usize::from(first.has_coupon)..=first.count.unwrap_or(MOST_PIECES)).filter_map(|uses| {
        Some(uses as f64 * first.cost + cheapest(rest, pieces.saturating_sub(uses * first.places))?)
    });
    costs.reduce(f64::min)
}

fn request(stock: &[Stock], diameter: f64, pieces: usize, threads: u32) -> Value {
    let container = |(index, stock): (usize, &Stock)| {
        let places = stock.places + usize::from(stock.has_coupon);
        let shape = rectangle(diameter * (places as f64 + f64::from(stock.waste) / 10.0), diameter);
        let coupon = stock.has_coupon.then(|| json!({"item": "coupon", "x": diameter / 2.0, "y": diameter / 2.0}));
        json!({"id": index.to_string(), "shape": shape, "cost": stock.cost, "count": stock.count, "fixed": Vec::from_iter(coupon)})
    };
    let items = json!([
        {"id": "part", "diameter": diameter, "minCount": pieces},
        {"id": "coupon", "diameter": diameter, "maxCount": 100},
    ]);
    let containers: Vec<Value> = stock.iter().enumerate().map(container).collect();
    json!({
        "problem": {"objective": "OBJECTIVE_MIN_COST", "containers": containers, "items": items},
        "options": {"threads": threads},
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_cheapest_plan_lies_between_the_result_and_its_bound(
        stock in stock(), tenths in 1..40_u32, pieces in 1..=MOST_PIECES, threads in threads(),
    ) {
        let result = solve(&request(&stock, f64::from(tenths) / 10.0, pieces, threads), WORK);
        let Some(optimum) = cheapest(&stock, pieces) else {
            prop_assert_eq!(result.packing, None);
            return Ok(());
        };
        prop_assert!(result.objective.is_some(), "an easy order got no plan: {result:?}");
        let cost = result.objective.unwrap();
        let bound = result.bound.unwrap();
        prop_assert!(bound <= optimum || is_close(bound, optimum), "{bound} is above {optimum}");
        prop_assert!(cost >= optimum || is_close(cost, optimum), "{cost} is below {optimum}");
        prop_assert!(status(&result) != Status::Optimal || is_close(cost, optimum), "{cost} is not {optimum}");
    }
}
