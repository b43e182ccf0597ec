//! Regular patterns and the fill limit.

use proptest::prelude::*;
use roundel::{Solver, v1::Status};
use serde_json::{Value, json};

use crate::{
    support::{
        discs, message, placements,
        problems::{as_order, open_shape, problem, quarters, scaled, seeded, unit},
        solve, status, with,
    },
    validation::refusal,
};

const WORK: u64 = 200_000;

fn in_circle(objective: &str, pattern: &str, diameter: Option<f64>, items: Value) -> Value {
    json!({"problem": {
        "objective": format!("OBJECTIVE_{objective}"),
        "pattern": format!("PATTERN_{pattern}"),
        "containers": [{"id": "shell", "shape": {"circle": {"diameter": diameter}}}],
        "items": items,
    }})
}

fn violations(request: &Value, centres: &[(f64, f64)]) -> Vec<String> {
    let problem = &request["problem"];
    let placements: Value =
        centres.iter().map(|(x, y)| json!({"item": problem["items"][0]["id"], "x": x, "y": y})).collect();
    let packing = json!({"layouts": [{"container": problem["containers"][0]["id"], "placements": placements}]});
    let verdict = Solver::new().check(&message(&with(request, "/packing", packing))).unwrap();
    verdict.violations.into_iter().map(|violation| violation.description).collect()
}

/// The most nodes of a lattice of pitch 1 within `radius` of a point, over a fine sample of such points.
fn most_nodes(slant: f64, radius: f64) -> usize {
    let node = |along: f64, across: f64| (along + across * slant.cos(), across * slant.sin());
    let count = |shift: u32| {
        let nodes = (0..29 * 29).map(|index| {
            node(
                f64::from(index % 29 - 14) + f64::from(shift % 24) / 24.0,
                f64::from(index / 29 - 14) + f64::from(shift / 24) / 24.0,
            )
        });
        nodes.filter(|(x, y)| x.hypot(*y) <= radius).count()
    };
    (0..24 * 24).map(count).max().unwrap()
}

#[test]
fn a_lattice_is_shifted_to_where_it_holds_most() {
    // Four tubes fit if the circle is centred on a cell of the lattice, and only one if it is centred on a node.
    let result = solve(&in_circle("MAX_COUNT", "SQUARE", Some(2.5), json!([{"id": "tube", "diameter": 1}])), WORK);
    assert_eq!((result.objective, status(&result)), (Some(4.0), Status::Optimal));
}

#[test]
fn a_pass_lane_stays_free() {
    let request: Value = serde_json::from_str(include_str!("../../examples/tube-sheet.json")).unwrap();
    let result = solve(&request, 5 * WORK);
    assert_eq!(status(&result), Status::Optimal);
    assert!(placements(&result).len() > 230 && placements(&result).iter().all(|tube| tube.y.abs() > 23.69));
}

#[test]
fn ten_thousand_tubes_take_little_work() {
    let result = solve(&in_circle("MAX_COUNT", "TRIANGULAR", Some(106.0), json!([{"id": "a", "diameter": 1}])), WORK);
    assert!(result.objective.unwrap() > 10_000.0);
}

#[test]
fn the_check_knows_each_pattern() {
    let tubes = |pattern| in_circle("MAX_COUNT", pattern, Some(9.0), json!([{"id": "a", "diameter": 1}]));
    let square = [(0.3, 0.1), (1.3, 0.1), (0.3, 1.1)];
    let triangle = [(0.0, 0.0), (1.0, 0.0), (0.5, 0.75_f64.sqrt())];
    assert_eq!([violations(&tubes("SQUARE"), &square), violations(&tubes("TRIANGULAR"), &triangle)].concat(), [""; 0]);
    assert!(violations(&tubes("SQUARE"), &triangle)[0].contains("not on one lattice"));
    assert!(violations(&tubes("TRIANGULAR"), &square)[0].contains("not on one lattice"));
    assert_eq!(violations(&tubes("CONCENTRIC"), &[(0.0, 0.0), (1.0, 0.0), (0.0, -1.0), (0.0, 2.0)]), [""; 0]);
    assert!(violations(&tubes("CONCENTRIC"), &[(1.0, 0.0), (-1.5, 0.0)])[0].contains("neither in the layer"));
}

#[test]
fn a_cable_is_laid_up_in_the_usual_layers() {
    for (cores, diameter) in [(7, 3.0), (19, 5.0), (37, 7.0)] {
        let cable =
            in_circle("MIN_SIZE", "CONCENTRIC", None, json!([{"id": "core", "diameter": 1, "minCount": cores}]));
        let found = solve(&cable, WORK).objective.unwrap();
        assert!(found < diameter + 1e-6 && found > diameter - 0.2, "{cores} cores in {found}");
    }
}

