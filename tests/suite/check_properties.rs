//! The product's check and the brute-force one agree, on valid packings and on broken ones.

use std::{cell::RefCell, collections::BTreeMap, fmt::Debug};

use proptest::{
    option,
    prelude::*,
    test_runner::{TestRunner, contextualize_config},
};
use rand::{RngExt, SeedableRng};
use roundel::{Solver, v1::CheckRequest};
use serde_json::{Value, json};

use crate::support::{
    brute_force::{Rule, Verdict, judge_with_leeway},
    is_same_sum, message,
    perturb::{Random, change_packing, change_problem, next_piece, one_of},
    problems::{
        as_order, ball_problem, balls_under, container, load, open_shape, planned_order, problem, seeded, unit, valid,
        with_second_container,
    },
    rectangle, solve, with,
};

const WORK: u64 = 2_000;
const CHANGES: usize = 150;
/// The factors on the tolerances between which the two checks may differ.
const STRICT: f64 = 0.99;
const LENIENT: f64 = 1.01;

/// Compares the checks, and counts the verdicts so that a test can tell what it has reached.
#[derive(Default)]
struct Comparison {
    solver: Solver,
    valid: usize,
    /// How often each rule was the only broken one.
    broken_alone: BTreeMap<Rule, usize>,
}

impl Comparison {
    /// Whether the packing is valid. Where the problem itself is refused, nothing is compared.
    fn assert_agreement(&mut self, request: &CheckRequest) -> bool {
        let answer = self.solver.check(request).unwrap();
        if answer.violations.iter().any(|violation| !violation.field.starts_with("packing")) {
            return false;
        }
        let grid = request.options.as_ref().and_then(|options| options.grid.as_ref());
        let [strict, lenient] = [STRICT, LENIENT].map(|leeway| {
            judge_with_leeway(request.problem.as_ref().unwrap(), grid, request.packing.as_ref().unwrap(), leeway)
        });
        // A piece that overlaps another often breaks a second rule too, which must not hide a missed overlap.
        let reports_overlap = answer.violations.iter().any(|violation| violation.description.contains("too close"));
        let agrees = |verdict: &Verdict| match (verdict, answer.objective) {
            (Ok(own), Some(objective)) => is_same_sum(*own, objective),
            (Err(rules), None) => rules == &[Rule::Shape] || rules.contains(&Rule::Overlap) == reports_overlap,
            _ => false,
        };
        assert!(agrees(&strict) || agrees(&lenient), "{lenient:?} against {} for {}", json!(answer), json!(request));
        match lenient.as_ref().map_err(Vec::as_slice) {
            Ok(_) => self.valid += 1,
            Err(&[rule]) => *self.broken_alone.entry(rule).or_default() += 1,
            Err(_) => {}
        }
        answer.valid
    }

    /// Compares on changed copies of a valid `request`. Some valid copies are changed further.
    fn assert_agreement_around(&mut self, mut request: CheckRequest, unit: f64, random: &mut Random) {
        for _ in 0..CHANGES {
            if request.packing.as_ref().unwrap().layouts.is_empty() {
                return;
            }
            let mut changed = request.clone();
            if random.random_bool(0.7) {
                change_packing(&mut changed, unit, random)
            } else {
                change_problem(&mut changed, unit, random)
            }
            if self.assert_agreement(&changed) && random.random_bool(0.05) {
                request = changed;
            }
        }
    }
}

/// Runs `compare` on each case, and requires that each of the `rules` alone decided some verdicts.
fn compare_on<T: Debug>(
    cases: u32,
    strategy: impl Strategy<Value = T>,
    rules: &[Rule],
    compare: impl Fn(&mut Comparison, T, &mut Random),
) {
    let comparison = RefCell::new(Comparison::default());
    let outcome = TestRunner::new(contextualize_config(seeded(cases))).run(
        &(strategy, any::<u64>().no_shrink()),
        |(case, seed)| {
            compare(&mut comparison.borrow_mut(), case, &mut Random::seed_from_u64(seed));
            Ok(())
        },
    );
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    let Comparison { valid, broken_alone, .. } = comparison.into_inner();
    let is_reached = valid > 0 && rules.iter().all(|rule| broken_alone.contains_key(rule));
    assert!(is_reached, "{valid} packings were valid, and these rules were broken alone: {broken_alone:?}");
}

/// Solves each problem, and compares the checks around the result.
fn compare_around_results(cases: u32, problems: impl Strategy<Value = Value>, rules: &[Rule]) {
    compare_on(cases, (problems, unit()), rules, |comparison, (problem, unit), random| {
        let problem = valid(&problem, unit);
        if let Some(packing) = solve(&json!({"problem": problem}), WORK).packing {
            comparison.assert_agreement_around(message(&json!({"problem": problem, "packing": packing})), unit, random);
        }
    });
}

/// The problem as it is, as an order from two containers, or in an open container.
fn under_any_objective(problems: impl Strategy<Value = Value>) -> impl Strategy<Value = Value> {
    (problems, container(), open_shape(), 0..4).prop_map(|(problem, second, (objective, shape), kind)| match kind {
        0 => as_order(&with_second_container(&problem, second, 3.0, 9), "OBJECTIVE_MIN_COST", 4),
        1 => with(&as_order(&problem, objective, 3), "/containers/0/shape", shape),
        _ => problem,
    })
}

