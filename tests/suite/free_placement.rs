//! Packings off the grid whose values are known.

use roundel::v1::Status;
use serde_json::json;

use crate::support::{discs, placements, solve, status, with};

const WORK: u64 = 300_000;

#[test]
fn trivial_problems_end_with_a_proof() {
    let everything_fits = with(&discs(100.0, 100.0, 3.0), "/problem/items/0/maxCount", json!(50));
    for (request, optimum) in
        [(discs(810.0, 810.0, 400.0), 4.0), (everything_fits, 50.0), (discs(20.0, 1.2, 1.0), 20.0)]
    {
        let result = solve(&request, 1_000);
        assert_eq!((result.objective, status(&result)), (Some(optimum), Status::Optimal));
    }
}

#[test]
fn neither_the_orientation_nor_the_unit_matters() {
    for unit in [1e-3, 1.0, 1e6] {
        for (width, height) in [(10.0, 10.0), (11.0, 4.0), (4.0, 11.0)] {
            // The square takes a mix of staggered and square rows, and the strip takes staggered columns.
            let expected = if width == height { 106.0 } else { 44.0 };
            let result = solve(&discs(width * unit, height * unit, unit), 5_000);
            assert_eq!(result.objective, Some(expected), "{width} x {height} in {unit}");
        }
    }
}

#[test]
fn a_tight_least_count_is_reached_where_no_pattern_reaches_it() {
    // Ten unit discs need a square of 3.3738, in an irregular arrangement.
    let request = with(&discs(3.376, 3.376, 1.0), "/problem/items/0/minCount", json!(10));
    assert_eq!(solve(&request, WORK).objective, Some(10.0));
}

#[test]
fn round_and_concave_containers_are_filled_to_their_optima() {
    let corner = |x: u32, y: u32| json!({"x": x, "y": y});
    let elbow = json!({"polygon": {"points": [corner(0, 0), corner(6, 0), corner(6, 2), corner(2, 2), corner(2, 6), corner(0, 6)]}});
    for (shape, optimum) in [(json!({"circle": {"diameter": 6}}), 7.0), (elbow, 5.0)] {
        let request = with(&discs(1.0, 1.0, 2.0), "/problem/containers/0/shape", shape);
        assert_eq!(solve(&request, WORK).objective, Some(optimum));
    }
}

#[test]
fn keep_outs_fixed_items_and_weight_hold_in_every_backend() {
    let request = json!({"problem": {
        "containers": [{
            "id": "floor",
            "shape": {"rectangle": {"width": 16, "height": 4}},
            "keepOuts": [{"rectangle": {"x": 4, "width": 4, "height": 4}}],
            "fixed": [{"item": "ring", "x": 2, "y": 2}],
            "maxWeight": 11,
        }],
        "items": [
            {"id": "ring", "diameter": 4, "innerDiameter": 2, "value": 5, "weight": 4},
            {"id": "plug", "diameter": 2, "value": 1, "weight": 1},
        ],
    }});
    for backend in ["BACKEND_AUTO", "BACKEND_LAGRANGIAN", "BACKEND_EXACT"] {
        let result = solve(&with(&request, "/options/backend", json!(backend)), WORK);
        assert_eq!((result.objective, placements(&result).len()), (Some(13.0), 5), "{backend}");
    }
}

#[test]
fn a_thousand_rings_nest_in_one_another() {
    let ring = |size: u32| json!({"id": size.to_string(), "diameter": size, "innerDiameter": size, "maxCount": 1});
    let request = with(&discs(1_000.0, 1_000.0, 1.0), "/problem/items", (1..=1_000).map(ring).collect());
    assert_eq!(solve(&request, WORK).objective, Some(1_000.0));
}
