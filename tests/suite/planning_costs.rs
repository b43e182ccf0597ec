//! The costs of layouts, split groups and missing pieces: their validation, the check's figures, and the bounds.

use roundel::{Limits, Solver, internal::decode_json, v1, v1::Status};
use serde_json::{Value, json};

use crate::{
    support::{discs, message, rectangle, solve, status, with},
    validation::refusal,
};

const WORK: u64 = 200_000;

/// An order of `items` from sheets that cost 10 and hold four discs of diameter 2 in a row.
fn order(items: Value) -> Value {
    json!({"problem": {
        "objective": "OBJECTIVE_MIN_COST",
        "containers": [{"id": "sheet", "shape": rectangle(8.5, 2.0), "cost": 10}],
        "items": items,
    }})
}

fn disc(id: &str, count: u32) -> Value {
    json!({"id": id, "diameter": 2, "minCount": count})
}

fn disc_with(id: &str, count: u32, field: &str, value: impl Into<Value>) -> Value {
    with(&disc(id, count), &format!("/{field}"), value.into())
}

/// A layout with the items whose ids are the letters of `ids`, from the left.
fn row(ids: &str, repeat: u32) -> Value {
    let placements = ids.chars().zip(0..).map(|(id, place)| json!({"item": id, "x": 2 * place + 1, "y": 1}));
    json!({"container": "sheet", "repeat": repeat, "placements": Vec::from_iter(placements)})
}

fn check(request: &Value, layouts: Value) -> v1::CheckResponse {
    Solver::new().check(&message(&with(request, "/packing", json!({"layouts": layouts})))).unwrap()
}

fn detail(request: &Value, expected: Status) -> String {
    let result = solve(request, WORK);
    assert_eq!(status(&result), expected);
    result.outcome.unwrap().detail
}

#[test]
fn each_bad_field_is_named() {
    let request = order(json!([disc("a", 1)]));
    let known = |pointer: &str, value: Value| json!([with(&row("a", 1), pointer, value)]);
    let cases = [
        ("layoutCost", json!(-1), "layoutCost", "negative"),
        ("splitCost", json!("Infinity"), "splitCost", "finite"),
        ("items/0/shortfallCost", json!("NaN"), "items[0].shortfallCost", "finite"),
        ("items/0/group", json!("g".repeat(129)), "items[0].group", "129 bytes"),
        ("knownLayouts", known("/repeat", json!(0)), "knownLayouts[0].repeat", "1 or more"),
        ("knownLayouts", known("/repeat", json!(2_000_000)), "knownLayouts", "limit of 1000000 placements"),
        ("knownLayouts", known("/placements/0/x", json!("NaN")), "knownLayouts[0].placements[0].x", "finite"),
    ];
    for (pointer, value, field, cause) in cases {
        let error = refusal(&with(&request, &format!("/problem/{pointer}"), value));
        assert!(error.field() == format!("problem.{field}") && error.cause().contains(cause), "{error}");
    }
}

#[test]
fn each_field_needs_the_least_cost() {
    let cases = [
        ("layoutCost", json!(1), "layoutCost"),
        ("splitCost", json!(1), "splitCost"),
        ("knownLayouts", json!([row("a", 1)]), "knownLayouts"),
        ("items/0/shortfallCost", json!(0), "items[0].shortfallCost"),
        ("items/0/group", json!("A"), "items[0].group"),
    ];
    for (pointer, value, field) in cases {
        let error = refusal(&with(&discs(4.0, 4.0, 2.0), &format!("/problem/{pointer}"), value));
        assert!(error.field() == format!("problem.{field}") && error.cause().contains("MIN_COST"), "{error}");
    }
}

#[test]
fn known_layouts_are_counted_before_decoding_and_apart_from_the_start() {
    let request = with(&order(json!([disc("a", 4)])), "/start", json!({"layouts": [row("aaaa", 1)]}));
    let mut limits = Limits::default();
    limits.placements = 4;
    let decoded = |known: Value| {
        let json = with(&request, "/problem/knownLayouts", known).to_string();
        decode_json::<v1::SolveRequest>(json.as_bytes(), &limits).map_err(|error| error.to_string()).err()
    };
    assert_eq!(decoded(json!([row("aaaa", 1)])), None);
    let refusal = decoded(json!([row("aaaa", 1), row("a", 1)]));
    assert_eq!(refusal.unwrap(), "problem.knownLayouts: is past the limit of 4 known placements");
}

