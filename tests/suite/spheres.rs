//! Balls in boxes, cylinders, prisms and spheres.

use proptest::prelude::*;
use roundel::{Solver, v1, v1::Status};
use serde_json::{Value, json};

use crate::{
    command_line::folder_with,
    support::{
        message, placements,
        problems::{ball_problem, balls_under, is_close, scaled, seeded, unit},
        process::run,
        rectangle, solve, status, with,
    },
    validation::refusal,
};

const WORK: u64 = 200_000;

fn balls(objective: &str, shape: Value, length: Option<f64>, least: u32) -> Value {
    json!({"problem": {
        "mode": "MODE_SPHERES",
        "objective": format!("OBJECTIVE_{objective}"),
        "containers": [{"id": "it", "shape": shape, "length": length}],
        "items": [{"id": "ball", "diameter": 1, "minCount": least}],
    }})
}

fn violations(request: &Value, mut layout: Value, centres: &[[f64; 3]]) -> Vec<String> {
    layout["container"] = json!("it");
    layout["placements"] = centres.iter().map(|[x, y, z]| json!({"item": "ball", "x": x, "y": y, "z": z})).collect();
    let verdict = Solver::new().check(&message(&with(request, "/packing", json!({"layouts": [layout]})))).unwrap();
    verdict.violations.into_iter().map(|violation| format!("{}: {}", violation.field, violation.description)).collect()
}

#[test]
fn the_least_cube_sphere_and_length_are_the_known_ones() {
    let cases = [
        (balls("MIN_SIZE", json!({"rectangle": {}}), None, 14), 1.0 + 2_f64.sqrt()),
        (balls("MIN_SIZE", json!({"sphere": {"z": -3}}), None, 4), 1.0 + 1.5_f64.sqrt()),
        (balls("MIN_SIZE", json!({"sphere": {}}), None, 13), 3.0),
        // The balls zigzag along the tube, and each adds 0.8 to its length.
        (balls("MIN_LENGTH", json!({"circle": {"diameter": 1.6}}), None, 6), 5.0),
    ];
    for (request, size) in cases {
        let result = solve(&request, WORK);
        assert!((result.objective.unwrap() - size).abs() < 1e-6 && result.bound.unwrap() > 0.7 * size, "{result:?}");
    }
}

#[test]
fn a_length_is_reported_with_its_layout_and_two_balls_are_proven() {
    let result = solve(&balls("MIN_LENGTH", rectangle(1.6, 1.0), None, 2), WORK);
    assert_eq!(status(&result), Status::Optimal);
    assert!((result.packing.unwrap().layouts[0].length() - 1.8).abs() < 1e-6);
}

#[test]
fn a_tube_whose_axis_is_blocked_still_gets_a_length() {
    let tube = balls("MIN_LENGTH", json!({"circle": {"diameter": 1.4}}), None, 3);
    let rod = json!([{"circle": {"x": -0.5, "y": -0.3, "diameter": 0.3}}]);
    assert!(solve(&with(&tube, "/problem/containers/0/keepOuts", rod), WORK).objective.unwrap() <= 3.0);
}

#[test]
fn close_packed_layers_come_at_once_and_close_packing_bounds_them() {
    // Square layers that lie straight on each other hold at most 5 x 36 balls.
    let result = solve(&balls("MAX_COUNT", rectangle(6.0, 5.7), Some(5.9), 0), 20_000);
    assert!(result.objective.unwrap() > 36.0 * 5.0 + 30.0, "{:?}", result.objective);
    assert!(result.bound.unwrap() <= 2_f64.sqrt() * 6.0 * 5.7 * 5.9);
}

#[test]
fn a_ball_is_worth_its_volume_and_weight_limits_the_count() {
    let request = with(&balls("MAX_VALUE", rectangle(3.0, 3.0), Some(3.0), 0), "/problem/items/0/weight", json!(2));
    let result = solve(&with(&request, "/problem/containers/0/maxWeight", json!(13)), WORK);
    assert!(is_close(result.objective.unwrap(), std::f64::consts::PI) && status(&result) == Status::Optimal);
    assert!((result.packing.unwrap().layouts[0].fill - std::f64::consts::PI / 27.0).abs() < 1e-12);
}