#[test]
fn the_checks_agree_on_flat_packings() {
    use Rule::*;
    let rules =
        [ItemCount, Stock, Shape, Wall, KeepOut, Overlap, NestingDepth, Fixed, Weight, Fill, Balance, Material, Grid];
    compare_around_results(150, under_any_objective(problem()), &rules);
}

#[test]
fn the_checks_agree_on_loads() {
    use Rule::*;
    compare_around_results(
        300,
        under_any_objective(load()),
        &[Wall, Overlap, Fixed, Balance, Lying, Standing, MaxLoad],
    );
}

#[test]
fn the_checks_agree_on_balls() {
    use Rule::*;
    let objective = prop::sample::select(&["MAX_VALUE", "MIN_COST", "MIN_LENGTH", "MIN_SIZE"][..]);
    let problems = (ball_problem(), objective).prop_map(|(problem, objective)| balls_under(objective, &problem));
    compare_around_results(80, problems, &[Shape, Wall, KeepOut, Overlap, Fixed, Grid]);
}

#[test]
fn the_checks_agree_on_planning_costs() {
    compare_on(80, (planned_order(), unit()), &[Rule::ItemCount], |comparison, (problem, unit), random| {
        let problem = valid(&problem, unit);
        if let Some(packing) = solve(&json!({"problem": problem}), WORK).packing {
            let known = Vec::from_iter(packing.layouts.iter().filter(|_| random.random_bool(0.7)));
            let problem = with(&problem, "/knownLayouts", json!(known));
            comparison.assert_agreement_around(message(&json!({"problem": problem, "packing": packing})), unit, random);
        }
    });
}

#[test]
fn the_checks_agree_on_patterns() {
    let pattern = prop::sample::select(&["PATTERN_TRIANGULAR", "PATTERN_SQUARE", "PATTERN_CONCENTRIC"][..]);
    let problems = (problem(), pattern, option::of(6.0..9.0)).prop_map(|(problem, pattern, diameter)| {
        let round = json!({"id": "sheet", "shape": {"circle": {"x": 2, "y": 2, "diameter": diameter.unwrap_or(5.0)}}});
        let is_round = diameter.is_some() || pattern == "PATTERN_CONCENTRIC";
        with(&if is_round { with(&problem, "/containers/0", round) } else { problem }, "/pattern", json!(pattern))
    });
    compare_around_results(60, problems, &[Rule::Pattern]);
}

/// Discs and rings of diameters from 0.25 to 4, and of lengths from a shim's to the container's own.
fn mixed_items(mode: &str, random: &mut Random) -> Vec<Value> {
    let usual = one_of(&[0.5, 1.0, 2.0], random);
    let item = |id: u32| {
        let diameter = one_of(&[usual, usual, usual, 0.25, 1.5, 4.0], random);
        let bore = diameter * one_of(&[0.0, 0.75, 1.0], random);
        let length = one_of(&[0.01, 0.25, 1.0, 3.0, 4.0, 6.0, 6.0, 9.0, 12.0, 12.0], random);
        match mode {
            "MODE_SPHERES" => json!({"id": id.to_string(), "diameter": diameter}),
            _ => json!({"id": id.to_string(), "diameter": diameter, "innerDiameter": bore, "length": length}),
        }
    };
    (0..6).map(item).collect()
}

/// No search has a hand in these packings, which grow to hundreds of pieces of very different sizes.
#[test]
fn the_checks_agree_as_pieces_of_mixed_sizes_and_lengths_are_added() {
    const PROPOSALS: usize = 500;
    let modes = prop::sample::select(&["MODE_LYING", "MODE_LYING", "MODE_STANDING", "MODE_FLAT", "MODE_SPHERES"][..]);
    let rules = [Rule::Overlap, Rule::NestingDepth, Rule::Lying, Rule::Standing];
    compare_on(40, modes, &rules, |comparison, mode, random| {
        let sides = [one_of(&[4.0, 8.0, 40.0], random), 8.0, 12.0];
        let problem = json!({
            "mode": mode,
            "gap": one_of(&[0.0, 0.0, 0.125], random),
            "maxNestingDepth": one_of(&[None, Some(1), Some(2)], random),
            "containers": [{"id": "box", "shape": rectangle(sides[0], sides[1]), "length": sides[2]}],
            "items": mixed_items(mode, random),
        });
        let mut request: CheckRequest =
            message(&json!({"problem": problem, "packing": {"layouts": [{"container": "box"}]}}));
        for _ in 0..PROPOSALS {
            let pieces = &mut request.packing.as_mut().unwrap().layouts[0].placements;
            pieces.push(next_piece(request.problem.as_ref().unwrap(), pieces, sides, random));
            if !comparison.assert_agreement(&request) {
                request.packing.as_mut().unwrap().layouts[0].placements.pop();
            }
        }
        comparison.assert_agreement_around(request, 1.0, random);
    });
}
