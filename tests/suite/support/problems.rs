//! Small random problems, with every feature of the model.

use proptest::{
    option,
    prelude::*,
    test_runner::{Config, RngSeed},
};
use serde_json::{Value, json};

use super::{rectangle, with};

/// For a long run, `PROPTEST_CASES` and `PROPTEST_RNG_SEED` override the number of problems and the seed.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 40, ..Config::default() }
}

/// A value or a cost: zero, whole, in tenths, or anywhere in twelve orders of magnitude.
pub fn amount() -> impl Strategy<Value = f64> {
    prop_oneof![
        1 => Just(0.0),
        3 => (1..9_u32).prop_map(f64::from),
        3 => (1..99_u32).prop_map(|tenths| f64::from(tenths) / 10.0),
        2 => (1.0..9.0, 0..12).prop_map(|(digits, power): (f64, i32)| digits * 10_f64.powi(power - 1)),
        1 => Just(1e11),
    ]
}

/// A factor for every length. With any factor but 1, rounding may make an exact fit slightly tight or slightly loose.
pub fn unit() -> impl Strategy<Value = f64> {
    prop::sample::select(&[1.0, 0.1, 0.3, 0.7, 2.54][..])
}

pub fn threads() -> impl Strategy<Value = u32> {
    prop_oneof![3 => Just(1), 1 => Just(2)]
}

/// `problem` with every length multiplied by `factor`, and written to ten decimals as a person would.
pub fn scaled(problem: &Value, factor: f64) -> Value {
    const LENGTHS: [&str; 11] =
        ["x", "y", "z", "length", "width", "height", "diameter", "innerDiameter", "margin", "gap", "boreGap"];
    let field = |(name, value): (&String, &Value)| match value.as_f64().filter(|_| LENGTHS.contains(&&**name)) {
        Some(length) => (name.clone(), json!((length * factor * 1e10).round() / 1e10)),
        None => (name.clone(), scaled(value, factor)),
    };
    match problem {
        Value::Object(fields) => fields.iter().map(field).collect(),
        Value::Array(entries) => entries.iter().map(|entry| scaled(entry, factor)).collect(),
        other => other.clone(),
    }
}

/// Whether the two differ by no more than the rounding of a short sum.
pub fn is_close(first: f64, second: f64) -> bool {
    (first - second).abs() <= 1e-14 * first.abs()
}

/// Whether `value` is the `optimum` as closely as a proof promises: to 1e-7, and to far less than any item's value.
pub fn is_optimal(problem: &Value, value: f64, optimum: f64) -> bool {
    let values = problem["items"].as_array().unwrap().iter().filter_map(|item| item["value"].as_f64());
    let least = values.filter(|&value| value > 0.0).fold(f64::INFINITY, f64::min);
    is_close(value, optimum) || (value - optimum).abs() <= (1e-7 * optimum).min(1e-3 * least)
}

/// Multiples of a quarter, so that exact fits are common.
pub fn quarters(range: std::ops::RangeInclusive<u32>) -> impl Strategy<Value = f64> {
    range.prop_map(|count| f64::from(count) / 4.0)
}

fn item() -> impl Strategy<Value = Value> {
    let wall = option::weighted(0.6, quarters(0..=1));
    let counts = (prop_oneof![3 => Just(0), 1 => 1..3_u32], option::of(0..5_u32));
    (quarters(4..=14), wall, counts, option::of(amount()), 0..4_u32).prop_map(|(diameter, wall, (least, more), value, weight)| {
        let inner = wall.map_or(0.0, |wall| diameter - 2.0 * wall);
        json!({"diameter": diameter, "innerDiameter": inner, "minCount": least, "maxCount": more.map(|more| least + more), "value": value, "weight": f64::from(weight) / 10.0})
    })
}

fn patch() -> impl Strategy<Value = Value> {
    (quarters(0..=16), quarters(0..=12), quarters(1..=8), 0..3).prop_map(|(x, y, size, kind)| match kind {
        0 => json!({"circle": {"x": x, "y": y, "diameter": size}}),
        1 => json!({"rectangle": {"x": x, "y": y, "width": size, "height": size / 2.0}}),
        _ => json!({"polygon": {"points": [{"x": x, "y": y}, {"x": x + size, "y": y}, {"x": x, "y": y + size}]}}),
    })
}

