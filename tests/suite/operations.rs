//! Overload, limits, shutdown, failover and telemetry.

use std::sync::{
    Arc, Mutex,
    atomic::{AtomicUsize, Ordering::Relaxed},
};

use opentelemetry_proto::tonic::{
    collector::trace::v1::{
        ExportTraceServiceRequest, ExportTraceServiceResponse,
        trace_service_server::{TraceService, TraceServiceServer},
    },
    trace::v1::Span,
};
use roundel::v1::{self, Stop};
use rustix::process::Signal;
use serde_json::json;
use tonic::{Code, Request, Response, Status, transport::server::TcpIncoming};
use tonic_types::StatusExt;

use crate::{
    command_line::{folder_with, parsed},
    grpc::{endless_in_highs, open, read_all},
    support::{
        discs, endless, message,
        process::{Server, command, eventually, highs_worker_of, is_running, signal, texts},
        status, stop,
        web::{JSON, fetch},
        with,
    },
};

async fn refusal(server: &Server, request: &serde_json::Value) -> Status {
    server.client().await.solve(message::<v1::SolveRequest>(request)).await.unwrap_err()
}

#[tokio::test(flavor = "multi_thread")]
async fn a_full_server_queues_a_few_and_refuses_the_rest() {
    let server = Server::start(&["--max-solves", "1", "--queue-length", "1", "--queue-time", "10m"]);
    let running = open(&server, &endless()).await;
    let mut client = server.client().await;
    let patient = with(&discs(4.0, 2.0, 2.0), "/options/timeLimit", json!("600s"));
    let queued =
        tokio::spawn(async move { client.solve(message::<v1::SolveRequest>(&patient)).await.unwrap().into_inner() });
    server.await_metric("roundel_solves_queued 1");

    let refused = refusal(&server, &endless()).await;
    assert!(
        refused.code() == Code::ResourceExhausted && refused.get_details_retry_info().unwrap().retry_delay.is_some()
    );
    let over_http = server.post("/v1/solve", &endless());
    assert!(over_http.status == 429 && over_http.head.contains("retry-after: 1"));
    assert_eq!(server.post("/v1/check", &discs(4.0, 2.0, 2.0)).json()["valid"], true);

    drop(running);
    assert_eq!(read_all(queued.await.unwrap()).await.pop().unwrap().objective, Some(2.0));
    assert!(server.has_metric("roundel_refused_total{reason=\"full\"} 2"));
    assert!(server.has_metric("roundel_solves_total{status=\"STATUS_OPTIMAL\",stop=\"STOP_PROOF\"} 1"));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_stalled_reader_holds_no_slot_past_its_search() {
    let server = Server::start(&["--max-solves", "1"]);
    let large = with(
        &with(&discs(300.0, 300.0, 1.0), "/options/workLimit", json!(300_000)),
        "/options/timeLimit",
        json!("600s"),
    );
    let _unread = open(&server, &large).await;
    server.await_metric("roundel_solves_running 0");
    assert_eq!(read_all(open(&server, &discs(4.0, 2.0, 2.0)).await).await.pop().unwrap().objective, Some(2.0));
}

#[tokio::test(flavor = "multi_thread")]
async fn every_call_names_the_limit_that_it_passes() {
    let server = Server::start(&[
        "--max-item-types",
        "2",
        "--max-placements",
        "9",
        "--max-time-limit",
        "1m",
        "--max-message-size",
        "1KB",
    ]);
    let problem = json!({"problem": endless()["problem"]});
    let mut client = server.client().await;
    let repeated = with(&discs(4.0, 2.0, 2.0), "/packing", json!({"layouts": [{"container": "sheet", "repeat": 10}]}));
    let refusals = [
        (refusal(&server, &problem).await, "limit of 2 item types"),
        (client.check(message::<v1::CheckRequest>(&problem)).await.unwrap_err(), "limit of 2 item types"),
        (client.render(message::<v1::RenderRequest>(&repeated)).await.unwrap_err(), "limit of 9 placements"),
        (refusal(&server, &discs(40.0, 20.0, 2.0)).await, "limit of 9 placements"),
        (refusal(&server, &with(&discs(4.0, 2.0, 2.0), "/options/timeLimit", json!("61s"))).await, "time limit of 60s"),
        (refusal(&server, &with(&problem, "/problem/unit", json!("m".repeat(1_000)))).await, "limit is: 1000 bytes"),
    ];
    for (refused, limit) in refusals {
        assert!(refused.message().contains(limit), "{refused}");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_worker_past_its_memory_cap_fails_one_call() {
    let server = Server::start(&["--worker-memory", "1MiB"]);
    let last = read_all(open(&server, &endless_in_highs()).await).await.pop().unwrap();
    assert_eq!((status(&last), stop(&last)), (v1::Status::Feasible, Stop::Failure));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_drain_refuses_new_calls_and_ends_running_ones_with_their_best() {
    let mut server = Server::start(&["--drain-time", "10m"]);
    let stream = open(&server, &endless_in_highs()).await;
    let worker = highs_worker_of(&server);
    signal(server.process.id(), Signal::TERM);
    server.logged("message", "draining");
    assert_eq!(refusal(&server, &endless()).await.code(), Code::Unavailable);
    assert_eq!(fetch(&server.address("admin"), "GET /readyz", &[], "").status, 503);

    signal(server.process.id(), Signal::TERM);
    let last = read_all(stream).await.pop().unwrap();
    assert_eq!((status(&last), stop(&last)), (v1::Status::Feasible, Stop::Shutdown));
    assert!(server.process.wait().unwrap().success());
    eventually("the worker's end", || (!is_running(worker)).then_some(()));
}

#[test]
fn the_command_line_continues_on_another_replica() {
    for ending in [Signal::TERM, Signal::KILL] {
        let servers = [(); 2].map(|()| Server::start(&["--drain-time", "0s"]));
        let folder = folder_with(&endless());
        let urls = servers.each_ref().map(Server::url).join(",");
        let client =
            command(folder.path(), &["solve", "request.json", "--json", "--work-limit", "2000000", "--server", &urls])
                .spawn()
                .unwrap();
        let is_serving = |server: &Server| server.has_metric("roundel_first_packing_seconds_count 1");
        let first = eventually("a replica to serve", || servers.iter().position(is_serving));
        signal(servers[first].process.id(), ending);
        let (code, result, _) = texts(client.wait_with_output().unwrap());
        assert_eq!((code, stop(&parsed(&result))), (0, Stop::Work));
        servers[1 - first].logged("stop", "STOP_WORK");
    }
}

#[test]
fn the_command_line_leaves_a_replica_whose_heartbeats_stop() {
    let server = Server::start(&["--heartbeat", "100ms"]);
    // A proxy that stays up, and answers pings, while its stream says nothing more after the headers.
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let listener = runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
    let urls = format!("http://{},{}", listener.local_addr().unwrap(), server.url());
    let calls = Arc::new(AtomicUsize::new(0));
    let counted = calls.clone();
    let silent = axum::Router::new().fallback(async move || {
        counted.fetch_add(1, Relaxed);
        let body = axum::body::Body::from_stream(tokio_stream::pending::<std::io::Result<Vec<u8>>>());
        ([("content-type", "application/grpc"), ("roundel-heartbeat-seconds", "1")], body)
    });
    let routes = tonic::service::Routes::from(silent);
    runtime.spawn(tonic::transport::Server::builder().serve_with_incoming(routes, TcpIncoming::from(listener)));
    let folder = folder_with(&discs(4.0, 2.0, 2.0));
    // The replicas are tried in random order.
    while calls.load(Relaxed) == 0 {
        let (code, result, errors) = texts(
            command(folder.path(), &["solve", "request.json", "--json", "--time-limit", "600s", "--server", &urls])
                .output()
                .unwrap(),
        );
        assert_eq!((code, parsed(&result).objective), (0, Some(2.0)), "{errors}");
    }
}

struct Collector(Arc<Mutex<Vec<Span>>>);

#[tonic::async_trait]
impl TraceService for Collector {
    async fn export(
        &self,
        request: Request<ExportTraceServiceRequest>,
    ) -> Result<Response<ExportTraceServiceResponse>, Status> {
        let scopes = request.into_inner().resource_spans.into_iter().flat_map(|resource| resource.scope_spans);
        self.0.lock().unwrap().extend(scopes.flat_map(|scope| scope.spans));
        Ok(Response::new(ExportTraceServiceResponse::default()))
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn logs_carry_the_request_id_and_traces_continue_the_callers() {
    let spans = Arc::<Mutex<Vec<Span>>>::default();
    let incoming = TcpIncoming::bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let mut server = Server::start(&["--otlp-endpoint", &format!("http://{}", incoming.local_addr().unwrap())]);
    tokio::spawn(
        tonic::transport::Server::builder()
            .serve_with_incoming(TraceServiceServer::new(Collector(spans.clone())), incoming),
    );

    let headers = [JSON, "X-Request-Id: job-7", "traceparent: 00-11111111111111111111111111111111-2222222222222222-01"];
    let answer = fetch(&server.address("http"), "POST /v1/solve", &headers, &discs(4.0, 2.0, 2.0).to_string());
    assert!(answer.head.contains("x-request-id: job-7"));
    assert_eq!(server.logged("message", "solve ended")["spans"][0]["request_id"], "job-7");

    signal(server.process.id(), Signal::TERM);
    server.process.wait().unwrap();
    let spans = spans.lock().unwrap();
    let [call, solve] = ["call", "solve"].map(|name| spans.iter().find(|span| span.name == name).unwrap());
    assert_eq!(
        (&call.parent_span_id, &solve.parent_span_id, &solve.trace_id),
        (&vec![0x22; 8], &call.span_id, &vec![0x11; 16])
    );
}
