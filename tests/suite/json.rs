//! Proto3 JSON as other languages' libraries write it.

use roundel::{from_json, v1::SolveRequest};
use serde_json::json;

use crate::{
    support::{discs, with},
    validation::refusal,
};

#[test]
fn nulls_and_every_spelling_of_a_number_are_read() {
    let plain = br#"{
        "problem": {
            "objective": "OBJECTIVE_MAX_COUNT",
            "containers": [{"id": "a\"b", "shape": {"rectangle": {"width": 0.1, "height": "Infinity"}}, "count": 2}],
            "items": [{"id": "disc", "diameter": 2, "minCount": 1000, "maxCount": 1000000}]
        },
        "options": {"seed": "18446744073709551615", "workLimit": "5000000000", "timeLimit": "1.500s", "unaided": true}
    }"#;
    let spelled = br#"{
        "problem": {
            "objective": 2.0, "gap": null, "unit": null, "boreGap": null,
            "containers": [{
                "id": "a\"b", "keepOuts": null, "zones": [], "margin": null, "count": 2.0,
                "shape": {"circle": null, "rectangle": {"x": null, "width": "1e-1", "height": "Infinity"}, "polygon": null}
            }],
            "items": [{"id": "disc", "diameter": "2", "inner_diameter": null, "min_count": "1e3", "maxCount": 1e6}]
        },
        "options": {
            "backend": null, "grid": null, "seed": 18446744073709551615, "workLimit": 5e9, "timeLimit": "1.5s",
            "stallLimit": null, "unaided": true
        },
        "start": null
    }"#;
    assert_eq!(from_json::<SolveRequest>(spelled).unwrap(), from_json(plain).unwrap());
}

#[test]
fn a_wrong_type_gets_a_plain_sentence() {
    let cases = [
        (
            "/problem/items/0/diameter",
            json!("12 mm"),
            "problem.items[0].diameter: must be a number, not the text \"12 mm\"",
        ),
        ("/problem/items/0/diameter", json!(true), "problem.items[0].diameter: must be a number, not true"),
        ("/problem/items/0/minCount", json!(2.5), "minCount: must be a whole number from 0 to 4294967295, not 2.5"),
        ("/problem/items/0/minCount", json!(-1), "minCount: must be a whole number from 0 to 4294967295, not -1"),
        (
            "/problem/items/0/minCount",
            json!(5e9),
            "minCount: must be a whole number from 0 to 4294967295, not 5000000000",
        ),
        ("/problem/items/0/id", json!(7), "problem.items[0].id: must be text in quotation marks, not 7"),
        ("/problem/items", json!({}), "problem.items: must be a list, not an object"),
        ("/problem/items", json!([null]), "problem.items[0]: must be an object, not null"),
        ("/problem/containers/0/shape/circle", json!({}), "shape: may have only one of `circle` and `rectangle`"),
        ("/options/timeLimit", json!(10), "options.timeLimit: must be a duration in seconds, such as \"1.5s\", not 10"),
        ("/options/unaided", json!("yes"), "options.unaided: must be true or false, not the text \"yes\""),
        ("/options/backend", json!(99), "options.backend: must be one of BACKEND_UNSPECIFIED,"),
    ];
    for (pointer, value, sentence) in cases {
        let error = refusal(&with(&discs(6.0, 4.0, 2.0), pointer, value)).to_string();
        assert!(error.contains(sentence), "{error}");
    }
}
