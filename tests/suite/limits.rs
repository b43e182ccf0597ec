//! Small requests that ask for much: each is answered or refused, and the server outlives it.

use std::{fmt::Write, io::Read};

use roundel::{Limits, Solver, v1};
use rustix::process::Signal;
use serde_json::{Value, json};

use crate::{
    grpc::{open, read_all},
    support::{
        discs, endless, message,
        process::{Server, eventually, is_running, signal, worker_of},
        rectangle, solve, status, stop,
        web::{JSON, fetch, send},
        with,
    },
};

fn solver_with_output(bytes: usize) -> Solver {
    let mut limits = Limits::default();
    limits.output_size = bytes;
    Solver::new().with_limits(limits)
}

fn drawing(entities: &str, blocks: &str) -> String {
    format!("0\nSECTION\n2\nBLOCKS\n{blocks}0\nENDSEC\n0\nSECTION\n2\nENTITIES\n{entities}0\nENDSEC\n0\nEOF\n")
}

fn read(drawing: String) -> Result<v1::ReadResponse, roundel::InputError> {
    let mut request = v1::ReadRequest::default();
    request.content = drawing.into_bytes();
    Solver::new().read(&request)
}

/// A check that takes seconds: each tiny disc is counted against each of the 1,000 rings around it.
fn laborious_check() -> Value {
    let ring = |number: usize| json!({"id": number.to_string(), "diameter": 2_002 + 2 * number, "innerDiameter": 2_001 + 2 * number});
    let items: Vec<Value> = (0..1_000).map(ring).chain([json!({"id": "disc", "diameter": 1})]).collect();
    let rings = (0..1_000).map(|number| json!({"item": number.to_string()}));
    let discs = (0..100_000).map(|number| json!({"item": "disc", "x": number % 300, "y": number / 300}));
    json!({
        "problem": {"maxNestingDepth": 1_000, "items": items, "containers": [{"id": "c", "shape": {"circle": {"diameter": 5_000}}}]},
        "packing": {"layouts": [{"container": "c", "placements": rings.chain(discs).collect::<Vec<_>>()}]},
    })
}

#[test]
fn every_format_is_refused_just_past_the_limit_on_output() {
    let sheet = with(&discs(9.0, 9.0, 2.0), "/problem/items/0/maxCount", json!(3));
    let balls = with(&with(&sheet, "/problem/mode", json!("MODE_SPHERES")), "/problem/containers/0/length", json!(2));
    for (request, format) in
        ["SVG", "DXF", "CSV", "HTML", "REMNANTS"].map(|format| (&sheet, format)).into_iter().chain([(&balls, "VTK")])
    {
        let packing = solve(request, 1_000).packing;
        let plan =
            message(&json!({"problem": request["problem"], "packing": packing, "format": format!("FORMAT_{format}")}));
        let file = Solver::new().render(&plan).unwrap();
        assert_eq!(solver_with_output(file.content.len()).render(&plan).unwrap(), file);
        let refusal = solver_with_output(file.content.len() - 1).render(&plan).unwrap_err();
        assert!(refusal.field() == "packing" && refusal.cause().contains("bytes of output"), "{format}: {refusal}");
    }
}

#[test]
fn a_packing_past_the_limit_on_output_is_not_sent() {
    let request = with(&discs(40.0, 40.0, 2.0), "/options/workLimit", json!(1_000));
    let whole = Solver::new().solve(&message(&request)).unwrap();
    let size = json!(whole.packing).to_string().len();
    let last = solver_with_output(size / 2).solve(&message(&request)).unwrap();
    assert_eq!((stop(&last), &last.packing, last.objective), (v1::Stop::Failure, &None, None));
    assert!(last.outcome.unwrap().detail.contains("bytes of output"));
    assert_eq!(solver_with_output(3 * size).solve(&message(&request)).unwrap().packing, whole.packing);
}

#[test]
fn a_long_block_name_is_cut_to_an_id() {
    let name = "B".repeat(120_000);
    let mut circles = String::new();
    for part in 0..2_000 {
        write!(circles, "0\nCIRCLE\n10\n{}\n20\n0\n40\n{}\n", 99 * part, 10.0 + f64::from(part) / 100.0).unwrap();
    }
    let file = read(drawing(&format!("0\nINSERT\n2\n{name}\n"), &format!("0\nBLOCK\n2\n{name}\n{circles}0\nENDBLK\n")))
        .unwrap();
    assert_eq!(file.items.len(), 2_000);
    assert!(file.items.iter().all(|item| item.id.len() <= 128 && item.id.starts_with("BBB")));
}