#[test]
fn small_balls_go_between_large_ones() {
    let large = json!({"id": "large", "diameter": 1, "minCount": 8, "maxCount": 8});
    let items = json!([large, {"id": "small", "diameter": 0.73}]);
    let result = solve(&with(&balls("MAX_COUNT", rectangle(2.0, 2.0), Some(2.0), 0), "/problem/items", items), WORK);
    let small = placements(&result).iter().find(|ball| ball.item == "small").unwrap();
    assert!([small.x, small.y, small.z].iter().all(|place| (place - 1.0).abs() < 0.01), "{small:?}");
}

#[test]
fn an_order_takes_the_cheapest_cartons() {
    let carton = |side: f64, cost: f64| json!({"id": side.to_string(), "shape": rectangle(side, side), "length": side, "cost": cost});
    let request = with(
        &balls("MIN_COST", json!(null), None, 36),
        "/problem/containers",
        json!([carton(2.0, 3.0), carton(2.42, 4.0)]),
    );
    assert_eq!(solve(&request, 2 * WORK).objective, Some(11.0));
}

#[test]
fn the_check_knows_every_face_the_gap_and_keep_outs() {
    let boxed =
        with(&balls("MAX_COUNT", rectangle(4.0, 4.0), Some(4.0), 0), "/problem/containers/0/margin", json!(0.5));
    let boxed = with(
        &with(&boxed, "/problem/gap", json!(0.5)),
        "/problem/containers/0/keepOuts",
        json!([{"circle": {"x": 3, "y": 3, "diameter": 0.1}}]),
    );
    let round = balls("MAX_COUNT", json!({"sphere": {"z": 5, "diameter": 3}}), None, 0);
    assert_eq!(violations(&boxed, json!({}), &[[1.0, 1.0, 1.0], [1.0, 1.0, 2.5]]), [""; 0]);
    assert_eq!(violations(&round, json!({}), &[[0.0, 0.0, 4.0], [0.6, 0.0, 5.8]]), [""; 0]);
    let long = balls("MIN_LENGTH", rectangle(1.0, 1.0), None, 1);
    let cube = balls("MIN_SIZE", json!({"rectangle": {}}), None, 1);
    let cases = [
        (&boxed, json!({}), vec![[1.0, 1.0, 0.9]], "edge or its margin"),
        (&boxed, json!({}), vec![[1.0, 1.0, 3.1]], "edge or its margin"),
        (&boxed, json!({}), vec![[1.0, 1.0, 1.0], [1.0, 2.0, 2.0]], "too close"),
        (&boxed, json!({}), vec![[3.0, 2.0, 2.0]], "keep-out"),
        (&boxed, json!({"length": 9}), vec![], "not a shape"),
        (&round, json!({}), vec![[0.8, 0.0, 5.8]], "edge"),
        (&long, json!({}), vec![[0.5; 3]], "length: is required"),
        (&long, json!({"length": 1e9}), vec![[0.5; 3]], "times larger"),
        (&cube, json!({"shape": rectangle(1.0, 1.0), "length": 2}), vec![[0.5; 3]], "not a shape"),
    ];
    for (request, layout, centres, fault) in cases {
        let found = violations(request, layout, &centres);
        assert!(found.first().is_some_and(|first| first.contains(fault)), "{fault}: {found:?}");
    }
}

#[test]
fn a_grid_has_its_own_step_and_origin_along_z() {
    let grid = json!({"step": 0.5, "stepZ": 1.5, "originZ": 0.75});
    let result = solve(&with(&balls("MAX_COUNT", rectangle(2.0, 1.0), Some(4.5), 0), "/options/grid", grid), WORK);
    assert_eq!((result.grid_bound, result.grid.unwrap().step_z), (Some(6.0), Some(1.5)));
    assert!(
        placements(&result).len() == 6 && placements(&result).iter().all(|ball| [0.75, 2.25, 3.75].contains(&ball.z))
    );
}

