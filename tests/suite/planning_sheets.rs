//! An order sheet's groups, priorities, shortfall costs and over-runs.

use roundel::v1;
use serde_json::{Value, json};

use crate::{
    sheet_readings::read,
    support::{process::Server, web::fetch},
};

const WEEK: &str = "Customer,Part,OD,Qty,Priority,Over-run\nAcme,lid,100,40,rush,5%\nBrandt,cap,100,10,low,3\n";

/// One `field` of each item of `problem`.
fn each(problem: &Value, field: &str) -> Value {
    problem["items"].as_array().into_iter().flatten().map(|item| item[field].clone()).collect()
}

/// Each case is a sheet, flags, an item field, that field of each item, and what standard error must hold.
fn assert_fields(cases: &[(&str, &str, &str, Value, &str)]) {
    for (sheet, flags, field, expected, said) in cases {
        let (problem, errors) = read(sheet, flags);
        assert!(each(&problem, field) == *expected && errors.contains(said), "{sheet:?} {flags}: {problem}\n{errors}");
    }
}

#[test]
fn a_sheet_gives_groups_shortfall_costs_and_over_runs() {
    let german =
        "Kunde;Teil;Ø;Menge;Priorität;Überlieferung (%)\nAcme;lid;100;40;eilig;7,4\nBrandt;cap;100;10;niedrig;30\n";
    for sheet in [WEEK, german] {
        let expected = json!([
            {"id": "lid", "diameter": 100.0, "minCount": 40, "maxCount": 42, "shortfallCost": 100.0, "group": "Acme"},
            {"id": "cap", "diameter": 100.0, "minCount": 10, "maxCount": 13, "shortfallCost": 10.0, "group": "Brandt"},
        ]);
        assert_eq!(read(sheet, "").0["items"], expected);
    }
}

#[test]
fn a_priority_outweighs_a_container_and_the_small_pieces_of_the_next() {
    let dear = "--objective min-cost --rectangle 900x900,cost=900 --layout-cost 150";
    let cost = "shortfallCost";
    assert_fields(&[
        (WEEK, dear, cost, json!([1e5, 1e4]), "a missing piece costs 10000 to 100000"),
        ("OD,qty,prio\n400,1,1\n100,1,P7\n", "", cost, json!([400.0, 10.0]), "lowest number"),
        ("OD,qty,prio\n9,1,\n9,1,5\n", "", cost, json!([10.0, 100.0]), "row 2: there is no priority"),
        ("OD,qty,prio\n9,1,\n9,1,low\n", "", cost, json!([100.0, 10.0]), "counts as normal"),
        ("OD,qty,prio\n1,1,1\n1000,1,2\n", "", cost, json!([1e7, 10.0]), "use fewer priorities"),
        ("OD,qty,prio,shortage cost\n9,1,1,€7\n9,1,2,\n", "", cost, json!([7.0, null]), "\"prio\" is left out"),
        ("OD,qty,shortage cost\n9,1,7\n9,1,\n", "--shortfall-cost 3", cost, json!([7.0, 3.0]), ""),
    ]);
}

#[test]
fn an_over_run_is_pieces_or_a_share() {
    assert_fields(&[
        ("OD,qty,overs\n9,100,0.07\n9,100,2 pcs\n", "", "maxCount", json!([107, 102]), "row 2: an over-run below 1"),
        ("OD,qty,overs %\n9,1000,0.5\n", "", "maxCount", json!([1005]), ""),
        ("OD,qty,overs\n9,100,\n9,100,0\n", "--over-run 10%", "maxCount", json!([110, 100]), ""),
        ("OD,qty,max,overs\n9,100,101,9\n", "", "maxCount", json!([101]), "the max is used"),
    ]);
}

#[test]
fn a_part_may_repeat_only_in_another_group() {
    let sheet = "customer,part,OD,qty\nAcme,lid,9,1\nBrandt,lid,9,2\n";
    assert_eq!(each(&read(sheet, "").0, "id"), json!(["lid (Acme)", "lid (Brandt)"]));
    assert!(read(format!("{sheet}Brandt,lid,9,3\n"), "").1.contains("row 4: \"lid\" is the id of row 3 too"));
}