#[test]
fn a_million_inserts_on_a_layer_with_a_long_name_are_read_through() {
    let block = format!("0\nBLOCK\n2\nB\n0\nLINE\n8\n{}\n6\nDASHED\n0\nENDBLK\n", "ä".repeat(20_000));
    let refusal = read(drawing("0\nINSERT\n2\nB\n70\n1000\n71\n1000\n", &block)).unwrap_err();
    assert_eq!(refusal.cause(), "has no circle or other closed curve, beside dashed lines and centre lines");
}

#[test]
fn a_drawing_may_have_exactly_the_documented_number_of_arcs() {
    let quarter = |from: u32| format!("0\nARC\n40\n10\n50\n{from}\n51\n{}\n", from + 90);
    let block = format!("0\nBLOCK\n2\nB\n{}0\nENDBLK\n", [0, 90, 180, 270].map(quarter).concat());
    let array = "0\nINSERT\n2\nB\n70\n250\n71\n200\n44\n30\n45\n30\n";
    assert_eq!(read(drawing(array, &block)).unwrap().items[0].diameter, 20.0);
    let refusal = read(drawing(&format!("{array}{}", quarter(0)), &block)).unwrap_err();
    assert!(refusal.cause().contains("limit of 200000 lines and arcs"), "{refusal}");
}

#[test]
fn an_error_quotes_only_the_start_of_a_long_text() {
    let mut request = v1::ReadRequest::default();
    request.options = vec![format!("{}=1", "x".repeat(100_000))];
    assert!(Solver::new().read(&request).unwrap_err().to_string().len() < 2_000);
}

#[test]
fn rods_through_a_tall_stack_of_washers_lie_in_the_lowest() {
    let washers = (0..20_000).map(|tier| json!({"item": "washer", "x": 100, "y": 100, "z": tier}));
    let rods = (0..10_000).map(|rod| json!({"item": "rod", "x": 50 + rod % 100, "y": 50 + rod / 100}));
    let request = json!({
        "problem": {
            "mode": "MODE_STANDING",
            "items": [{"id": "washer", "diameter": 200, "innerDiameter": 190, "length": 1}, {"id": "rod", "diameter": 1, "length": 20_000}],
            "containers": [{"id": "c", "shape": rectangle(200.0, 200.0), "length": 20_000}],
        },
        "packing": {"layouts": [{"container": "c", "placements": washers.chain(rods).collect::<Vec<_>>()}]},
        "format": "FORMAT_CSV",
    });
    let table = String::from_utf8(Solver::new().render(&message(&request)).unwrap().content).unwrap();
    let hosts: Vec<&str> =
        table.lines().filter(|row| row.contains(",rod,")).map(|row| row.split(',').nth(9).unwrap()).collect();
    assert_eq!(hosts, vec!["1"; 10_000]);
}

#[test]
fn a_short_call_is_killed_when_its_caller_leaves() {
    let server = Server::start(&["--max-short-call-time", "10m"]);
    let connection = send(&server.address("http"), "POST /v1/check", &[JSON], &laborious_check().to_string());
    let worker = worker_of(server.process.id());
    // A stopped worker cannot end by itself, so only the server can end it.
    signal(worker, Signal::STOP);
    server.await_metric("roundel_short_calls_running 1");
    drop(connection);
    eventually("the worker's end", || (!is_running(worker)).then_some(()));
    server.await_metric("roundel_short_calls_running 0");
}

