//! Bad input is refused with its field and its cause.

use roundel::{InputError, Solver, v1};
use serde_json::{Value, json};

use crate::support::{discs, message, with};

pub fn refusal(request: &Value) -> InputError {
    roundel::from_json(request.to_string().as_bytes()).and_then(|request| Solver::new().prepare(&request)).unwrap_err()
}

fn layout(placements: Value) -> Value {
    json!({"layouts": [{"container": "sheet", "placements": placements}]})
}

#[test]
fn each_bad_field_is_named() {
    let disc = json!({"id": "disc", "diameter": 1});
    let bow_tie = json!({"polygon": {"points": [{}, {"x": 2, "y": 2}, {"x": 2}, {"y": 2}]}});
    let cases = [
        ("/problem", json!(null), "problem", "required"),
        ("/problem/items", json!([]), "problem.items", "at least one"),
        ("/problem/items", json!([disc, disc]), "problem.items[1].id", "repeats"),
        ("/problem/items/0/id", json!(""), "problem.items[0].id", "required"),
        ("/problem/items/0/diameter", json!("NaN"), "problem.items[0].diameter", "finite"),
        ("/problem/items/0/diameter", json!(0), "problem.items[0].diameter", "greater than 0"),
        ("/problem/items/0/diameter", json!(1e-8), "problem.items[0].diameter", "times smaller"),
        ("/problem/items/0/diameter", json!(1e-3), "problem.items[0].maxCount", "limit of 1000000 placements"),
        ("/problem/items/0/innerDiameter", json!(3), "problem.items[0].innerDiameter", "wider"),
        ("/problem/items/0/value", json!(-1), "problem.items[0].value", "negative"),
        ("/problem/items/0/diamter", json!(1), "problem.items[0]", "unknown field `diamter`"),
        (
            "/problem/items/0",
            json!({"id": "a", "diameter": 1, "minCount": 3, "maxCount": 2}),
            "problem.items[0].minCount",
            "above",
        ),
        ("/problem/gap", json!(-0.1), "problem.gap", "negative"),
        (
            "/problem/objective",
            json!("OBJECTIVE_BEST"),
            "problem.objective",
            "must be one of OBJECTIVE_UNSPECIFIED, OBJECTIVE_MAX_VALUE",
        ),
        ("/problem/containers/0/margin", json!("inf"), "problem.containers[0].margin", "finite"),
        ("/problem/containers/0/shape", json!({}), "problem.containers[0].shape", "needs one of"),
        ("/problem/containers/0/shape", bow_tie, "problem.containers[0].shape.polygon.points", "cross"),
        (
            "/problem/containers/0/shape/rectangle/width",
            json!(-4),
            "problem.containers[0].shape.rectangle.width",
            "greater",
        ),
        ("/problem/containers/0/shape/rectangle/x", json!(1e9), "problem.containers[0].shape", "too far"),
        ("/problem/containers/0/fixed", json!([{"item": "disc"}]), "problem.containers[0].fixed[0]", "edge"),
        ("/options/grid", json!({}), "options.grid.step", "greater than 0"),
        ("/options/grid", json!({"step": 1e-7}), "options.grid.step", "coarser"),
        (
            "/options",
            json!({"backend": "BACKEND_EXACT", "grid": {"step": 0.02}}),
            "options.grid.step",
            "BACKEND_LAGRANGIAN",
        ),
        ("/options/timeLimit", json!("-1s"), "options.timeLimit", "greater than 0"),
        ("/options/timeLimit", json!("-0.5s"), "options.timeLimit", "greater than 0"),
        ("/options/timeLimit", json!("9999s"), "options.timeLimit", "longest"),
        ("/options/threads", json!(0), "options.threads", "1 or more"),
        ("/start", layout(json!([{"item": "nut"}])), "start.layouts[0].placements[0].item", "not an id"),
        ("/start", layout(json!([{"item": "disc", "x": 0.5, "y": 1}])), "start.layouts[0].placements[0]", "edge"),
    ];
    for (pointer, value, field, cause) in cases {
        let error = refusal(&with(&discs(6.0, 4.0, 2.0), pointer, value));
        assert!(error.field().starts_with(field) && error.cause().contains(cause), "{pointer}: {error}");
    }
}

#[test]
fn an_enum_number_from_a_later_release_is_refused() {
    let mut request: v1::SolveRequest = message(&discs(6.0, 4.0, 2.0));
    request.options.get_or_insert_default().backend = 99;
    assert_eq!(Solver::new().prepare(&request).unwrap_err().to_string(), "options.backend: 99 is not a known value");
}

#[test]
fn check_lists_every_broken_rule() {
    let problem = with(&discs(6.0, 4.0, 2.0), "/problem/items/0/maxCount", json!(2));
    let at = |x: f64| json!({"item": "disc", "x": x, "y": 1});
    let request = with(&problem, "/packing", layout(json!([at(1.0), at(2.0), at(5.5)])));
    let verdict = Solver::new().check(&message(&request)).unwrap();
    let found: Vec<_> =
        verdict.violations.iter().map(|violation| format!("{} {}", violation.field, violation.description)).collect();
    let expected = [
        "packing.layouts[0].placements[2] \"disc\" at (5.5, 1) crosses the container's edge or its margin",
        "packing.layouts[0].placements[1] \"disc\" at (2, 1) is too close to placement 0",
        "packing.layouts hold 3 of item \"disc\", more than 2",
    ];
    assert_eq!((verdict.valid, found), (false, expected.map(String::from).to_vec()));
}

#[test]
fn the_tolerance_is_a_billionth_of_the_longer_side() {
    for (overlap, valid) in [(0.0, true), (5e-9, true), (7e-9, false)] {
        let placements = json!([{"item": "disc", "x": 1, "y": 1}, {"item": "disc", "x": 3.0 - overlap, "y": 1}]);
        let request = with(&discs(6.0, 4.0, 2.0), "/packing", layout(placements));
        assert_eq!(Solver::new().check(&message(&request)).unwrap().valid, valid, "overlap {overlap}");
    }
}
