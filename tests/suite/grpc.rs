//! The real binary over a socket.

use std::time::Duration;

use roundel::v1::{self, Status, Stop};
use rustix::process::Signal;
use serde_json::{Value, json};
use tokio_stream::StreamExt;
use tonic::{Code, Request, Streaming};
use tonic_health::pb::{HealthCheckRequest, health_check_response::ServingStatus, health_client::HealthClient};
use tonic_reflection::pb::v1::{
    ServerReflectionRequest, server_reflection_client::ServerReflectionClient,
    server_reflection_request::MessageRequest,
};
use tonic_types::StatusExt;

use crate::support::{
    assert_stream_is_sound, discs, endless, message,
    process::{Server, eventually, highs_worker_of, is_running, signal},
    status, stop, with,
};

pub async fn open(server: &Server, request: &Value) -> Streaming<v1::SolveResponse> {
    server.client().await.solve(message::<v1::SolveRequest>(request)).await.unwrap().into_inner()
}

pub async fn read_all(stream: Streaming<v1::SolveResponse>) -> Vec<v1::SolveResponse> {
    stream.collect::<Result<_, _>>().await.unwrap()
}

pub fn endless_in_highs() -> Value {
    with(&with(&endless(), "/options/backend", json!("BACKEND_EXACT")), "/options/unaided", json!(true))
}

#[tokio::test(flavor = "multi_thread")]
async fn a_stream_improves_and_its_result_checks_and_renders() {
    let server = Server::start(&[]);
    let request = with(&endless(), "/options/workLimit", json!(500_000));
    let stream = read_all(open(&server, &request).await).await;
    assert_stream_is_sound(&request, &stream);
    let last = stream.last().unwrap();
    assert_eq!(stop(last), Stop::Work);

    let plan = json!({"problem": request["problem"], "packing": last.packing});
    let mut client = server.client().await;
    assert_eq!(client.check(message::<v1::CheckRequest>(&plan)).await.unwrap().into_inner().objective, last.objective);
    let drawing = client.render(message::<v1::RenderRequest>(&plan)).await.unwrap().into_inner();
    assert!(drawing.media_type == "image/svg+xml" && drawing.content.starts_with(b"<svg"));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_client_that_leaves_ends_the_search_and_its_worker() {
    let server = Server::start(&[]);
    let stream = open(&server, &endless_in_highs()).await;
    let worker = highs_worker_of(&server);
    drop(stream);
    server.logged("stop", "STOP_CANCELLED");
    eventually("the worker's end", || (!is_running(worker)).then_some(()));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_deadline_ends_the_search_with_its_outcome() {
    let server = Server::start(&[]);
    let mut request = Request::new(message::<v1::SolveRequest>(&endless_in_highs()));
    request.set_timeout(Duration::from_secs(3));
    let last = read_all(server.client().await.solve(request).await.unwrap().into_inner()).await.pop().unwrap();
    assert_eq!((status(&last), stop(&last)), (Status::Feasible, Stop::Time));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_killed_worker_ends_the_call_with_the_best_packing_and_the_cause() {
    let server = Server::start(&[]);
    let stream = open(&server, &endless_in_highs()).await;
    signal(highs_worker_of(&server), Signal::KILL);
    let last = read_all(stream).await.pop().unwrap();
    assert_eq!((status(&last), stop(&last)), (Status::Feasible, Stop::Failure));
    assert!(last.outcome.unwrap().detail.contains("SIGKILL"));
}

#[tokio::test(flavor = "multi_thread")]
async fn bad_input_names_its_field_in_the_details() {
    let server = Server::start(&[]);
    let request = with(&discs(6.0, 4.0, 2.0), "/problem/items/0/diameter", json!("NaN"));
    let refusal = server.client().await.solve(message::<v1::SolveRequest>(&request)).await.unwrap_err();
    assert_eq!(refusal.code(), Code::InvalidArgument);
    assert_eq!(refusal.get_details_bad_request().unwrap().field_violations[0].field, "problem.items[0].diameter");
}

#[tokio::test(flavor = "multi_thread")]
async fn health_and_reflection_know_the_service() {
    const SERVICE: &str = "roundel.v1.PackingService";
    let server = Server::start(&[]);
    let health =
        HealthClient::new(server.channel().await).check(HealthCheckRequest { service: SERVICE.into() }).await.unwrap();
    assert_eq!(health.get_ref().status(), ServingStatus::Serving);

    let list = ServerReflectionRequest {
        host: String::new(),
        message_request: Some(MessageRequest::ListServices(String::new())),
    };
    let mut reflection = ServerReflectionClient::new(server.channel().await);
    let answer = reflection.server_reflection_info(tokio_stream::once(list)).await.unwrap().into_inner().next().await;
    assert!(format!("{answer:?}").contains(SERVICE));
}
