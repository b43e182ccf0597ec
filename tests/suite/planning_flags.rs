//! The command line's planning flags, and what the summary and the files say of a plan's costs.

use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{
    command_line::{folder_with, parsed},
    support::{
        process::{Server, run},
        rectangle, with,
    },
};

/// An order of pans, of which four fit on a sheet. It names no objective.
fn pans(count: u32) -> Value {
    json!({"problem": {
        "containers": [{"id": "sheet", "shape": rectangle(810.0, 810.0), "cost": 10}],
        "items": [{"id": "pan", "diameter": 400, "minCount": count}],
    }})
}

/// Runs `line`, with a work limit if it is a solve.
fn roundel(folder: &TempDir, line: &str) -> (i32, String, String) {
    let limit = if line.starts_with("solve") { "--work-limit 200000 --time-limit 10m --threads 1" } else { "" };
    run(folder.path(), &format!("{line} {limit}").split_whitespace().collect::<Vec<_>>())
}

fn write(folder: &TempDir, name: &str, content: &(impl ToString + ?Sized)) {
    fs::write(folder.path().join(name), content.to_string()).unwrap();
}

fn text(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

/// A folder with an order of 12 pans as request.json, and the plan for 8 as old.json.
fn changed_order() -> TempDir {
    let folder = folder_with(&pans(8));
    let (code, plan, errors) = roundel(&folder, "solve request.json --layout-cost 5 --json");
    assert_eq!((code, parsed(&plan).objective), (0, Some(25.0)), "{errors}");
    write(&folder, "old.json", &plan);
    write(&folder, "request.json", &pans(12));
    folder
}

#[test]
fn a_previous_plan_is_kept_here_and_on_a_server() {
    let folder = changed_order();
    write(&folder, "packing.json", &serde_json::from_str::<Value>(&text(&folder, "old.json")).unwrap()["packing"]);
    let server = Server::start(&[]);
    for source in ["old.json".into(), "packing.json".into(), format!("old.json --server {}", server.url())] {
        let (_, summary, errors) = roundel(&folder, &format!("solve request.json --layout-cost 5 --previous {source}"));
        let expected = "cost of containers 30, set-ups 0, split groups 0, missing pieces 0\nlayouts kept: 1\n\
                        new layouts: none\nprevious layouts dropped: none\n  1. 3 × sheet";
        assert!(summary.contains(expected) && summary.contains("kept from layout 1"), "{summary}{errors}");
    }
}

#[test]
fn check_and_render_price_a_plan_as_its_solve_did() {
    let folder = changed_order();
    write(&folder, "request.json", &pans(8));
    let (_, verdict, _) = roundel(&folder, "check request.json old.json --layout-cost 5");
    assert!(verdict.starts_with("valid, objective 25\ncost of containers 20, set-ups 5,"), "{verdict}");
    assert_eq!(roundel(&folder, "render request.json old.json --previous old.json --report plan.html").0, 0);
    assert!(text(&folder, "plan.html").contains("<dt>Set-up</dt><dd>kept from layout 1</dd>"));
}

#[test]
fn a_misused_planning_flag_is_refused_with_the_way_out() {
    let folder = changed_order();
    let cases = [
        ("--objective min-cost --start old.json", "give the plan as --previous"),
        ("--objective max-count --over-run 5%", "--over-run needs the objective min-cost"),
        ("--objective min-length --previous old.json", "--previous needs the objective min-cost"),
        ("--previous old.json --csv old.json", "named twice"),
        ("--previous request.json", "request.json: "),
        ("--split-cost=-1", "0 or more"),
        ("--over-run 1.5", "whole number"),
    ];
    for (flags, cause) in cases {
        let (code, _, errors) = roundel(&folder, &format!("solve request.json {flags}"));
        assert!(code == 2 && errors.contains(cause), "{flags}: {errors}");
    }
}

#[test]
fn each_request_of_a_folder_follows_its_own_previous_plan() {
    let folder = folder_with(&pans(8));
    assert_eq!(roundel(&folder, "solve . --layout-cost 5").0, 0);
    write(&folder, "request.json", &pans(12));
    write(&folder, "added.json", &pans(4));
    assert!(roundel(&folder, "solve . --previous results").2.contains("give another --results"));
    let (code, _, errors) = roundel(&folder, "solve . --layout-cost 5 --previous results --results next");
    assert!(code == 0 && errors.contains("added.json does not exist"), "{errors}");
    let objectives = ["next/request.json", "next/added.json"].map(|name| parsed(&text(&folder, name)).objective);
    assert_eq!(objectives, [Some(30.0), Some(15.0)]);
}

#[test]
fn the_files_show_whose_pieces_are_where_and_keep_a_group_as_text() {
    let folder = folder_with(&with(&pans(8), "/problem/items/0/group", json!("=<b>")));
    let (_, summary, _) = roundel(&folder, "solve request.json --split-cost 2 --csv plan.csv --report plan.html");
    assert!(summary.contains("split: =<b> in 2 containers") && summary.contains("      for =<b>\n"), "{summary}");
    let csv = text(&folder, "plan.csv");
    assert!(csv.contains(",unit,group\n") && csv.lines().skip(1).all(|row| row.ends_with(",'=<b>")), "{csv}");
    let report = text(&folder, "plan.html");
    let row = "<tr><td>=&lt;b&gt;</td><td>pan</td><td>8</td><td>8</td><td>–</td><td>–</td><td>1 (8)</td></tr>";
    assert!(report.contains(row) && !report.contains("=<b>"), "{report}");
}

#[test]
fn a_plan_without_layouts_is_written_in_every_format() {
    let sheets = "--dxf plan.dxf --dxf-each each --labels --remnants left.json";
    for (mode, files) in
        [("flat", sheets), ("lying", "--dxf plan.dxf"), ("standing", ""), ("spheres", "--vtk plan.vtk")]
    {
        let mut request = with(&pans(8), "/problem/containers/0/count", json!(0));
        if mode != "flat" {
            request = with(&request, "/problem/containers/0/length", json!(500));
        }
        let folder = folder_with(&request);
        let flags =
            format!("--mode {mode} --shortfall-cost 7 --svg plan.svg --csv plan.csv --report plan.html {files}");
        let (code, summary, errors) = roundel(&folder, &format!("solve request.json {flags}"));
        assert!(code == 0 && summary.contains("8 pieces missing: 8 × pan"), "{mode}: {summary}{errors}");
        assert_eq!(text(&folder, "plan.csv").lines().count(), 1);
        assert!(text(&folder, "plan.svg").contains("The plan has no layouts."));
        assert!(text(&folder, "plan.html").contains("<td>8</td><td>0</td><td><b>8</b></td><td>56</td>"));
    }
}
