//! The HTTP port.

use serde_json::json;

use crate::support::{
    assert_stream_is_sound, discs, endless,
    process::Server,
    web::{JSON, fetch, send},
    with,
};

#[test]
fn a_solve_streams_lines_or_gives_its_last_alone() {
    let server = Server::start(&[]);
    let request = with(&endless(), "/options/workLimit", json!(100_000));
    let answer = server.post("/v1/solve", &request);
    let stream: Vec<_> = answer.body.lines().map(|line| roundel::from_json(line.as_bytes()).unwrap()).collect();
    assert_stream_is_sound(&request, &stream);

    let last = server.post("/v1/solve?stream=false", &request).json();
    assert_eq!(last["packing"], json!(stream.last().unwrap().packing));
    let plan = json!({"problem": request["problem"], "packing": last["packing"]});
    assert_eq!(server.post("/v1/check", &plan).json(), json!({"valid": true, "objective": last["objective"]}));
    assert_eq!(server.post("/v1/check", &with(&plan, "/problem/gap", json!(1))).json()["valid"], false);
    assert_eq!(server.post("/v1/render", &with(&plan, "/format", json!("FORMAT_CSV"))).json()["mediaType"], "text/csv");
    assert!(server.post("/v1/render?raw=true", &plan).body.starts_with("<svg"));
}

#[test]
fn closing_the_connection_cancels_the_solve() {
    for line in ["POST /v1/solve", "POST /v1/solve?stream=false"] {
        let server = Server::start(&[]);
        let connection = send(&server.address("http"), line, &[JSON], &endless().to_string());
        server.await_metric("roundel_solves_running 1");
        drop(connection);
        server.logged("stop", "STOP_CANCELLED");
    }
}

#[test]
fn each_error_has_its_status_and_a_json_body() {
    let server = Server::start(&["--max-message-size", "1000B"]);
    let address = server.address("http");
    let plain = discs(4.0, 2.0, 2.0);
    let bad = server.post("/v1/solve", &with(&plain, "/problem/gap", json!(-1)));
    assert_eq!((bad.status, &bad.json()["error"]["field"]), (400, &json!("problem.gap")));
    let answers = [
        (400, fetch(&address, "POST /v1/solve", &[JSON], "{")),
        (400, server.post("/v1/solve?steam=false", &plain)),
        (404, server.post("/v2/solve", &plain)),
        (405, fetch(&address, "GET /v1/solve", &[], "")),
        (413, server.post("/v1/check", &json!("x".repeat(1_000)))),
        (415, fetch(&address, "POST /v1/solve", &["Content-Type: text/plain"], &plain.to_string())),
    ];
    for (status, answer) in answers {
        assert_eq!((answer.status, &answer.json()["error"]["code"]), (status, &json!(status)));
    }
}

#[test]
fn another_site_cannot_drive_the_server() {
    let server = Server::start(&["--http-allowed-host", "planning.example"]);
    let address = server.address("http");
    let body = discs(4.0, 2.0, 2.0).to_string();
    let own = format!("Origin: http://{address}");
    let cases: [(&[&str], u16); 7] = [
        (&[&own], 200),
        (&["Host: planning.example", "Origin: https://planning.example"], 200),
        (&["Origin: https://other.example"], 403),
        (&["Origin: http://127.0.0.1:1"], 403),
        (&["Origin: null"], 403),
        (&["Sec-Fetch-Site: cross-site"], 403),
        (&["Host: rebound.example", "Origin: http://rebound.example"], 403),
    ];
    for (headers, status) in cases {
        assert_eq!(
            fetch(&address, "POST /v1/solve", &[headers, &[JSON]].concat(), &body).status,
            status,
            "{headers:?}"
        );
    }
    let page = fetch(&address, "GET /", &["Sec-Fetch-Site: cross-site"], "");
    assert!(
        page.status == 200 && page.head.contains("content-security-policy: default-src 'none'; script-src 'self';")
    );
}