#[test]
fn the_ids_of_a_shared_part_do_not_depend_on_the_order_of_the_rows() {
    let long = "x".repeat(128);
    let mut rows = [
        ("Acme,lid".to_owned(), "lid (Acme)".to_owned()),
        (",lid".into(), "lid".into()),
        ("Brandt,lid".into(), "lid (Brandt)".into()),
        ("Brandt,cap".into(), "cap".into()),
        (format!("Acme,{long}"), long.clone()),
        (format!("Brandt,{long}"), format!("{}-2", &long[..120])),
    ];
    for _ in 0..2 {
        let lines = Vec::from_iter(rows.iter().map(|(cells, _)| format!("{cells},9,1\n")));
        let (problem, errors) = read(format!("customer,part,OD,qty\n{}", lines.concat()), "");
        assert_eq!(each(&problem, "id"), json!(Vec::from_iter(rows.iter().map(|(_, id)| id))), "{errors}");
        rows.reverse();
    }
}

#[test]
fn a_numbered_id_gets_no_group() {
    let sheet = "customer,description,OD,qty\nAcme,lid,9,1\nBrandt,lid,9,2\n";
    assert_eq!(each(&read(sheet, "").0, "id"), json!(["lid", "lid-2"]));
}

#[test]
fn a_planning_column_changes_nothing_else_in_the_sheet() {
    let other = "--objective max-count --rectangle 900x900";
    assert_eq!(
        read(WEEK, other).0["items"][0],
        json!({"id": "lid", "diameter": 100.0, "maxCount": 40}),
        "under another objective"
    );
    assert_fields(&[
        (WEEK, other, "group", json!([null, null]), "\"Customer\" would be the group only under"),
        ("Order ID,OD,qty\nA7,9,1\n", "", "id", json!(["A7"]), "if it is the group, give --column group=1"),
        ("Order no,Customer,OD,qty\n7,Acme,9,1\n", "", "group", json!(["Acme"]), "for \"Order no\", give"),
        ("OD,qty,priority\n9,1,soon\n", "", "shortfallCost", json!([null]), "no row gets its priority"),
        ("OD,qty,overs\n9,1,2\n9,1,some\n", "", "maxCount", json!([null, null]), "no row gets its over-run"),
        ("OD,qty,priority\n9,1,1\n,,2\n", "", "minCount", json!([1]), "row 3: it is taken for a note"),
        ("OD;qty;overs\n1.200;1;2.5%\n1,5;1;\n", "", "diameter", json!([1200.0, 1.5]), ""),
    ]);
}

#[test]
fn a_chosen_planning_column_that_cannot_serve_is_refused() {
    let cases = [
        (WEEK, "--objective max-count --rectangle 900x900 --column group=1", "needs the objective min-cost"),
        (WEEK, "--column priority=5 --column shortfall-cost=6", "choose one"),
        ("OD,qty,when\n9,1,soon\n", "--column priority=when", "row 2, column \"when\": \"soon\" is neither"),
        ("OD,qty,more\n9,1,-2\n", "--column over-run=more", "is negative"),
    ];
    for (sheet, flags, cause) in cases {
        let (problem, errors) = read(sheet, flags);
        assert!(problem.is_null() && errors.contains(cause), "{flags}: {errors}");
    }
}

#[tokio::test]
async fn the_service_prices_priorities_for_the_cost_that_it_is_given() {
    let server = Server::start(&[]);
    let post = |query: &str| {
        fetch(&server.address("http"), &format!("POST /v1/order?objective=OBJECTIVE_MIN_COST{query}"), &[], WEEK).json()
    };
    let order = post("&containerCost=410");
    assert_eq!((each(&order, "shortfallCost"), &order["warnings"]), (json!([1e4, 1e3]), &json!([])));
    assert!(post("")["warnings"][0].as_str().unwrap().contains("give containerCost"));
    assert_eq!(post("&containerCost=NaN")["error"]["field"], "containerCost");

    let mut request = v1::ReadRequest::default();
    request.content = WEEK.into();
    request.options = vec!["objective=OBJECTIVE_MIN_COST".into(), "containerCost=410".into()];
    let file = server.client().await.read(request).await.unwrap().into_inner();
    assert_eq!(json!(file.items), order["items"]);
}
