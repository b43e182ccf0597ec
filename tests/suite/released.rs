//! What released versions saved and offered, in `tests/released`, still works: files, flags, routes and Rust items.

#[path = "../released/451bb16/program.rs"]
mod program_451bb16;

use std::{
    fs,
    path::{Path, PathBuf},
};

use roundel::{Solver, from_json, v1};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{
    BINARY,
    brute_force::judge,
    is_same_sum, message,
    process::{Server, run},
    solve,
    web::{JSON, fetch},
    with,
};

const WORK: u64 = 20_000;

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn releases() -> impl Iterator<Item = PathBuf> {
    entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released"))
}

fn json_in(path: &Path) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

/// Each entry of the list `name` in the releases that have one, with the release's folder.
fn listed(name: &str) -> Vec<(PathBuf, Value)> {
    let mut all = Vec::new();
    for folder in releases().filter(|folder| folder.join(name).exists()) {
        all.extend(json_in(&folder.join(name)).as_array().unwrap().iter().map(|entry| (folder.clone(), entry.clone())));
    }
    assert!(!all.is_empty(), "no release has {name}");
    all
}

fn text<'a>(entry: &'a Value, field: &str) -> &'a str {
    entry[field].as_str().unwrap()
}

/// The message in `path`, which must come out again as it went in.
fn reopened<T: Serialize + DeserializeOwned>(path: &Path) -> T {
    let opened: T = from_json(&fs::read(path).unwrap()).unwrap();
    assert_eq!(json!(opened), json_in(path), "{}", path.display());
    opened
}

/// Whether `now` has every field of `saved`, with the same value. It may have more fields.
fn keeps(now: &Value, saved: &Value) -> bool {
    match (now, saved) {
        (_, Value::Object(fields)) => fields.iter().all(|(name, saved)| keeps(&now[name], saved)),
        (Value::Array(now), Value::Array(saved)) => {
            now.len() == saved.len() && now.iter().zip(saved).all(|(now, saved)| keeps(now, saved))
        }
        _ => now == saved,
    }
}

#[test]
fn saved_results_are_checked_drawn_and_continued() {
    let names: Vec<String> = releases()
        .flat_map(|folder| entries(&folder))
        .filter_map(|path| Some(path.to_str()?.strip_suffix(".request.json")?.to_owned()))
        .collect();
    assert!(names.len() >= 28);
    for name in names {
        let request: v1::SolveRequest = reopened(format!("{name}.request.json").as_ref());
        let saved: v1::SolveResponse = reopened(format!("{name}.result.json").as_ref());
        if let Some(packing) = &saved.packing {
            let problem = request.problem.as_ref().unwrap();
            let verdict = Solver::new()
                .check(&message(&json!({"problem": problem, "options": request.options, "packing": packing})));
            let objective = verdict.unwrap().objective.unwrap_or_else(|| panic!("{name} is no longer valid"));
            assert!((objective - saved.objective()).abs() <= 1e-14 * objective, "{name}");
            assert!(is_same_sum(judge(problem, saved.grid.as_ref(), packing).unwrap(), objective), "{name}");
            assert_is_drawn(problem, packing);
        }
        let continued = solve(&with(&json!(request), "/start", json!(saved.packing)), WORK);
        assert_eq!(continued.packing.is_some(), saved.packing.is_some(), "{name}");
        let sign = if request.problem.unwrap().objective().as_str_name().contains("_MIN_") { -1.0 } else { 1.0 };
        assert!(sign * (continued.objective() - saved.objective()) >= -1e-14 * saved.objective(), "{name}");
    }
}

/// Writes the packing in every format that its mode has.
fn assert_is_drawn(problem: &v1::Problem, packing: &v1::Packing) {
    let mut formats = vec![("SVG", "<svg"), ("CSV", "layout,container,repeat,placement,item,x,y"), ("HTML", "<svg")];
    match problem.mode() {
        v1::Mode::Spheres => formats.push(("VTK", "POINTS")),
        v1::Mode::Lying | v1::Mode::Standing => formats.push(("DXF", "CIRCLE")),
        _ => formats.extend([("DXF", "CIRCLE"), ("REMNANTS", "{")]),
    }
    for (format, mark) in formats {
        let plan = json!({"problem": problem, "packing": packing, "format": format!("FORMAT_{format}")});
        let file = Solver::new().render(&message(&plan)).unwrap();
        assert!(String::from_utf8(file.content).unwrap().contains(mark), "{plan}");
    }
}

#[test]
fn saved_commands_describe_the_same_requests_and_end_alike() {
    let scratch = TempDir::new().unwrap();
    let written = scratch.path().join("request.json");
    for (folder, command) in listed("commands.json") {
        let added = ["--json", "--save-request", written.to_str().unwrap()];
        let (status, _, errors) =
            run(&folder, &text(&command, "arguments").split(' ').chain(added).collect::<Vec<_>>());
        assert_eq!(command["status"], status, "{command}: {errors}");
        let [request, result] = ["request", "result"].map(|kind| format!("{}.{kind}.json", text(&command, "name")));
        assert!(keeps(&json_in(&written), &json_in(&folder.join(&request))), "{command}: {}", json_in(&written));
        if status == 0 {
            assert_eq!(run(&folder, &["check", &request, &result]).0, 0, "{command}");
        }
    }
}

#[test]
fn the_help_still_lists_every_command_flag_choice_and_variable() {
    for (folder, entry) in listed("flags.json") {
        let (_, help, _) = run(&folder, &text(&entry, "command").split_whitespace().chain(["-h"]).collect::<Vec<_>>());
        let words: Vec<&str> = help.split(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter)).collect();
        let lost: Vec<&str> = text(&entry, "words").split(' ').filter(|word| !words.contains(word)).collect();
        assert_eq!(lost, [""; 0], "roundel {}", text(&entry, "command"));
    }
}

#[test]
fn http_routes_answer_as_they_did() {
    let server = Server::start(&[]);
    for (folder, call) in listed("routes.json") {
        let (headers, body) = match (call.get("json"), call["file"].as_str()) {
            (Some(json), _) => (&[JSON][..], json.to_string()),
            (None, file) => {
                (&[][..], file.map(|file| fs::read_to_string(folder.join(file)).unwrap()).unwrap_or_default())
            }
        };
        let answer = fetch(&server.address(text(&call, "port")), text(&call, "line"), headers, &body);
        let content_type = format!("content-type: {}", call["mediaType"].as_str().unwrap_or_default());
        let has_media_type = answer.head.to_lowercase().contains(&content_type);
        assert!(call["status"] == answer.status && has_media_type, "{call}: {}", answer.head);
        if let Some(saved) = call.get("answer") {
            let last = serde_json::from_str(answer.body.lines().last().unwrap()).unwrap();
            assert!(keeps(&last, saved), "{call}: {last}");
        }
    }
}

#[tokio::test]
async fn the_read_rpc_finds_the_same_items_and_stock() {
    let server = Server::start(&[]);
    let mut client = server.client().await;
    for (folder, call) in listed("reads.json") {
        let mut request: v1::ReadRequest = message(&call["request"]);
        request.content = fs::read(folder.join(text(&call, "file"))).unwrap();
        let answer = json!(client.read(request).await.unwrap().into_inner());
        assert!(keeps(&answer, &call["answer"]), "{call}: {answer}");
    }
}

#[test]
fn a_program_written_against_451bb16_runs_unchanged() {
    program_451bb16::run(Path::new(BINARY)).unwrap();
}