#[test]
fn a_call_past_its_time_or_its_memory_is_refused_by_that_limit() {
    for (flags, cause) in
        [(["--max-short-call-time", "1ms"], "limit of 1ms"), (["--call-memory", "16MiB"], "limit of 16.0 MiB")]
    {
        let server = Server::start(&flags);
        let refusal = server.post("/v1/check", &laborious_check());
        assert!(refusal.status == 400 && refusal.body.contains(cause), "{}", refusal.body);
        assert!(server.has_metric("roundel_refused_total{reason=\"past_limit\"} 1"));
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_search_that_hangs_or_dies_still_ends_with_its_best_packing() {
    for (mishap, expected) in [(Signal::STOP, v1::Stop::Shutdown), (Signal::KILL, v1::Stop::Failure)] {
        let server = Server::start(&["--drain-time", "0s"]);
        let mut stream = open(&server, &endless()).await;
        stream.message().await.unwrap();
        signal(worker_of(server.process.id()), mishap);
        if mishap == Signal::STOP {
            signal(server.process.id(), Signal::TERM);
        }
        let last = read_all(stream).await.pop().unwrap();
        assert_eq!((status(&last), stop(&last)), (v1::Status::Feasible, expected));
        let verdict = Solver::new().check(&message(&json!({"problem": endless()["problem"], "packing": last.packing})));
        assert_eq!(verdict.unwrap().objective, last.objective);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_search_that_hangs_is_killed_after_its_time_limit() {
    let server = Server::start(&[]);
    let stream = open(&server, &with(&endless(), "/options/timeLimit", json!("3s"))).await;
    signal(worker_of(server.process.id()), Signal::STOP);
    assert_eq!(stop(&read_all(stream).await.pop().unwrap()), v1::Stop::Time);
    assert!(server.has_metric("roundel_killed_workers_total 1") && server.has_metric("roundel_solves_running 0"));
}

#[tokio::test(flavor = "multi_thread")]
async fn workers_ignore_a_supervisors_signal_and_die_with_the_server() {
    let mut server = Server::start(&["--heartbeat", "10ms"]);
    let mut stream = open(&server, &endless()).await;
    let worker = worker_of(server.process.id());
    signal(worker, Signal::TERM);
    for _ in 0..10 {
        assert_eq!(stream.message().await.unwrap().unwrap().outcome, None);
    }
    server.process.kill().unwrap();
    eventually("the worker's end", || (!is_running(worker)).then_some(()));
}

/// A solve whose 20 MB do not fit in a socket's buffers.
fn large_result() -> String {
    let request = with(&discs(350.0, 350.0, 1.0), "/problem/items/0/id", json!("x".repeat(120)));
    with(&request, "/options", json!({"workLimit": 300_000, "timeLimit": "600s"})).to_string()
}

#[test]
fn results_that_nobody_reads_are_dropped_at_the_limit() {
    let server = Server::start(&["--unread-memory", "1MiB", "--queue-time", "10m"]);
    let request = large_result();
    let _stalled = [(); 3].map(|()| send(&server.address("http"), "POST /v1/solve?stream=false", &[JSON], &request));
    server.await_metric("roundel_dropped_results_total 2");
    let answer = fetch(&server.address("http"), "POST /v1/solve", &[JSON], &discs(4.0, 2.0, 2.0).to_string());
    assert!(answer.body.contains("STATUS_OPTIMAL"));
}

#[test]
fn a_disc_that_nearly_fills_a_polygon_of_many_corners_is_placed_with_little_work() {
    for turn in [std::f64::consts::TAU, -std::f64::consts::TAU] {
        let corner = |number: u32| {
            let (y, x) = (f64::from(number) * turn / 1_000.0).sin_cos();
            json!({"x": 8.0 * x, "y": 8.0 * y})
        };
        let outline = json!({"polygon": {"points": (0..1_000).map(corner).collect::<Vec<_>>()}});
        let request = with(&discs(1.0, 1.0, 10.0), "/problem/containers/0/shape", outline);
        assert_eq!(solve(&request, 50_000).objective, Some(1.0));
    }
}

#[test]
fn a_drain_waits_for_a_result_to_be_read() {
    let mut server = Server::start(&["--drain-time", "10m"]);
    let mut connection = send(&server.address("http"), "POST /v1/solve?stream=false", &[JSON], &large_result());
    server.logged("message", "solve ended");
    signal(server.process.id(), Signal::TERM);
    // A result counts as unread after 2 s, by which time a server that did not wait would have exited.
    eventually("an unread result", || (!server.has_metric("roundel_unread_bytes 0")).then_some(()));
    let mut answer = String::new();
    connection.read_to_string(&mut answer).unwrap();
    assert!(answer.ends_with("}\n") && server.process.wait().unwrap().success());
}
