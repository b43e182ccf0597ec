//! A long pipe that lies on short ones.

use roundel::{Solver, v1};
use serde_json::{Value, json};

use crate::support::{message, rectangle, with};

/// A pipe of 12 m in the hollow between two rows of short pipes, which start at `starts`.
fn long_on_short(short: f64, starts: &[f64]) -> Value {
    let row = |x: f64| starts.iter().map(move |z| json!({"item": "short", "x": x, "y": 1, "z": z}));
    let top = json!({"item": "long", "x": 5, "y": 1.0 + 3_f64.sqrt()});
    json!({
        "problem": {
            "mode": "MODE_LYING",
            "items": [
                {"id": "short", "diameter": 2, "length": short, "maxCount": 2 * starts.len()},
                {"id": "long", "diameter": 2, "length": 12, "maxCount": 1},
            ],
            "containers": [{"id": "truck", "shape": rectangle(10.0, 5.0), "length": 12}],
        },
        "packing": {"layouts": [{"container": "truck", "placements": row(4.0).chain(row(6.0)).chain([top]).collect::<Vec<_>>()}]},
    })
}

fn faults(plan: &Value) -> Vec<String> {
    Solver::new().check(&message(plan)).unwrap().violations.into_iter().map(|fault| fault.description).collect()
}

#[test]
fn short_pipes_in_line_count_together_toward_three_quarters() {
    assert_eq!(faults(&long_on_short(6.0, &[0.0, 6.0])), [""; 0]);
    assert_eq!(faults(&long_on_short(3.0, &[0.0, 4.5, 9.0])), [""; 0]);
    let too_short = faults(&long_on_short(4.0, &[0.0, 8.0]));
    assert!(too_short[0].contains("would tip") && too_short[0].contains("66%"), "{too_short:?}");
}

#[test]
fn a_short_pipe_that_is_loaded_later_does_not_count() {
    let mut plan = long_on_short(6.0, &[0.0, 6.0]);
    plan["packing"]["layouts"][0]["placements"].as_array_mut().unwrap().swap(3, 4);
    assert!(faults(&plan)[0].contains("would tip"));
}

#[test]
fn every_pipe_of_a_line_is_reported_as_a_bearer_and_chocked() {
    let plan = long_on_short(6.0, &[0.0, 6.0]);
    let request = json!({"problem": plan["problem"], "start": plan["packing"], "options": {"workLimit": 1}});
    let layout = Solver::new().solve(&message(&request)).unwrap().packing.unwrap().layouts.remove(0);
    assert_eq!(layout.placements[4].rests_on, [0, 1, 2, 3]);
    let chocks: Vec<v1::Chock> = layout.placements[..4].iter().map(v1::Placement::chock).collect();
    assert_eq!(chocks, [v1::Chock::Left, v1::Chock::Left, v1::Chock::Right, v1::Chock::Right]);
    let table = Solver::new().render(&message(&with(&plan, "/format", json!("FORMAT_CSV")))).unwrap().content;
    assert!(String::from_utf8(table).unwrap().contains("on 1, 2, 3 and 4"));
}

#[test]
fn a_stretch_that_a_host_and_its_guest_both_touch_counts_once() {
    let mut plan = with(&long_on_short(4.6, &[0.0]), "/problem/items/0/innerDiameter", json!(2));
    let guest = json!({"id": "guest", "diameter": 1.999_999, "length": 4.6, "maxCount": 2});
    plan["problem"]["items"].as_array_mut().unwrap().push(guest);
    let placements = plan["packing"]["layouts"][0]["placements"].as_array_mut().unwrap();
    for x in [4, 6] {
        placements.insert(2, json!({"item": "guest", "x": x, "y": 0.999_999_5}));
    }
    let faults = faults(&plan);
    assert!(faults.len() == 1 && faults[0].contains("supports only 38%"), "{faults:?}");
}
