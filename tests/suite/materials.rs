//! Materials, stock sheets and remnants.

use std::fs;

use proptest::prelude::*;
use roundel::{Solver, v1, v1::Status};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{
    command_line::parsed,
    support::{
        message,
        problems::{as_order, container, problem, seeded, with_second_container},
        process::{Server, run},
        rectangle, solve, status,
        web::fetch,
        with,
    },
    validation::refusal,
};

const WORK: u64 = 200_000;
const CUT_LIST: &str = include_str!("../../examples/cut-list.csv");
const STOCK: &str = include_str!("../../examples/stock.csv");

/// An order of a flange and a blind, of these `materials`. The blind fits in the flange's bore.
fn flange_and_blind(materials: [&str; 2]) -> Value {
    json!({"problem": {
        "objective": "OBJECTIVE_MIN_COST",
        "containers": [{"id": "plate", "shape": rectangle(400.0, 400.0), "cost": 10}],
        "items": [
            {"id": "flange", "diameter": 400, "innerDiameter": 300, "minCount": 1, "material": materials[0]},
            {"id": "blind", "diameter": 200, "minCount": 1, "material": materials[1]},
        ],
    }})
}

fn read(content: &str, stock: bool, options: &[&str]) -> Result<v1::ReadResponse, roundel::InputError> {
    let mut request: v1::ReadRequest = message(&json!({"stock": stock, "options": options}));
    request.content = content.into();
    Solver::new().read(&request)
}

fn materials_of(sheet: &str, options: &[&str]) -> (Vec<String>, String) {
    let file = read(sheet, false, options).unwrap();
    (file.items.into_iter().map(|item| item.material).collect(), file.warnings.join("\n"))
}

#[test]
fn a_slug_is_used_only_for_its_own_material_or_a_blank_one() {
    for (materials, cost) in [(["steel", "steel"], 10.0), (["steel", ""], 10.0), (["steel", "brass"], 20.0)] {
        let result = solve(&flange_and_blind(materials), WORK);
        assert_eq!((result.objective, status(&result)), (Some(cost), Status::Optimal), "{materials:?}");
    }
}

#[test]
fn materials_are_reported_apart_with_the_cost_of_a_piece() {
    let result = solve(&with(&flange_and_blind(["steel", "brass"]), "/problem/items/1/minCount", json!(4)), WORK);
    let totals = result.materials.iter().map(|own| (&*own.material, own.objective, own.containers, own.pieces));
    assert_eq!(totals.collect::<Vec<_>>(), [("steel", 10.0, 1, 1), ("brass", 10.0, 1, 4)]);
    let costs: Vec<f64> = result.item_counts.iter().map(|count| count.piece_cost()).collect();
    assert!((costs[0] - 10.0).abs() + (costs[1] - 2.5).abs() < 1e-9, "{costs:?}");
}

#[test]
fn one_blank_sheet_goes_to_the_material_that_is_worth_most() {
    let request = json!({"problem": {
        "containers": [{"id": "plate", "shape": rectangle(4.0, 2.0)}],
        "items": [
            {"id": "a", "diameter": 2, "maxCount": 1, "value": 5, "material": "steel"},
            {"id": "b", "diameter": 2, "value": 3, "material": "brass"},
        ],
    }});
    let result = solve(&request, WORK);
    assert_eq!((result.objective, &*result.packing.unwrap().layouts[0].material), (Some(6.0), "brass"));
}

#[test]
fn many_materials_have_a_first_plan_after_little_work() {
    let item = |number: u32| json!({"id": number.to_string(), "diameter": 50 + number, "minCount": 9, "material": number.to_string()});
    let request = with(&flange_and_blind(["", ""]), "/problem/items", (0..40).map(item).collect());
    assert_eq!(solve(&request, 30_000).objective, Some(400.0));
}