fn outline() -> impl Strategy<Value = Value> {
    (quarters(12..=20), quarters(10..=16), 0..5).prop_map(|(width, height, kind)| match kind {
        0 => json!({"circle": {"x": 2, "y": 2, "diameter": width}}),
        1 => {
            let corners = [(0.0, 0.0), (width, 0.0), (width, 2.0), (2.0, 2.0), (2.5, height), (0.0, height)];
            json!({"polygon": {"points": corners.map(|(x, y)| json!({"x": x, "y": y}))}})
        }
        _ => rectangle(width, height),
    })
}

pub fn container() -> impl Strategy<Value = Value> {
    let zones = prop::collection::vec((patch(), quarters(0..=8)), 0..3);
    let keep_out = option::weighted(0.25, patch());
    (outline(), prop_oneof![3 => Just(0.0), 1 => Just(0.25)], zones, keep_out, option::weighted(0.25, 2..12_u32)).prop_map(
        |(shape, margin, zones, keep_out, max_weight)| {
            let zones: Vec<Value> = zones.into_iter().map(|(shape, factor)| json!({"shape": shape, "factor": factor})).collect();
            let keep_outs = Vec::from_iter(keep_out);
            json!({"id": "sheet", "shape": shape, "margin": margin, "zones": zones, "keepOuts": keep_outs, "maxWeight": max_weight.map(|tenths| f64::from(tenths) / 10.0)})
        },
    )
}

/// A problem of most value in one container, about four units across.
pub fn problem() -> impl Strategy<Value = Value> {
    let gap = || prop_oneof![2 => Just(0.0), 1 => Just(0.25)];
    let items = prop::collection::vec(item(), 1..4);
    (container(), items, gap(), option::of(gap()), option::of(0..2_u32), prop::bool::weighted(0.2)).prop_map(
        |(container, mut items, gap, bore_gap, depth, has_fixed)| {
            items.iter_mut().enumerate().for_each(|(index, item)| item["id"] = json!(format!("item{index}")));
            let plain = json!({"containers": [container], "items": items, "gap": gap, "boreGap": bore_gap, "maxNestingDepth": depth});
            let fixed = with(&plain, "/containers/0/fixed", json!([{"item": "item0", "x": 2, "y": 1}]));
            let is_valid = |problem: &Value| roundel::Solver::new().check(&super::message(&json!({"problem": problem}))).unwrap().valid;
            if has_fixed && is_valid(&fixed) { fixed } else { plain }
        },
    )
}

/// A problem of most value in one solid, in which a handful of balls fit.
pub fn ball_problem() -> impl Strategy<Value = Value> {
    (problem(), quarters(8..=20), prop::bool::weighted(0.2)).prop_map(|(flat, length, is_sphere)| {
        let mut problem = with(&with(&flat, "/mode", json!("MODE_SPHERES")), "/containers/0/length", json!(length));
        for item in problem["items"].as_array_mut().unwrap() {
            let diameter = 1.5 + item["diameter"].as_f64().unwrap() / 2.0 - length.min(3.0) / 4.0 + 0.25;
            let most = item["minCount"].as_u64().unwrap() + 2;
            item["maxCount"] = json!(item["maxCount"].as_u64().unwrap_or(most).min(most));
            item["diameter"] = json!(diameter);
            item["innerDiameter"] = json!(null);
        }
        let container = &mut problem["containers"][0];
        if is_sphere {
            container["shape"] = json!({"sphere": {"x": 2, "y": 2, "z": 2, "diameter": 2.5 + length / 2.0}});
            container["length"] = json!(null);
        }
        container["fixed"].as_array_mut().into_iter().flatten().for_each(|fixed| fixed["z"] = json!(1));
        let is_valid = roundel::Solver::new().check(&super::message(&json!({"problem": problem}))).unwrap().valid;
        if is_valid { problem } else { with(&problem, "/containers/0/fixed", json!([])) }
    })
}

/// A flat, lying or standing problem, with lengths, limits on load and perhaps a balance shape. Its fixed item lies on the floor.
pub fn load() -> impl Strategy<Value = Value> {
    let mode = prop_oneof![3 => Just("MODE_LYING"), 3 => Just("MODE_STANDING"), 1 => Just("MODE_FLAT")];
    let item = (option::weighted(0.85, quarters(4..=16)), option::weighted(0.3, 0..5_u32));
    let balance = option::weighted(0.3, (quarters(4..=8), quarters(1..=6), any::<bool>()));
    (problem(), mode, option::weighted(0.85, quarters(16..=24)), prop::collection::vec(item, 3), balance).prop_map(
        |(mut problem, mode, length, items, balance)| {
            for (item, (length, tenths)) in problem["items"].as_array_mut().unwrap().iter_mut().zip(items) {
                item["length"] = json!(length);
                item["maxLoad"] = json!(tenths.map(|tenths| f64::from(tenths) / 10.0));
            }
            let floor = problem["items"][0]["diameter"].as_f64().unwrap() / 2.0
                + problem["containers"][0]["margin"].as_f64().unwrap();
            let container = &mut problem["containers"][0];
            container["length"] = json!(length);
            container["balance"] = json!(balance.map(|(x, size, is_round)| match is_round {
                true => json!({"circle": {"x": x, "y": 1.5, "diameter": 2.0 * size}}),
                false => json!({"rectangle": {"x": x, "width": size, "height": 2}}),
            }));
            container.pointer_mut("/fixed/0").into_iter().for_each(|fixed| fixed["y"] = json!(floor));
            with(&problem, "/mode", json!(mode))
        },
    )
}

