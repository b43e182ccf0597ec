//! The real server under overload and under restarts, on loopback: `cargo bench --bench load`. Linux only.

#[allow(dead_code, reason = "shared with the tests")]
#[path = "../tests/suite/support/mod.rs"]
mod support;

use std::{
    fs,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    thread,
    time::{Duration, Instant},
};

use roundel::v1;
use rustix::process::Signal;
use serde_json::{Value, json};
use support::{
    assert_stream_is_sound, endless, message,
    process::{Client, Server, command, signal, texts},
    with,
};
use tokio_stream::StreamExt;
use tonic::{Code, transport::Channel};
use tonic_health::pb::{HealthCheckRequest, health_client::HealthClient};
use tonic_types::StatusExt;

const CLIENTS: usize = 200;
const CALLS_EACH: usize = 10;
const REPLICAS: usize = 3;
const STEADY_CLIENTS: usize = 4;
const RESTARTS: usize = 12;

fn main() {
    tokio::runtime::Runtime::new().expect("a runtime").block_on(overload());
    restarts();
}

/// The resident megabytes, without the program itself, and the threads of `server` and its workers.
fn footprint(server: &Server) -> (u64, u64) {
    let figure = |status: &str, name: &str| -> u64 {
        status.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().next()?.parse().ok()).unwrap_or(0)
    };
    let id = u64::from(server.process.id());
    let processes = fs::read_dir("/proc").expect("the list of processes").flatten();
    let statuses: Vec<String> = processes
        .filter_map(|process| fs::read_to_string(process.path().join("status")).ok())
        .filter(|status| figure(status, "Pid:") == id || figure(status, "PPid:") == id)
        .collect();
    let total = |name: &str| statuses.iter().map(|status| figure(status, name)).sum::<u64>();
    (total("RssAnon:") / 1_000, total("Threads:"))
}

/// How many of one client's calls were served. Every other one must be a clean refusal.
async fn call_repeatedly(mut client: Client, request: Value) -> usize {
    let mut served = 0;
    for _ in 0..CALLS_EACH {
        match client.solve(message::<v1::SolveRequest>(&request)).await {
            Ok(stream) => {
                let responses: Vec<_> = stream.into_inner().collect::<Result<_, _>>().await.expect("a whole stream");
                assert_stream_is_sound(&request, &responses);
                assert!(responses.last().is_some_and(|last| last.packing.is_some()));
                served += 1;
            }
            Err(refusal) => {
                assert_eq!(refusal.code(), Code::ResourceExhausted, "{refusal}");
                tokio::time::sleep(
                    refusal.get_details_retry_info().and_then(|info| info.retry_delay).expect("a retry delay"),
                )
                .await;
            }
        }
    }
    served
}

async fn overload() {
    let server = Server::start(&[]);
    let admin = Channel::from_shared(format!("http://{}", server.address("admin")))
        .expect("a URL")
        .connect()
        .await
        .expect("the admin port");
    let mut health = HealthClient::new(admin);
    let request = with(&endless(), "/options/timeLimit", json!("0.1s"));
    println!("Idle: {:?} (MB, threads)", footprint(&server));
    for round in 1..=3 {
        let mut clients = Vec::new();
        for _ in 0..CLIENTS {
            clients.push(tokio::spawn(call_repeatedly(server.client().await, request.clone())));
        }
        let mut waits = Vec::new();
        let mut peak = (0, 0);
        while !clients.iter().all(tokio::task::JoinHandle::is_finished) {
            let asked = Instant::now();
            health.check(HealthCheckRequest::default()).await.expect("health");
            waits.push(asked.elapsed());
            peak = peak.max(footprint(&server));
            tokio::time::sleep(Duration::from_millis(10)).await;
        }
        let mut served = 0;
        for client in clients {
            served += client.await.expect("a client that was served or cleanly refused");
        }
        tokio::time::sleep(Duration::from_secs(2)).await;
        waits.sort();
        let median = waits[waits.len() / 2];
        let slowest = waits[waits.len() - 1];
        let after = footprint(&server);
        println!(
            "Round {round}: {served} of {} calls served, the rest refused; health {median:.1?}, at worst {slowest:.1?}; peak {peak:?}, after {after:?}",
            CLIENTS * CALLS_EACH
        );
    }
}

/// Calls until `done`, and returns how many calls were made and how many changed replica with a packing in hand.
fn call_steadily(urls: &str, done: &AtomicBool) -> (usize, usize) {
    let folder = tempfile::tempdir().expect("a folder");
    fs::write(folder.path().join("request.json"), endless().to_string()).expect("a request");
    let mut calls = 0;
    let mut moved = 0;
    while !done.load(Relaxed) {
        let mut solve =
            command(folder.path(), &["solve", "request.json", "--json", "--time-limit", "2s", "--server", urls]);
        let (code, result, log) = texts(solve.env("ROUNDEL_LOG", "roundel=debug").output().expect("the command line"));
        assert_eq!(code, 0, "{log}");
        let value = |line: &str| line.split_once("objective=")?.1.split(' ').next()?.parse::<f64>().ok();
        let last = roundel::from_json::<v1::SolveResponse>(result.as_bytes()).expect("a result").objective;
        assert!(log.lines().filter_map(value).chain(last).is_sorted(), "a value fell: {log}");
        calls += 1;
        moved += usize::from(log.lines().any(|line| line.contains("did not finish") && value(line).is_some()));
    }
    (calls, moved)
}

fn restarts() {
    let start = |address: &str| Server::start(&["--listen", address, "--drain-time", "1200ms"]);
    let mut servers = [(); REPLICAS].map(|()| start("127.0.0.1:0"));
    let urls = servers.each_ref().map(Server::url).join(",");
    let done = Arc::new(AtomicBool::new(false));
    let spawn = |(urls, done): (String, Arc<AtomicBool>)| thread::spawn(move || call_steadily(&urls, &done));
    let clients: Vec<_> = std::iter::repeat_n((urls, done.clone()), STEADY_CLIENTS).map(spawn).collect();
    for restart in 0..RESTARTS {
        thread::sleep(Duration::from_millis(1_500));
        let server = &mut servers[restart % REPLICAS];
        let ending = if restart % 2 == 0 { Signal::TERM } else { Signal::KILL };
        signal(server.process.id(), ending);
        assert_eq!(server.process.wait().expect("an exit").success(), ending == Signal::TERM);
        *server = start(&server.address("grpc"));
    }
    done.store(true, Relaxed);
    let counts = clients.into_iter().map(|client| client.join().expect("a client whose calls all succeeded"));
    let (calls, moved) = counts.fold((0, 0), |sum, each| (sum.0 + each.0, sum.1 + each.1));
    println!(
        "{RESTARTS} restarts of {REPLICAS} replicas: {calls} calls, {moved} of them continued on another replica; none failed, no value fell"
    );
}