#[test]
fn a_mixed_layout_is_a_violation() {
    let placements = json!([{"item": "flange", "x": 200, "y": 200}, {"item": "blind", "x": 200, "y": 200}]);
    let packing = json!({"layouts": [{"container": "plate", "placements": placements}]});
    let verdict = Solver::new().check(&message(&with(&flange_and_blind(["a", "b"]), "/packing", packing))).unwrap();
    assert_eq!(verdict.violations[0].field, "packing.layouts[0].placements[1]");
    assert!(verdict.violations[0].description.contains(r#"is of material "b", in a layout of "a""#));
}

#[test]
fn a_material_that_is_not_in_stock_is_named() {
    let request = with(&flange_and_blind(["steel", "brass"]), "/problem/containers/0/material", json!("steel"));
    let outcome = solve(&request, WORK).outcome.unwrap();
    assert_eq!(outcome.status(), Status::Infeasible);
    assert!(outcome.detail.contains(r#""blind" is of material "brass""#), "{}", outcome.detail);
}

#[test]
fn one_open_container_takes_one_material() {
    let request = with(&flange_and_blind(["steel", "brass"]), "/problem/objective", json!("OBJECTIVE_MIN_SIZE"));
    let request = with(&request, "/problem/containers", json!([{"id": "it", "shape": {"circle": {}}}]));
    assert_eq!(refusal(&request).field(), "problem.items[1].material");
}

#[test]
fn a_sheet_is_split_by_material_and_thickness_and_warns_with_only_one() {
    let (materials, _) = materials_of("OD,thickness,grade\n100,20.0,S235\n50,12 mm,316L\n", &["unit=mm"]);
    assert_eq!(materials, ["S235 20", "316L 12"]);
    let only_one = "OD,material\n100,S235\n50,316L\n";
    let (materials, warnings) = materials_of(only_one, &[]);
    assert!(materials == ["", ""] && warnings.contains("--split-by material"), "{warnings}");
    assert_eq!(materials_of(only_one, &["splitBy=material"]).0, ["S235", "316L"]);
    assert_eq!(materials_of(CUT_LIST, &["splitBy=none"]).0, [""; 5]);
    assert!(read(only_one, false, &["splitBy=colour"]).unwrap_err().to_string().contains("colour"));
}

#[test]
fn stock_is_read_with_size_material_count_and_cost() {
    let sheet = "Werkstoff;Dicke;Länge (m);Breite (m);Bestand;Preis\nS235;20;2,5;1,25;3;410,50\n";
    let expected = json!({
        "id": "2500x1250 S235 20", "shape": rectangle(2500.0, 1250.0), "material": "S235 20", "count": 3, "cost": 410.5,
    });
    assert_eq!(read(sheet, true, &["unit=mm"]).unwrap().containers, [message(&expected)]);
    let refusals = [
        ("size,cost\n2000x1000,\n", "row 2", "cost is missing"),
        ("size\n2000x1000x20\n", "row 2", "two sides"),
        ("width,length,price/kg\n1,2,3\n", "row 1", "whole sheet"),
        ("diameter,qty\n600,1.5\n", "row 2", "whole number"),
        ("name,cost\nplate,3\n", "stock sheet", "no header"),
    ];
    for (sheet, field, cause) in refusals {
        let error = read(sheet, true, &[]).unwrap_err();
        assert!(error.field().starts_with(field) && error.cause().contains(cause), "{sheet}: {error}");
    }
}

#[tokio::test]
async fn the_service_reads_stock_over_grpc_and_http() {
    let server = Server::start(&[]);
    let mut request = v1::ReadRequest::default();
    request.content = STOCK.into();
    request.stock = true;
    let file = server.client().await.read(request.clone()).await.unwrap().into_inner();
    assert_eq!((file.containers.len(), &*file.containers[2].material), (4, "1.4301 12"));
    assert_eq!(
        fetch(&server.address("http"), "POST /v1/stock", &[], STOCK).json()["containers"],
        json!(file.containers)
    );
    request.options.push("unit=parsec".into());
    assert_eq!(server.client().await.read(request).await.unwrap_err().code(), tonic::Code::InvalidArgument);
}

#[test]
fn the_remnants_of_one_job_are_the_stock_of_the_next() {
    let folder = TempDir::new().unwrap();
    let files = [("list.csv", CUT_LIST), ("stock.csv", STOCK), ("next.csv", "OD,qty\n100,3\n")];
    files.iter().for_each(|(name, content)| fs::write(folder.path().join(name), content).unwrap());
    let solve = |flags: &str| {
        let words = format!("solve --objective min-cost --gap 5 --work-limit 100000 --time-limit 10m {flags}");
        run(folder.path(), &words.split(' ').collect::<Vec<_>>())
    };
    let (code, summary, _) = solve("--items list.csv --stock stock.csv --remnants left.json");
    assert_eq!(code, 0);
    for part in ["1.4301 12: 28 pieces in 1 container, cost 900", "pierces", "scrap", "offcut", "at a cost of"] {
        assert!(summary.contains(part), "{part} is not in {summary}");
    }

    let next = "--items next.csv --stock left.json --stock stock.csv --json";
    assert!(solve(next).2.contains("has no material (material, --material)"));
    fs::write(folder.path().join("next.csv"), "OD,qty,material,thickness\n100,3,1.4301,12\n").unwrap();
    let result = parsed(&solve(next).1);
    let layout = &result.packing.as_ref().unwrap().layouts[0];
    assert_eq!((result.objective, &*layout.material), (Some(0.0), "1.4301 12"));
    let left: v1::Problem = roundel::from_json(&fs::read(folder.path().join("left.json")).unwrap()).unwrap();
    let remnant = left.containers.iter().find(|remnant| remnant.id == layout.container).unwrap();
    assert!(remnant.keep_outs.len() >= 12, "{remnant:?}");
}

#[test]
fn a_flag_gives_the_material_of_items_without_one() {
    let folder = crate::command_line::folder_with(&flange_and_blind(["steel", ""]));
    let (_, result, _) = run(folder.path(), &["solve", "request.json", "--material", "brass", "--json"]);
    assert_eq!(parsed(&result).objective, Some(20.0));
}

proptest! {
    #![proptest_config(seeded(40))]

    /// A plan without materials is a relaxation, so its bound holds for the plan with them.
    #[test]
    fn materials_only_ever_cost_more(
        problem in problem(),
        second in container(),
        names in prop::collection::vec(prop::sample::select(&["", "a", "b"][..]), 4),
        is_order: bool,
    ) {
        let mut plain = with_second_container(&with(&problem, "/containers/0/fixed", json!([])), second, 2.0, 3);
        if is_order {
            plain = as_order(&plain, "OBJECTIVE_MIN_COST", 3);
        }
        let mut named = with(&plain, "/containers/1/material", json!(names[3]));
        named["items"].as_array_mut().unwrap().iter_mut().zip(&names).for_each(|(item, name)| item["material"] = json!(name));
        let [plain, named] = [plain, named].map(|problem| solve(&json!({"problem": problem}), 40_000));
        if let Some(objective) = named.objective {
            let sign = if is_order { -1.0 } else { 1.0 };
            prop_assert!(sign * (plain.bound.unwrap() - objective) >= -1e-9 * objective);
        }
    }
}