#[test]
fn the_check_reports_each_part_of_the_cost() {
    let items = [disc_with("a", 7, "group", "A"), disc_with("b", 5, "shortfallCost", 0.25), disc("c", 1)];
    let mut request = order(json!(items));
    request["problem"]["layoutCost"] = json!(100);
    request["problem"]["splitCost"] = json!(1000);
    request["problem"]["knownLayouts"] = json!([row("cc", 1), row("aaab", 9), row("aaab", 1)]);
    let verdict = check(&request, json!([row("a", 1), row("aaab", 2), row("c", 1)]));
    let costs = json!({
        "containers": 40, "layouts": 200, "splits": 2000, "shortfall": 0.75,
        "missing": [{"item": "b", "count": 3, "cost": 0.75}],
        "splitGroups": [{"group": "A", "containers": 3}],
        "changes": {"kept": [{"layout": 1, "known": 1}], "new": [0, 2], "dropped": [0]},
    });
    assert_eq!((verdict.objective, verdict.costs), (Some(2240.75), Some(message(&costs))));
    assert_eq!(check(&order(json!([disc("a", 1)])), json!([row("a", 1)])).costs, None);
}

#[test]
fn a_layout_is_known_in_any_order_and_to_six_decimals() {
    let request = with(&order(json!([disc("a", 1), disc("b", 1)])), "/problem/layoutCost", json!(1));
    let request = with(&request, "/problem/knownLayouts", json!([row("ab", 1)]));
    let cost = |b_at: f64| {
        let placements = json!([{"item": "b", "x": b_at, "y": 1}, {"item": "a", "x": 1, "y": 1}]);
        check(&request, json!([{"container": "sheet", "placements": placements}])).objective
    };
    assert_eq!([3.0, 3.0000004, 3.0000006].map(cost), [10.0, 10.0, 11.0].map(Some));
    assert_eq!(check(&request, json!([row("ba", 1)])).objective, Some(11.0));
}

#[test]
fn a_known_layout_that_does_not_suit_gives_a_warning() {
    let shaped = |ids: &str| with(&row(ids, 1), "/shape", rectangle(20.0, 2.0));
    let cases = [
        (with(&row("a", 1), "/container", json!("coil")), "is left out: the problem has no container \"coil\""),
        (row("ax", 1), "serves only as a start, without 1 of its 2 pieces: the problem has no item \"x\""),
        (row("axaaa", 1), "serves only as a start, without 2 of its 5 pieces: the problem has no item \"x\""),
        (row("x", 1), "is left out: the problem has no item \"x\""),
        (row("aaaaa", 1), "serves only as a start, without 1 of its 5 pieces: \"a\" at (9, 1) crosses"),
        (with(&row("a", 1), "/placements/0/x", json!(9)), "is left out: \"a\" at (9, 1) crosses"),
        // One check stops at 100 violations, so these take two removals, and more than are allowed.
        (row(&"a".repeat(150), 1), "serves only as a start, without 146 of its 150 pieces"),
        (row(&"a".repeat(500), 1), "is left out: \"a\" at (9, 1) crosses"),
        (shaped("aaaaa"), "serves only as a start, without 1 of its 5 pieces: it was made for another shape"),
        (shaped("aa"), "was made for another shape of container \"sheet\", but still fits"),
    ];
    for (layout, warning) in cases {
        let request = with(&order(json!([disc("a", 2)])), "/problem/knownLayouts", json!([row("aaaa", 3), layout]));
        let result = solve(&request, WORK);
        assert_eq!((result.objective, result.warnings.len()), (Some(10.0), 1));
        assert!(result.warnings[0].starts_with(&format!("problem.knownLayouts[1] {warning}")), "{:?}", result.warnings);
    }
    let many = with(&order(json!([disc("a", 2)])), "/problem/knownLayouts", json!(vec![row("x", 1); 500]));
    assert_eq!(solve(&many, WORK).warnings.len(), 11);
}

#[test]
fn a_known_layout_with_a_grown_item_serves_as_a_start() {
    let request = order(json!([disc("a", 2), disc_with("b", 1, "diameter", 2.2)]));
    let request = with(&request, "/problem/containers/0/shape", rectangle(8.5, 4.0));
    let placements = [("a", 1), ("b", 3), ("a", 7)].map(|(item, x)| json!({"item": item, "x": x, "y": 2}));
    let known = json!([{"container": "sheet", "placements": placements}]);
    let result = solve(&with(&request, "/problem/knownLayouts", known), WORK);
    assert_eq!((result.objective, result.warnings.len()), (Some(10.0), 1));
    let warning = "serves only as a start, without 1 of its 3 pieces: \"a\" at (1, 2) is too close";
    assert!(result.warnings[0].contains(warning), "{:?}", result.warnings);
}

#[test]
fn a_known_layout_off_the_grid_is_left_out() {
    let known = with(&row("a", 1), "/placements/0/x", json!(1.25));
    let request = with(&order(json!([disc("a", 1)])), "/problem/knownLayouts", json!([known]));
    let result = solve(&with(&with(&request, "/problem/layoutCost", json!(1)), "/options/grid/step", json!(1)), WORK);
    assert_eq!(result.objective, Some(11.0));
    assert!(result.warnings[0].contains("off the grid"), "{:?}", result.warnings);
}