#[test]
fn what_a_pattern_or_a_fill_limit_cannot_keep_is_refused_by_name() {
    let square = with(&discs(9.0, 9.0, 1.0), "/problem/pattern", json!("PATTERN_SQUARE"));
    let limited = with(&discs(9.0, 9.0, 1.0), "/problem/containers/0/maxFill", json!(0.4));
    let cases = [
        (&square, "/problem/mode", json!("MODE_LYING"), "problem.pattern", "PATTERN_SQUARE"),
        (&square, "/options/backend", json!("BACKEND_EXACT"), "options.backend", "PATTERN_SQUARE"),
        (&square, "/problem/pattern", json!("PATTERN_CONCENTRIC"), "problem.containers[0].shape", "needs a circle"),
        (&limited, "/options/grid", json!({"step": 1}), "options.grid", "maxFill"),
        (&limited, "/problem/mode", json!("MODE_STANDING"), "problem.containers[0].maxFill", "MODE_FLAT"),
        (&limited, "/problem/containers/0/maxFill", json!(40), "problem.containers[0].maxFill", "0.4"),
    ];
    for (base, pointer, value, field, cause) in cases {
        let error = refusal(&with(base, pointer, value));
        assert!(error.field() == field && error.cause().contains(cause), "{error}");
    }
}

#[test]
fn a_fill_limit_counts_cables_sizes_a_conduit_and_picks_one() {
    let limited = |request: Value| with(&request, "/problem/containers/0/maxFill", json!(0.4));
    let counting = limited(in_circle("MAX_COUNT", "FREE", Some(10.0), json!([{"id": "a", "diameter": 1}])));
    let order = json!([{"id": "a", "diameter": 1, "minCount": 40}]);
    let conduit = |size: f64| json!({"id": size.to_string(), "shape": {"circle": {"diameter": size}}, "cost": size, "maxFill": 0.4});
    let picking = with(
        &in_circle("MIN_COST", "FREE", None, order.clone()),
        "/problem/containers",
        json!([9.0, 10.5, 12.0].map(conduit)),
    );
    for (request, objective) in
        [(counting.clone(), 40.0), (limited(in_circle("MIN_SIZE", "FREE", None, order)), 10.0), (picking, 10.5)]
    {
        let result = solve(&request, WORK);
        assert!(
            (result.objective.unwrap() - objective).abs() < 1e-6 && status(&result) == Status::Optimal,
            "{result:?}"
        );
    }
    let tight = with(&counting, "/problem/containers/0/maxFill", json!(0.015));
    assert!(violations(&tight, &[(0.0, 0.0), (1.0, 0.0)])[0].contains("maxFill"));
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn no_sampled_shift_beats_the_search(diameter in 1.0..12.0, is_square: bool) {
        let (pattern, slant) = if is_square { ("SQUARE", 90_f64) } else { ("TRIANGULAR", 60.0) };
        let result = solve(&in_circle("MAX_COUNT", pattern, Some(diameter), json!([{"id": "a", "diameter": 1}])), WORK);
        prop_assert!(result.objective.unwrap() >= most_nodes(slant.to_radians(), (diameter - 1.0) / 2.0) as f64);
    }

    /// A pattern and a fill limit only add rules, so the bound without them holds.
    #[test]
    fn more_rules_never_do_better(
        problem in problem(),
        pattern in prop::sample::select(&["PATTERN_FREE", "PATTERN_SQUARE", "PATTERN_TRIANGULAR"][..]),
        fill in prop::option::of(quarters(1..=3)),
        open in prop::option::of(open_shape()),
        unit in unit(),
    ) {
        let mut plain = with(&problem, "/containers/0/fixed", json!([]));
        if let Some((objective, shape)) = &open {
            plain = with(&as_order(&plain, objective, 2), "/containers/0/shape", shape.clone());
        }
        let ruled = with(&with(&plain, "/pattern", json!(pattern)), "/containers/0/maxFill", json!(fill));
        let [plain, ruled] = [plain, ruled].map(|problem| solve(&json!({"problem": scaled(&problem, unit)}), 40_000));
        if let Some(objective) = ruled.objective {
            let sign = if open.is_some() { -1.0 } else { 1.0 };
            prop_assert!(sign * (plain.bound.unwrap() - objective) >= -1e-9 * objective);
        }
        prop_assert!(open.is_none() || ruled.objective.is_some() == plain.objective.is_some());
    }
}
