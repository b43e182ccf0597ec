//! Fixtures and helpers that the tests share.

pub mod brute_force;
pub mod oracle;
pub mod perturb;
pub mod problems;
pub mod process;
pub mod web;

use roundel::{Solver, v1};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

pub const BINARY: &str = env!("CARGO_BIN_EXE_roundel");
/// The most pieces in a layout that the brute-force check judges. Larger layouts get only the product's check.
const MOST_PIECES_FOR_ALL_PAIRS: usize = 20_000;

pub fn message<T: DeserializeOwned>(value: &Value) -> T {
    roundel::from_json(value.to_string().as_bytes()).unwrap()
}

pub fn rectangle(width: f64, height: f64) -> Value {
    json!({"rectangle": {"width": width, "height": height}})
}

/// As many discs as fit on one sheet.
pub fn discs(width: f64, height: f64, diameter: f64) -> Value {
    json!({"problem": {
        "objective": "OBJECTIVE_MAX_COUNT",
        "containers": [{"id": "sheet", "shape": rectangle(width, height)}],
        "items": [{"id": "disc", "diameter": diameter}],
    }})
}

/// A request that no backend can prove, so that only a stop rule ends it.
pub fn endless() -> Value {
    json!({
        "problem": {
            "containers": [{"id": "sheet", "shape": rectangle(41.0, 29.0)}],
            "items": [{"id": "a", "diameter": 7.3}, {"id": "b", "diameter": 4.1}, {"id": "c", "diameter": 2.9}],
        },
        "options": {"timeLimit": "600s"},
    })
}

/// `base` with `value` at the JSON `pointer`, whose last step need not exist yet.
pub fn with(base: &Value, pointer: &str, value: Value) -> Value {
    let mut changed = base.clone();
    let step = |node, key: &str| match key.parse::<usize>() {
        Ok(index) => Value::get_mut(node, index).unwrap(),
        Err(_) => std::ops::IndexMut::index_mut(node, key),
    };
    *pointer.split('/').skip(1).fold(&mut changed, step) = value;
    changed
}

/// Solves within `work`, and checks the promises that every stream makes.
pub fn solve(request: &Value, work: u64) -> v1::SolveResponse {
    let request = with(&with(request, "/options/workLimit", json!(work)), "/options/timeLimit", json!("600s"));
    let mut stream = Vec::new();
    let last = Solver::new().prepare(&message(&request)).unwrap().run(|response| stream.push(response));
    stream.push(last.clone());
    assert_stream_is_sound(&request, &stream);
    last
}

pub fn status(response: &v1::SolveResponse) -> v1::Status {
    response.outcome.as_ref().unwrap().status()
}

pub fn stop(response: &v1::SolveResponse) -> v1::Stop {
    response.outcome.as_ref().unwrap().stop()
}

pub fn placements(response: &v1::SolveResponse) -> &[v1::Placement] {
    &response.packing.as_ref().unwrap().layouts[0].placements
}

/// Every packing is valid and better than the last, bounds only tighten, and the last message alone has the outcome.
pub fn assert_stream_is_sound(request: &Value, stream: &[v1::SolveResponse]) {
    let sign =
        if request["problem"]["objective"].as_str().is_some_and(|name| name.contains("_MIN_")) { -1.0 } else { 1.0 };
    let mut best = f64::NEG_INFINITY;
    let mut bounds = [f64::INFINITY; 2];
    for (index, response) in stream.iter().enumerate() {
        let is_last = index + 1 == stream.len();
        assert_eq!((response.sequence as usize, response.outcome.is_some()), (index + 1, is_last));
        if let Some(packing) = &response.packing {
            let check = json!({"problem": request["problem"], "options": request["options"], "packing": packing});
            let verdict = Solver::new().check(&message(&check)).unwrap();
            assert_eq!((verdict.violations, verdict.objective), (vec![], response.objective));
            assert_passes_brute_force(request, response);
            let objective = sign * response.objective.unwrap();
            assert!(objective > best || (is_last && objective == best), "{objective} after {best}");
            best = objective;
        }
        assert_eq!(response.objective.map(|objective| sign * objective), Some(best).filter(|best| best.is_finite()));
        assert!(!is_last || response.packing.is_some() == best.is_finite());
        for (before, now) in bounds.iter_mut().zip([response.bound, response.grid_bound]) {
            let now = now.map_or(f64::INFINITY, |now| sign * now);
            assert!(now <= *before && now >= best - 1e-10 * best.abs(), "bound {now} after {before}, with {best}");
            *before = now;
        }
    }
}

/// The packing of `response` keeps every rule and has the objective that it claims, by the tests' own check.
fn assert_passes_brute_force(request: &Value, response: &v1::SolveResponse) {
    let packing = response.packing.as_ref().unwrap();
    if packing.layouts.iter().any(|layout| layout.placements.len() > MOST_PIECES_FOR_ALL_PAIRS) {
        return;
    }
    // A grid that the solver chose does not bind a packing that came as `start`.
    let grid = response.grid.as_ref().filter(|_| !request["options"]["grid"].is_null());
    let problem = message(&request["problem"]);
    let verdict = brute_force::judge(&problem, grid, packing);
    let is_sound = verdict.as_ref().is_ok_and(|&objective| is_same_sum(objective, response.objective.unwrap()));
    assert!(is_sound, "{verdict:?}, not {:?}, for {} in {request}", response.objective, json!(packing));
    let has_start = !request["start"].is_null();
    assert!(has_start || brute_force::loads_fixed_items_first(&problem, packing), "{} in {request}", json!(packing));
}

/// Whether two sums of the same terms, in any order, differ by no more than their rounding.
pub fn is_same_sum(first: f64, second: f64) -> bool {
    (first - second).abs() <= 1e-11 * first.abs()
}