/// `problem` in another unit, and without its fixed item where that breaks a rule.
pub fn valid(problem: &Value, unit: f64) -> Value {
    let problem = scaled(problem, unit);
    let is_valid = roundel::Solver::new().check(&super::message(&json!({"problem": problem}))).unwrap().valid;
    if is_valid { problem } else { with(&problem, "/containers/0/fixed", json!([])) }
}

/// `problem` as an order of `quantity` of each item, under a MIN objective.
pub fn as_order(problem: &Value, objective: &str, quantity: u32) -> Value {
    let mut order = with(problem, "/objective", json!(objective));
    for item in order["items"].as_array_mut().unwrap() {
        item["minCount"] = json!(quantity);
        item["maxCount"] = json!(null);
    }
    order["containers"].as_array_mut().unwrap().iter_mut().for_each(|container| container["zones"] = json!([]));
    order
}

pub fn with_second_container(problem: &Value, second: Value, cost: f64, count: u32) -> Value {
    let second = with(&with(&with(&second, "/id", json!("other")), "/cost", json!(cost)), "/count", json!(count));
    with(problem, "/containers", json!([problem["containers"][0], second]))
}

/// An order in any mode from two types of container, with costs for layouts, split groups and missing pieces.
pub fn planned_order() -> impl Strategy<Value = Value> {
    let flat_or_load = prop_oneof![problem(), load()];
    let two_containers = (flat_or_load, container(), 0..4_u32)
        .prop_map(|(problem, second, count)| with_second_container(&problem, second, 3.0, count));
    let line = (option::of(amount()), prop::sample::select(&["", "A", "B"][..]), 0..3_u32);
    let problems = prop_oneof![4 => two_containers, 1 => ball_problem()];
    (problems, 1..9_u32, prop::collection::vec(line, 3), amount(), amount()).prop_map(
        |(problem, quantity, lines, layout_cost, split_cost)| {
            let mut order = as_order(&problem, "OBJECTIVE_MIN_COST", quantity);
            for (item, (shortfall_cost, group, over_run)) in
                order["items"].as_array_mut().unwrap().iter_mut().zip(lines)
            {
                item["shortfallCost"] = json!(shortfall_cost);
                item["group"] = json!(group);
                item["maxCount"] = json!(quantity + over_run);
            }
            order["layoutCost"] = json!(layout_cost);
            order["splitCost"] = json!(split_cost);
            order
        },
    )
}

/// An objective that sizes a container, with a shape for it.
pub fn open_shape() -> impl Strategy<Value = (&'static str, Value)> {
    prop::sample::select(vec![
        ("OBJECTIVE_MIN_LENGTH", json!({"rectangle": {"height": 4.5}})),
        ("OBJECTIVE_MIN_SIZE", json!({"rectangle": {}})),
        ("OBJECTIVE_MIN_SIZE", json!({"circle": {"x": 2, "y": 2}})),
        ("OBJECTIVE_MIN_PERIMETER", json!({"rectangle": {}})),
        ("OBJECTIVE_MIN_AREA", json!({"rectangle": {}})),
    ])
}

/// An order of `problem`'s balls under a MIN objective, or else the problem itself.
pub fn balls_under(objective: &str, problem: &Value) -> Value {
    let order = with(&as_order(problem, &format!("OBJECTIVE_{objective}"), 3), "/containers/0/maxWeight", json!(null));
    let open = with(&order, "/containers/0/length", json!(null));
    let is_sphere = problem["containers"][0]["length"].is_null();
    match (objective, is_sphere) {
        ("MIN_COST", _) => order,
        ("MIN_LENGTH", false) => open,
        ("MIN_SIZE", false) => with(&open, "/containers/0/shape", json!({"rectangle": {}})),
        ("MIN_SIZE", true) => with(&open, "/containers/0/shape/sphere/diameter", json!(null)),
        _ => problem.clone(),
    }
}