#[test]
fn what_has_no_meaning_for_balls_is_refused_by_name() {
    let boxed = balls("MAX_COUNT", rectangle(3.0, 3.0), Some(3.0), 1);
    let cube = balls("MIN_SIZE", json!({"rectangle": {}}), None, 1);
    let sphere = json!({"sphere": {"diameter": 3}});
    let flat = with(&with(&boxed, "/problem/mode", json!(null)), "/problem/containers/0/length", json!(null));
    let cases = [
        (&boxed, "/problem/items/0/innerDiameter", json!(0.5), "problem.items[0].innerDiameter", "bore"),
        (&boxed, "/problem/items/0/length", json!(2), "problem.items[0].length", "solid ball"),
        (&boxed, "/problem/pattern", json!("PATTERN_SQUARE"), "problem.pattern", "PATTERN_SQUARE"),
        (&boxed, "/problem/containers/0/maxFill", json!(0.4), "problem.containers[0].maxFill", "MODE_FLAT"),
        (&boxed, "/problem/containers/0/length", json!(null), "problem.containers[0].length", "required"),
        (&boxed, "/problem/containers/0/shape", sphere.clone(), "problem.containers[0].length", "sphere has none"),
        (
            &boxed,
            "/problem/containers/0/keepOuts",
            json!([sphere]),
            "problem.containers[0].keepOuts[0]",
            "only a container",
        ),
        (&boxed, "/problem/objective", json!("OBJECTIVE_MIN_LENGTH"), "problem.containers[0].length", "chosen by"),
        (&cube, "/problem/objective", json!("OBJECTIVE_MIN_AREA"), "problem.objective", "OBJECTIVE_MIN_AREA"),
        (
            &cube,
            "/problem/containers/0/shape",
            json!({"circle": {}}),
            "problem.containers[0].shape",
            "cube or a sphere",
        ),
        (&flat, "/problem/containers/0/shape", sphere.clone(), "problem.containers[0].shape", "MODE_SPHERES"),
        (&flat, "/options/grid", json!({"step": 1, "stepZ": 1}), "options.grid.stepZ", "MODE_SPHERES"),
    ];
    for (base, pointer, value, field, cause) in cases {
        let error = refusal(&with(base, pointer, value));
        assert!(error.field() == field && error.cause().contains(cause), "{error}");
    }
    let folder = folder_with(&boxed);
    let (code, _, errors) = run(folder.path(), &["solve", "request.json", "--dxf", "plan.dxf"]);
    assert!(code == 2 && errors.contains("FORMAT_DXF"), "{errors}");
}

#[test]
fn flags_describe_a_sphere_and_the_summary_speaks_of_balls() {
    let folder = folder_with(&json!({}));
    std::fs::write(folder.path().join("order.csv"), "diameter (mm),qty\n40,2\n").unwrap();
    let command = "solve --items order.csv --mode spheres --sphere open --objective min-size";
    let (_, summary, _) = run(folder.path(), &command.split(' ').collect::<Vec<_>>());
    assert!(summary.starts_with("Optimal") && summary.contains("2 balls, size 80 mm"), "{summary}");
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn no_packing_of_balls_beats_a_bound_and_an_easy_one_is_found(
        problem in ball_problem(),
        objective in prop::sample::select(&["MAX_VALUE", "MIN_COST", "MIN_LENGTH", "MIN_SIZE"][..]),
        unit in unit(),
    ) {
        let problem = scaled(&balls_under(objective, &problem), unit);
        let options = [json!({}), json!({"backend": "BACKEND_LAGRANGIAN", "grid": {"step": 0.5 * unit}})];
        let [free, on_grid]: [v1::SolveResponse; 2] = options.map(|options| solve(&json!({"problem": problem, "options": options}), 60_000));
        prop_assert!(free.objective.is_some() || on_grid.objective.is_none(), "{free:?}");
        let sign = if problem["objective"].is_null() { 1.0 } else { -1.0 };
        if let Some(objective) = on_grid.objective {
            prop_assert!(sign * (free.bound.unwrap() - objective) >= -1e-12 * objective, "{objective} beats {free:?}");
        }
    }
}
