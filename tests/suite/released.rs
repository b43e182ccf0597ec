//! Requests and results that released versions saved, in `tests/released`, still open whole.

use std::{fs, path::Path};

use roundel::{Solver, from_json, v1};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Value, json};

use crate::support::message;

/// The message in `path`, which must come out again as it went in.
fn reopened<T: Serialize + DeserializeOwned>(path: &Path) -> T {
    let bytes = fs::read(path).unwrap();
    let opened: T = from_json(&bytes).unwrap();
    assert_eq!(json!(opened), serde_json::from_slice::<Value>(&bytes).unwrap(), "{}", path.display());
    opened
}

#[test]
fn what_5312642_saved_is_checked_drawn_and_continued() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/5312642");
    let solver = Solver::new();
    for name in ["every-rule", "grid", "order", "continued", "infeasible"] {
        let mut request: v1::SolveRequest = reopened(&folder.join(format!("{name}.request.json")));
        let result: v1::SolveResponse = reopened(&folder.join(format!("{name}.result.json")));
        if let Some(packing) = &result.packing {
            let mut plan = json!({"problem": request.problem, "packing": packing});
            assert!(solver.render(&message(&plan)).unwrap().content.starts_with(b"<svg"), "{name}");
            plan["options"] = json!(request.options);
            let objective = solver.check(&message(&plan)).unwrap().objective.unwrap();
            assert!((objective / result.objective.unwrap() - 1.0).abs() < 1e-14, "{name}");
        }
        request.start = result.packing.clone();
        request.options.get_or_insert_default().work_limit = Some(1_000);
        assert_eq!(solver.solve(&request).unwrap().packing.is_some(), result.packing.is_some(), "{name}");
    }
}
