//! The `roundel` command.

use std::fs;

use roundel::v1::{self, Stop};
use rustix::process::Signal;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{
    discs, endless,
    process::{Server, command, eventually, is_running, run, signal, texts, worker_of},
    stop, with,
};

pub fn folder_with(request: &Value) -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("request.json"), request.to_string()).unwrap();
    folder
}

pub fn parsed(output: &str) -> v1::SolveResponse {
    roundel::from_json(output.as_bytes()).unwrap()
}

#[test]
fn a_result_passes_check_and_a_tampered_one_does_not() {
    let folder = folder_with(&discs(6.0, 4.0, 2.0));
    let (code, result, errors) = run(folder.path(), &["solve", "request.json", "--json", "--work-limit", "100000"]);
    assert_eq!((code, parsed(&result).objective, &*errors), (0, Some(6.0), ""));
    fs::write(folder.path().join("result.json"), &result).unwrap();
    assert_eq!(
        run(folder.path(), &["check", "request.json", "result.json"]),
        (0, "valid, objective 6\n".into(), String::new())
    );

    let tampered = with(&serde_json::from_str(&result).unwrap(), "/packing/layouts/0/placements/0/x", json!(-3));
    fs::write(folder.path().join("result.json"), tampered.to_string()).unwrap();
    let (code, verdict, _) = run(folder.path(), &["check", "request.json", "result.json"]);
    assert!(code == 1 && verdict.contains("placements[0]"), "{verdict}");
}

#[test]
fn the_exit_status_tells_the_kind_of_ending() {
    let exit = |request: &Value, flags: &[&str]| {
        run(folder_with(request).path(), &[&["solve", "request.json"], flags].concat())
    };
    let plain = discs(4.0, 2.0, 2.0);
    assert_eq!(exit(&with(&plain, "/problem/items/0/minCount", json!(9)), &[]).0, 1);
    assert_eq!(exit(&plain, &["--backend", "quantum"]).0, 2);
    let (code, _, errors) = exit(&with(&plain, "/problem/gapp", json!(1)), &[]);
    assert!(code == 2 && errors.contains("unknown field `gapp`"), "{errors}");
}

#[test]
fn a_bad_output_path_is_reported_before_the_solve() {
    let folder = folder_with(&endless());
    for (path, cause) in
        [("missing/plan.svg", "cannot be written"), (".", "cannot be written"), ("request.json", "named twice")]
    {
        let (code, _, errors) = run(folder.path(), &["solve", "request.json", "--svg", path]);
        assert!(code == 2 && errors.contains(cause), "{errors}");
    }
}

#[test]
fn an_id_stays_text_in_the_drawing_and_on_the_terminal() {
    let folder = folder_with(&with(&discs(4.0, 2.0, 2.0), "/problem/items/0/id", json!("<b>&\u{1b}[2J")));
    let (_, summary, _) = run(folder.path(), &["solve", "request.json", "--svg", "plan.svg"]);
    let drawing = fs::read_to_string(folder.path().join("plan.svg")).unwrap();
    assert!(summary.contains("<b>&\\u{1b}[2J: 2 placed"), "{summary}");
    assert!(
        drawing.contains("&lt;b&gt;&amp;\\u{1b}[2J: 2 × Ø 2") && drawing.matches("<circle").count() == 2,
        "{drawing}"
    );
}

#[test]
fn ctrl_c_keeps_the_best_packing_and_leaves_no_worker() {
    let folder = folder_with(&endless());
    let solve = command(folder.path(), &["solve", "request.json", "--json", "--backend", "exact", "--unaided"])
        .spawn()
        .unwrap();
    let worker = worker_of(solve.id());
    signal(solve.id(), Signal::INT);
    let (code, result, _) = texts(solve.wait_with_output().unwrap());
    assert_eq!((code, stop(&parsed(&result)), is_running(worker)), (0, Stop::Cancelled, false));
}

#[test]
fn the_worker_dies_with_its_parent() {
    let folder = folder_with(&endless());
    let mut solve =
        command(folder.path(), &["solve", "request.json", "--backend", "exact", "--unaided"]).spawn().unwrap();
    let worker = worker_of(solve.id());
    solve.kill().unwrap();
    solve.wait().unwrap();
    eventually("the worker's end", || (!is_running(worker)).then_some(()));
}

#[test]
fn a_server_gives_the_same_packing_as_the_process() {
    let server = Server::start(&[]);
    let folder = folder_with(&endless());
    let local = ["solve", "request.json", "--json", "--work-limit", "30000", "--seed", "3"];
    let remote = run(folder.path(), &[&local[..], &["--server", &server.url()]].concat());
    assert_eq!(parsed(&remote.1).packing, parsed(&run(folder.path(), &local).1).packing);
}

#[test]
fn every_example_is_solved() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    let names = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let examples: Vec<String> = names.filter(|name| name.ends_with(".json")).collect();
    assert!(examples.len() >= 3);
    for example in examples {
        let (code, _, errors) = run(&folder, &["solve", &example, "--work-limit", "300000", "--time-limit", "10m"]);
        assert_eq!((code, &*errors), (0, ""), "{example}");
    }
}

#[test]
fn a_summary_leads_with_the_pieces_and_has_units() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("order.csv"), "OD (mm),weight (kg)\n400,3\n").unwrap();
    let (_, summary, _) = run(folder.path(), &["solve", "--items", "order.csv", "--rectangle", "810x810"]);
    let lines: Vec<&str> = summary.lines().collect();
    assert_eq!(lines[1], "4 discs, total area 502655 mm², bound 502655 mm² (gap 0.0%)");
    assert_eq!(lines[2], "limited by how the items fit together");
    assert_eq!(lines[3], "  1 × 810x810 (810 × 810 mm): 4 items, 76.6% used, weight 12 kg");
}

#[test]
fn a_long_coil_is_drawn_in_parts() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("order.csv"), "OD,qty\n100,200\n").unwrap();
    let job = "solve --items order.csv --rectangle x100 --objective min-length --svg plan.svg --work-limit 10000";
    run(folder.path(), &job.split(' ').collect::<Vec<_>>());
    let drawing = fs::read_to_string(folder.path().join("plan.svg")).unwrap();
    assert!(drawing.contains("20000 × 100, shown in 11 parts") && drawing.contains(r#"r="25.575""#), "{drawing}");
}

#[test]
fn bash_completes_commands_and_the_values_of_flags() {
    let completed = |words: &str, place: usize| {
        let script = format!(
            r#"eval "$("$0" completions bash)"; COMP_WORDS=(roundel {words}); COMP_CWORD={place}
            _roundel roundel "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"; echo "${{COMPREPLY[@]}}""#
        );
        texts(std::process::Command::new("bash").args(["-c", &script, crate::support::BINARY]).output().unwrap()).1
    };
    assert_eq!(completed("c", 1), "check completions\n");
    assert_eq!(completed("solve --objective max", 3), "max-value max-count\n");
}
