//! What the order search makes of many containers, set-ups, an earlier plan, short stock and groups.

use roundel::v1::{Costs, Layout, SolveResponse};
use serde_json::{Value, json};

use crate::support::{rectangle, solve, with};

const WORK: u64 = 1_000_000;

fn order(container: Value, items: impl IntoIterator<Item = Value>) -> Value {
    let items = Vec::from_iter(items);
    json!({"problem": {"objective": "OBJECTIVE_MIN_COST", "containers": [container], "items": items}})
}

/// About 90 sheets of six sizes, each of which may run over by the share `over_run`.
fn week(over_run: f64) -> Value {
    let sizes = [(560, 210), (470, 330), (380, 250), (260, 420), (170, 610), (120, 540)];
    let item = |(diameter, count): (u32, u32)| {
        let most = (f64::from(count) * (1.0 + over_run)) as u32;
        json!({"id": format!("D{diameter}"), "diameter": diameter, "minCount": count, "maxCount": most})
    };
    order(json!({"id": "sheet", "shape": rectangle(2000.0, 1200.0), "cost": 100}), sizes.map(item))
}

fn layouts(result: &SolveResponse) -> &[Layout] {
    &result.packing.as_ref().unwrap().layouts
}

fn costs(result: &SolveResponse) -> &Costs {
    result.costs.as_ref().unwrap()
}

#[test]
fn many_copies_of_one_containers_pieces_need_about_as_many_containers() {
    let diameters = (0..50).map(|index| 1.0 + f64::from(index) / 30.0);
    let items = |count: u32| {
        diameters.clone().map(move |size| json!({"id": size.to_string(), "diameter": size, "minCount": count}))
    };
    let coil = order(json!({"id": "coil", "shape": {"rectangle": {"height": 10}}}), items(1));
    let length = solve(&with(&coil, "/problem/objective", json!("OBJECTIVE_MIN_LENGTH")), WORK / 2).objective.unwrap();
    let result = solve(&order(json!({"id": "sheet", "shape": rectangle(length, 10.0)}), items(100)), WORK);
    assert!(result.objective.unwrap() <= 102.0, "{:?}", result.objective);
}

#[test]
fn a_layout_cost_buys_few_layouts_with_few_more_sheets() {
    let free = solve(&week(0.05), WORK);
    let priced = solve(&with(&week(0.05), "/problem/layoutCost", json!(200)), WORK);
    assert!(layouts(&priced).len() <= 3 && layouts(&free).len() >= 6, "{:?}", costs(&priced));
    assert!(costs(&priced).containers <= 1.04 * free.objective.unwrap(), "{:?} {:?}", costs(&priced), free.objective);
    assert_eq!(costs(&priced).layouts, 200.0 * layouts(&priced).len() as f64);
}

#[test]
fn a_surplus_is_cut_only_where_it_saves_a_set_up() {
    let item = json!({"id": "disc", "diameter": 2, "minCount": 119, "maxCount": 200});
    let request = order(json!({"id": "strip", "shape": rectangle(8.5, 2.0)}), [item]);
    let placed = |request: &Value| {
        let result = solve(request, WORK / 10);
        (result.item_counts[0].placed, layouts(&result).len())
    };
    assert_eq!(placed(&request), (119, 2));
    assert_eq!(placed(&with(&request, "/problem/layoutCost", json!(0.5))), (120, 1));
}

#[test]
fn a_changed_order_keeps_the_much_used_layouts_from_its_first_answer_on() {
    let request = with(&week(0.0), "/problem/layoutCost", json!(200));
    let old = solve(&request, WORK);
    let known = with(&request, "/problem/knownLayouts", json!(layouts(&old)));
    assert!(solve(&known, WORK / 20).objective.unwrap() <= costs(&old).containers);

    // Three more pieces fit on one more sheet, which needs one more set-up.
    let more = with(&with(&known, "/problem/items/0/minCount", json!(213)), "/problem/items/0/maxCount", json!(213));
    let first = solve(&with(&more, "/options/target", json!(1e9)), WORK);
    assert!(first.objective.unwrap() <= costs(&old).containers + 300.0, "{:?}", costs(&first));

    let fewer = with(&with(&known, "/problem/items/3/minCount", json!(400)), "/problem/items/3/maxCount", json!(400));
    let replanned = solve(&fewer, WORK / 2);
    assert!(costs(&replanned).layouts <= 400.0, "{:?}", costs(&replanned));
}

#[test]
fn short_stock_holds_all_that_is_urgent_and_is_filled_with_the_rest() {
    let mut request = week(0.0);
    for (index, cost) in [1_000, 20, 1_000, 10, 5, 2].into_iter().enumerate() {
        request = with(&request, &format!("/problem/items/{index}/shortfallCost"), json!(cost));
    }
    // The first plan needs 52 sheets for the urgent pieces. The search finds room for them on fewer.
    for (request, sheets) in [(with(&request, "/options/target", json!(1e9)), 55), (request, 50)] {
        let result = solve(&with(&request, "/problem/containers/0/count", json!(sheets)), WORK / 2);
        let placed: Vec<_> = result.item_counts.iter().map(|count| count.placed).collect();
        assert_eq!(
            (placed[0], placed[2], costs(&result).containers),
            (210, 250, 100.0 * f64::from(sheets)),
            "{placed:?}"
        );
        assert!(
            layouts(&result).iter().map(|layout| layout.utilization * f64::from(layout.repeat())).sum::<f64>() > 37.0
        );
    }
}

#[test]
fn a_filler_that_is_not_worth_a_container_only_fills_holes() {
    let items = [
        json!({"id": "large", "diameter": 10, "minCount": 30}),
        json!({"id": "filler", "diameter": 1.5, "minCount": 1_000, "shortfallCost": 0.01}),
    ];
    let result = solve(&order(json!({"id": "tile", "shape": rectangle(10.0, 10.0)}), items), WORK / 4);
    assert_eq!((costs(&result).containers, result.item_counts[1].placed), (30.0, 120));
}

#[test]
fn a_filler_adds_no_set_up() {
    let items = [
        json!({"id": "disc", "diameter": 400, "minCount": 270}),
        json!({"id": "filler", "diameter": 1_400, "minCount": 20, "shortfallCost": 1}),
    ];
    let request = order(json!({"id": "plate", "shape": rectangle(3000.0, 1500.0), "cost": 400}), items);
    assert_eq!(solve(&with(&request, "/problem/layoutCost", json!(1_000)), WORK).objective, Some(5_020.0));
}

#[test]
fn groups_that_fit_whole_are_not_split_in_any_mode() {
    // Each container holds six items, and so two groups of three or one of two and one of four.
    let items = (0..24).map(|group| {
        let count = [2, 3, 4][group % 3];
        json!({"id": group.to_string(), "group": group.to_string(), "diameter": 2, "minCount": count})
    });
    let request = order(json!({"id": "row", "shape": rectangle(12.1, 2.0)}), items);
    for mode in ["MODE_FLAT", "MODE_LYING", "MODE_STANDING", "MODE_SPHERES"] {
        let mut request = with(&with(&request, "/problem/splitCost", json!(0.3)), "/problem/mode", json!(mode));
        if mode == "MODE_SPHERES" {
            request = with(&request, "/problem/containers/0/length", json!(2));
        }
        assert_eq!(solve(&request, WORK).objective, Some(12.0), "{mode}");
    }
}
