//! Packings just inside and just outside a rule. A search builds none that the check refuses, so the property tests,
//! which start from search results, can miss a check that refuses too much.

use roundel::{Solver, v1};
use serde_json::{Value, json};

use crate::support::{brute_force::judge, message, rectangle, with};

/// A plan for the one container and the one item of `problem`, with pieces at these x, y and z.
fn plan(problem: &Value, centres: &[[f64; 3]]) -> Value {
    let placements: Value = centres.iter().map(|[x, y, z]| json!({"item": "a", "x": x, "y": y, "z": z})).collect();
    json!({"problem": problem, "packing": {"layouts": [{"container": "it", "placements": placements}]}})
}

/// One container, and one item of diameter 2.
fn problem(mode: &str, container: Value) -> Value {
    let containers = [with(&container, "/id", json!("it"))];
    json!({"mode": format!("MODE_{mode}"), "containers": containers, "items": [{"id": "a", "diameter": 2}]})
}

fn faults(plan: &Value) -> Vec<String> {
    Solver::new().check(&message(plan)).unwrap().violations.into_iter().map(|fault| fault.description).collect()
}

/// Both checks accept `plan` if `fault` is empty. Otherwise both refuse it, and the product gives that one fault.
fn assert_verdict(plan: &Value, fault: &str) {
    let found = faults(plan);
    let is_expected = if fault.is_empty() { found.is_empty() } else { found.len() == 1 && found[0].contains(fault) };
    assert!(is_expected, "{found:?}, not {fault:?}, for {plan}");
    assert_eq!(judge(&message(&plan["problem"]), None, &message(&plan["packing"])).is_ok(), fault.is_empty(), "{plan}");
}

/// The placements of a valid `plan`, with what the product reports of each.
fn reported(plan: &Value) -> Vec<v1::Placement> {
    let pieces = plan["packing"]["layouts"][0]["placements"].as_array().unwrap().len();
    let problem = with(&plan["problem"], "/items/0/maxCount", json!(pieces));
    let request = json!({"problem": problem, "start": plan["packing"], "options": {"workLimit": 1}});
    Solver::new().solve(&message(&request)).unwrap().packing.unwrap().layouts.remove(0).placements
}

fn sized(mode: &str, objective: &str, open: Value, taken: Value, length: Option<f64>) -> Value {
    let order = with(&problem(mode, json!({"shape": open})), "/items/0/minCount", json!(1));
    let order = with(&order, "/objective", json!(format!("OBJECTIVE_{objective}")));
    let plan = with(&plan(&order, &[[1.0; 3]]), "/packing/layouts/0/shape", taken);
    with(&plan, "/packing/layouts/0/length", json!(length))
}

#[test]
fn an_open_shape_may_change_only_in_what_its_objective_chooses() {
    const WRONG: &str = "is not a shape";
    let open = || json!({"rectangle": {}});
    let strip = || json!({"rectangle": {"height": 4}});
    let circle = |x: f64, diameter: Option<f64>| json!({"circle": {"x": x, "diameter": diameter}});
    let sphere = |z: f64, diameter: Option<f64>| json!({"sphere": {"z": z, "diameter": diameter}});
    let cases = [
        ("FLAT", "MIN_SIZE", open(), rectangle(4.0, 4.0 + 3e-9), None, ""),
        ("FLAT", "MIN_SIZE", open(), rectangle(4.0, 4.0 + 5e-9), None, WRONG),
        ("FLAT", "MIN_SIZE", open(), circle(0.0, Some(9.0)), None, WRONG),
        ("FLAT", "MIN_SIZE", circle(0.0, None), circle(0.0, Some(9.0)), None, ""),
        ("FLAT", "MIN_SIZE", circle(0.0, None), circle(1.0, Some(9.0)), None, WRONG),
        ("FLAT", "MIN_LENGTH", strip(), rectangle(3.0, 4.0), None, ""),
        ("FLAT", "MIN_LENGTH", strip(), rectangle(3.0, 5.0), None, WRONG),
        ("FLAT", "MIN_AREA", open(), rectangle(3.0, 5.0), None, ""),
        ("FLAT", "MIN_AREA", open(), json!({"rectangle": {"x": -1, "width": 3, "height": 5}}), None, WRONG),
        ("SPHERES", "MIN_SIZE", open(), rectangle(4.0, 4.0), Some(4.0 + 3e-9), ""),
        ("SPHERES", "MIN_SIZE", open(), rectangle(4.0, 4.0), Some(4.0 + 5e-9), WRONG),
        ("SPHERES", "MIN_SIZE", open(), rectangle(4.0, 5.0), Some(4.0), WRONG),
        ("SPHERES", "MIN_SIZE", sphere(0.0, None), sphere(0.0, Some(9.0)), None, ""),
        ("SPHERES", "MIN_SIZE", sphere(0.0, None), sphere(1.0, Some(9.0)), None, WRONG),
        ("SPHERES", "MIN_LENGTH", rectangle(4.0, 3.0), rectangle(4.0, 3.0), Some(7.0), ""),
        ("SPHERES", "MIN_LENGTH", rectangle(4.0, 3.0), rectangle(4.0, 4.0), Some(7.0), WRONG),
    ];
    for (mode, objective, open, taken, length, fault) in cases {
        assert_verdict(&sized(mode, objective, open, taken, length), fault);
    }
}

