//! A folder of requests.

use std::{fs, path::Path};

use roundel::v1::Stop;
use rustix::process::Signal;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{
    command_line::parsed,
    support::{
        discs, endless,
        process::{Server, command, eventually, run, signal, texts, worker_of},
        stop, with,
    },
};

fn folder_of(requests: impl IntoIterator<Item = Value>) -> TempDir {
    let folder = TempDir::new().unwrap();
    requests.into_iter().enumerate().for_each(|(number, request)| put(folder.path(), number, &request));
    folder
}

fn put(folder: &Path, number: usize, request: &Value) {
    fs::write(folder.join(format!("{number}.json")), request.to_string()).unwrap();
}

fn result(folder: &Path, number: usize) -> Option<roundel::v1::SolveResponse> {
    fs::read_to_string(folder.join(format!("results/{number}.json"))).ok().map(|text| parsed(&text))
}

fn laborious(seed: usize) -> Value {
    with(&with(&endless(), "/options/workLimit", json!(300_000)), "/options/seed", json!(seed))
}

#[test]
fn a_bad_request_stops_no_other_and_a_second_run_solves_only_what_has_changed() {
    let impossible = with(&discs(2.0, 2.0, 2.0), "/problem/items/0/minCount", json!(2));
    let folder = folder_of([discs(2.0, 2.0, -1.0), discs(4.0, 2.0, 2.0), discs(6.0, 2.0, 2.0), impossible]);
    let folder = folder.path();
    let solve = ["solve", ".", "--svg", "plan.svg"];
    let (code, lines, errors) = run(folder, &solve);
    assert_eq!(code, 2);
    assert!(lines.contains("1.json: Optimal; 2 discs") && errors.contains("0.json: error: problem.items[0].diameter"));
    assert!(lines.contains("4 requests: 3 solved, 1 of those without a packing, 1 failed."), "{lines}");
    assert!(folder.join("results/0.error.txt").exists() && folder.join("results/2/plan.svg").exists());
    let untouched = result(folder, 1);

    put(folder, 0, &discs(2.0, 2.0, 2.0));
    put(folder, 2, &discs(8.0, 2.0, 2.0));
    let (code, lines, _) = run(folder, &solve);
    assert!(code == 1 && lines.contains("2 solved, 2 finished earlier"), "{lines}");
    assert_eq!((result(folder, 1), result(folder, 2).unwrap().objective), (untouched, Some(4.0)));
    assert!(!folder.join("results/0.error.txt").exists());

    put(folder, 1, &json!("damaged"));
    assert_eq!((run(folder, &solve).0, result(folder, 1)), (2, None));
}

#[test]
fn what_would_lose_a_file_is_refused() {
    let folder = folder_of([discs(2.0, 2.0, 2.0)]);
    fs::create_dir(folder.path().join("mine")).unwrap();
    put(&folder.path().join("mine"), 0, &json!("mine"));
    for (flags, cause) in [
        (["--results", "."], "holds the requests"),
        (["--results", "mine"], "is in the way"),
        (["--svg", "../plan.svg"], "bare name"),
        (["--start", "0.json"], "for one request"),
    ] {
        let (code, _, errors) = run(folder.path(), &[&["solve", "."], &flags[..]].concat());
        assert!(code == 2 && errors.contains(cause), "{errors}");
    }
    assert_eq!(fs::read_to_string(folder.path().join("mine/0.json")).unwrap(), r#""mine""#);
}

#[test]
fn a_signal_keeps_what_has_ended_and_leaves_the_rest() {
    let folder = folder_of([discs(2.0, 2.0, 2.0), endless(), endless()]);
    let process = command(folder.path(), &["solve", ".", "--jobs", "1"]).spawn().unwrap();
    eventually("the first result", || result(folder.path(), 0));
    signal(process.id(), Signal::INT);
    let (code, lines, _) = texts(process.wait_with_output().unwrap());
    assert!(code == 3 && lines.contains("1 solved, 2 left for the next run"), "{lines}");
    assert_eq!(result(folder.path(), 1), None);
}

#[test]
fn three_replicas_share_a_folder_and_one_is_killed_on_the_way() {
    let mut servers = [(); 3].map(|()| Server::start(&["--max-solves", "1"]));
    let folder = folder_of((0..9).map(laborious));
    let urls = servers.each_ref().map(Server::url).join(",");
    let process = command(folder.path(), &["solve", ".", "--server", &urls]).spawn().unwrap();
    servers[0].await_metric("roundel_solves_running 1");
    servers[0].process.kill().unwrap();
    let (code, lines, errors) = texts(process.wait_with_output().unwrap());
    assert_eq!(code, 0, "{lines}{errors}");
    assert!((0..9).all(|number| stop(&result(folder.path(), number).unwrap()) == Stop::Work));
    servers[1..].iter().for_each(|server| drop(server.logged("stop", "STOP_WORK")));
}

#[test]
fn a_batch_fills_every_slot_of_unequal_replicas() {
    let servers = ["3", "1"].map(|slots| Server::start(&["--max-solves", slots]));
    let folder = folder_of((0..6).map(|_| endless()));
    let urls = servers.each_ref().map(Server::url).join(",");
    let process = command(folder.path(), &["solve", ".", "--server", &urls]).spawn().unwrap();
    servers[0].await_metric("roundel_solves_running 3");
    servers[1].await_metric("roundel_solves_running 1");
    assert!(servers.iter().all(|server| server.has_metric("roundel_refused_total{reason=\"full\"} 0")));
    signal(process.id(), Signal::INT);
    assert_eq!(texts(process.wait_with_output().unwrap()).0, 3);
}

#[test]
fn a_request_whose_worker_is_killed_goes_on() {
    let server = Server::start(&[]);
    let folder = folder_of([with(&endless(), "/options/workLimit", json!(3_000_000))]);
    let process = command(folder.path(), &["solve", ".", "--server", &server.url()]).spawn().unwrap();
    server.await_metric("roundel_first_packing_seconds_count 1");
    signal(worker_of(server.process.id()), Signal::KILL);
    assert_eq!(texts(process.wait_with_output().unwrap()).0, 0);
    assert_eq!(stop(&result(folder.path(), 0).unwrap()), Stop::Work);
    server.logged("stop", "STOP_FAILURE");
}

#[test]
fn a_full_replica_is_waited_for() {
    let server = Server::start(&["--max-solves", "1", "--queue-time", "1ms"]);
    let folder = folder_of((0..4).map(laborious));
    assert_eq!(run(folder.path(), &["solve", ".", "--server", &server.url(), "--jobs", "4"]).0, 0);
    server.logged("reason", "full");
}

#[test]
fn a_refused_token_ends_the_run() {
    let folder = folder_of((0..5).map(laborious));
    fs::write(folder.path().join("tokens"), "open-sesame\n").unwrap();
    let server = Server::start(&["--token-file", folder.path().join("tokens").to_str().unwrap()]);
    let (code, lines, errors) = run(folder.path(), &["solve", ".", "--server", &server.url()]);
    assert!(code == 3 && lines.contains("1 failed, 4 left") && errors.contains("token"), "{lines}{errors}");
}