#[test]
fn the_empty_plan_is_valid_where_everything_may_be_missing() {
    let request = order(json!([disc_with("a", 3, "shortfallCost", 2)]));
    let result = solve(&request, WORK);
    assert_eq!((result.objective, status(&result)), (Some(6.0), Status::Optimal));
    assert_eq!((result.packing.unwrap().layouts.len(), result.item_counts[0].unplaced), (0, Some(3)));
    for format in ["SVG", "DXF", "CSV", "HTML", "REMNANTS"] {
        let render = json!({"problem": request["problem"], "packing": {}, "format": format!("FORMAT_{format}")});
        assert!(!Solver::new().render(&message(&render)).unwrap().content.is_empty(), "{format}");
    }
}

#[test]
fn an_item_that_fits_nowhere_is_missing_if_it_may_be() {
    let huge = json!({"id": "huge", "diameter": 3, "minCount": 2, "shortfallCost": 7, "material": "oak"});
    let items = json!([huge, disc_with("a", 1, "material", "steel"), disc_with("b", 1, "material", "brass")]);
    let result = solve(&order(items), WORK);
    assert_eq!((result.objective, status(&result)), (Some(34.0), Status::Optimal));
    assert!(result.warnings[0].contains("\"huge\""), "{:?}", result.warnings);
}

#[test]
fn short_stock_goes_to_the_rush_order_and_is_proven() {
    let items = [("x", 3, 10), ("rush", 5, 100), ("y", 3, 10)];
    let items = items.map(|(id, count, cost)| disc_with(id, count, "shortfallCost", cost));
    let result = solve(&with(&order(json!(items)), "/problem/containers/0/count", json!(2)), WORK);
    assert_eq!((result.objective, status(&result)), (Some(50.0), Status::Optimal));
    assert_eq!(result.costs.unwrap().missing, [message(&json!({"item": "y", "count": 3, "cost": 30}))]);
}

#[test]
fn the_bound_counts_the_set_ups_and_splits_that_no_plan_avoids() {
    let singles = |ids: &str| json!(Vec::from_iter(ids.chars().map(|id| disc(&id.to_string(), 1))));
    let of_group = |id: &str, material: &str| with(&disc_with(id, 1, "group", "A"), "/material", json!(material));
    let cases = [
        (json!([disc("a", 8)]), json!([]), 120.0),
        (json!([disc("a", 8)]), json!([row("aaaa", 2)]), 20.0),
        (singles("abcde"), json!([]), 220.0),
        (singles("abcde"), json!([row("ab", 1)]), 120.0),
        (json!([disc_with("a", 4, "shortfallCost", 50)]), json!([]), 110.0),
        (json!([disc_with("a", 4, "shortfallCost", 20)]), json!([]), 80.0),
        (json!([disc_with("a", 12, "group", "A")]), json!([]), 2130.0),
        (json!([of_group("a", "steel"), of_group("b", "brass")]), json!([]), 1210.0),
    ];
    for (items, known, least) in cases {
        let mut request = order(items);
        request["problem"]["layoutCost"] = json!(100);
        request["problem"]["splitCost"] = json!(1000);
        request["problem"]["knownLayouts"] = known;
        let bound = solve(&request, WORK).bound.unwrap();
        assert!(bound >= least, "{bound} for {request}");
    }
}

#[test]
fn a_large_over_run_is_not_past_the_limit_on_placements() {
    let request = order(json!([disc_with("a", 7, "maxCount", 4_000_000_000_u32)]));
    let result = solve(&with(&request, "/problem/layoutCost", json!(100)), WORK);
    assert_eq!((result.objective, status(&result)), (Some(120.0), Status::Optimal));
}

#[test]
fn an_infeasible_order_names_each_short_material_and_the_way_out() {
    let sheet = |material: &str, count: u32| json!({"id": material, "shape": rectangle(8.5, 2.0), "material": material, "count": count});
    let items = [("steel", 20), ("brass", 4), ("zinc", 5)].map(|(id, count)| disc_with(id, count, "material", id));
    let stock = json!([sheet("steel", 2), sheet("brass", 50), sheet("zinc", 0)]);
    let text = detail(&with(&order(json!(items)), "/problem/containers", stock), Status::Infeasible);
    let steel = r#"material "steel" is short by at least 3 of container "steel""#;
    let zinc = r#"material "zinc" is short by at least 2"#;
    assert!([steel, zinc, "shortfallCost"].iter().all(|part| text.contains(part)) && !text.contains("brass"), "{text}");

    let plain = with(&order(json!([disc("a", 9)])), "/problem/containers/0/count", json!(1));
    let text = detail(&plain, Status::Infeasible);
    assert!(text.contains(r#"the stock is short by at least 2 of container "sheet""#), "{text}");
}

#[test]
fn a_search_that_finds_no_plan_in_limited_stock_gives_the_same_way_out() {
    let sheet = json!({"id": "sheet", "shape": rectangle(20.0, 20.0), "count": 1});
    let request = with(&order(json!([disc_with("a", 110, "material", "steel")])), "/problem/containers/0", sheet);
    let text = detail(&request, Status::NoSolutionFound);
    assert!(text.contains(r#"material "steel" may be too small"#) && text.contains("shortfallCost"), "{text}");
}