#[test]
fn an_open_shape_may_be_up_to_ten_million_items_wide() {
    let square = |side: f64| faults(&sized("FLAT", "MIN_SIZE", json!({"rectangle": {}}), rectangle(side, side), None));
    assert_eq!(square(2e7), [""; 0]);
    assert!(square(2.1e7)[0].contains("times larger"));
}

#[test]
fn a_pipe_rests_on_the_margin_and_on_a_flat_keep_out_but_not_on_a_round_one() {
    let keep_outs = json!([rectangle(2.0, 1.0), {"circle": {"x": 9, "diameter": 2}}]);
    let bed = problem("LYING", json!({"shape": rectangle(12.0, 8.0), "margin": 0.5, "keepOuts": keep_outs}));
    // Things touch to within 1e-6 of the longest side.
    let cases =
        [(5.0, 1.5, ""), (5.0, 1.5 + 1e-5, ""), (5.0, 1.5 + 2e-5, "hangs"), (1.5, 2.5, ""), (9.0, 2.5, "would roll")];
    for (x, y, fault) in cases {
        assert_verdict(&plan(&bed, &[[x, y, 0.0]]), fault);
    }
}

#[test]
fn a_pipe_against_a_wall_needs_a_push_that_is_neither_upright_nor_level() {
    let truck = problem("LYING", json!({"shape": rectangle(12.0, 8.0)}));
    // The second pipe touches the left wall, and the first pushes it at `angle` from upright.
    let leaning =
        |angle: f64| plan(&truck, &[[1.0 + 2.0 * angle.sin(), 1.0, 0.0], [1.0, 1.0 + 2.0 * angle.cos(), 0.0]]);
    let level = std::f64::consts::FRAC_PI_2;
    for (angle, fault) in [(0.9e-3, "would roll"), (1.1e-3, ""), (level - 1.1e-3, ""), (level - 0.9e-3, "would roll")] {
        assert_verdict(&leaning(angle), fault);
    }
    let pipe = &reported(&leaning(0.5))[1];
    assert_eq!((&pipe.rests_on[..], pipe.rests_on_container), (&[0][..], true));
}

#[test]
fn pipes_that_overlap_are_not_also_said_to_hang() {
    let truck = problem("LYING", json!({"shape": rectangle(12.0, 8.0)}));
    assert_verdict(&plan(&truck, &[[1.0, 1.0, 0.0], [1.0, 2.0, 0.0]]), "too close");
}

#[test]
fn a_column_reports_the_floor_and_each_base_and_an_item_beside_it_hangs() {
    let floor =
        with(&problem("STANDING", json!({"shape": rectangle(8.0, 8.0), "length": 2})), "/items/0/length", json!(1));
    let column = reported(&plan(&floor, &[[1.0, 1.0, 0.0], [1.0, 1.0, 1.0]]));
    let supports: Vec<_> = column.iter().map(|drum| (drum.rests_on.clone(), drum.rests_on_container)).collect();
    assert_eq!(supports, [(vec![], true), (vec![0], false)]);
    assert_verdict(&plan(&floor, &[[1.0, 1.0, 0.0], [2.5, 1.0, 1.0]]), "off the centre");
    assert_verdict(&plan(&floor, &[[1.0, 1.0, 0.0], [2.5, 2.5, 1.0]]), "hangs in the air");
}
