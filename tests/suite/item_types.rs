//! Items that differ only in id and counts.

use roundel::v1::Status;
use serde_json::{Value, json};

use crate::{
    support::{rectangle, solve, status, with},
    validation::refusal,
};

fn order(items: Vec<Value>, width: f64, height: f64) -> Value {
    let containers = json!([{"id": "sheet", "shape": rectangle(width, height)}]);
    json!({"problem": {"objective": "OBJECTIVE_MIN_COST", "containers": containers, "items": items}})
}

#[test]
fn twenty_thousand_rows_of_three_sizes_each_keep_their_id() {
    let row = |number: u32| json!({"id": format!("C{number}"), "diameter": 2 + number % 3, "minCount": 1});
    let result = solve(&order((0..20_000).map(row).collect(), 100.0, 60.0), 100_000);
    assert_eq!(result.item_counts.len(), 20_000);
    assert!(result.item_counts.iter().all(|count| count.placed == 1));
}

#[test]
fn a_repeated_layout_is_split_only_where_its_items_change() {
    let items = [("a", 42), ("b", 38)].map(|(id, count)| json!({"id": id, "diameter": 2, "minCount": count}));
    let result = solve(&order(items.into(), 8.0, 2.0), 100_000);
    let layouts = &result.packing.as_ref().unwrap().layouts;
    let plan: Vec<(u32, String)> = layouts
        .iter()
        .map(|layout| (layout.repeat(), layout.placements.iter().map(|placement| &*placement.item).collect()))
        .collect();
    assert_eq!(plan, [(10, "aaaa".into()), (1, "aabb".into()), (9, "bbbb".into())]);
    assert_eq!(status(&result), Status::Optimal);
}

#[test]
fn each_item_gets_its_least_count_before_any_gets_more() {
    let items =
        vec![json!({"id": "a", "diameter": 2, "maxCount": 9}), json!({"id": "b", "diameter": 2, "minCount": 3})];
    let request = with(&order(items, 8.0, 2.0), "/problem/objective", json!("OBJECTIVE_MAX_COUNT"));
    let result = solve(&request, 100_000);
    assert_eq!(result.item_counts.iter().map(|count| count.placed).collect::<Vec<_>>(), [1, 3]);

    let mut start = result.packing.unwrap();
    start.layouts[0].placements.reverse();
    assert_eq!(solve(&with(&request, "/start", json!(start)), 1_000).packing, Some(start));
}

#[test]
fn the_limit_on_item_types_counts_different_ones() {
    let row = |number: u32| json!({"id": number.to_string(), "diameter": 1.0 + f64::from(number) / 1e4, "minCount": 1});
    assert!(refusal(&order((0..2_001).map(row).collect(), 9.0, 9.0)).cause().contains("limit of 2000 item types"));
}
