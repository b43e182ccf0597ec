//! Tokens and certificates.

use std::{fs, path::Path};

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, IsCa, KeyPair};
use roundel::v1;
use tempfile::TempDir;
use tonic::{
    Code, Request, Status,
    transport::{Certificate, Channel, ClientTlsConfig, Identity},
};
use tonic_health::pb::{HealthCheckRequest, health_client::HealthClient};
use tonic_reflection::pb::v1::server_reflection_client::ServerReflectionClient;

use crate::{
    command_line::folder_with,
    support::{
        discs, message,
        process::{Client, Server, eventually, run},
        web::{JSON, fetch},
        with,
    },
};

const TOKEN: &str = "open-sesame";

/// A request, a token file, and two authorities that each signed a certificate for localhost.
fn secrets() -> TempDir {
    let folder = folder_with(&discs(4.0, 2.0, 2.0));
    let write = |name: String, text: String| fs::write(folder.path().join(name), text).unwrap();
    write("tokens".into(), format!("# planners\r\n{TOKEN}\r\nspare\r\n"));
    for name in ["ours", "theirs"] {
        let mut parameters = CertificateParams::default();
        parameters.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        parameters.distinguished_name.push(rcgen::DnType::CommonName, name);
        let authority = CertifiedIssuer::self_signed(parameters, KeyPair::generate().unwrap()).unwrap();
        let key = KeyPair::generate().unwrap();
        write(format!("{name}.ca"), authority.pem());
        write(
            format!("{name}.crt"),
            CertificateParams::new(["localhost".into()]).unwrap().signed_by(&key, &authority).unwrap().pem(),
        );
        write(format!("{name}.key"), key.serialize_pem());
    }
    folder
}

fn server_in(folder: &Path, flags: &[(&str, &str)]) -> Server {
    let flags: Vec<String> =
        flags.iter().map(|(flag, file)| format!("{flag}={}", folder.join(file).display())).collect();
    Server::start(&flags.iter().map(String::as_str).chain(["--log-level=trace"]).collect::<Vec<_>>())
}

/// What each RPC of the port says to a call with this authorization.
async fn codes(channel: Channel, authorization: Option<&str>) -> [Code; 5] {
    fn signed<T>(content: T, authorization: Option<&str>) -> Request<T> {
        let mut request = Request::new(content);
        authorization.and_then(|value| request.metadata_mut().insert("authorization", value.parse().unwrap()));
        request
    }
    let mut client = Client::new(channel.clone());
    let problem = discs(4.0, 2.0, 2.0);
    let drawing = message::<v1::RenderRequest>(&with(&problem, "/packing", serde_json::json!({})));
    let results: [Result<(), Status>; 5] = [
        client.solve(signed(message::<v1::SolveRequest>(&problem), authorization)).await.map(drop),
        client.check(signed(message::<v1::CheckRequest>(&problem), authorization)).await.map(drop),
        client.render(signed(drawing, authorization)).await.map(drop),
        HealthClient::new(channel.clone()).check(signed(HealthCheckRequest::default(), authorization)).await.map(drop),
        ServerReflectionClient::new(channel)
            .server_reflection_info(signed(tokio_stream::empty(), authorization))
            .await
            .map(drop),
    ];
    results.map(|result| result.map_or_else(|status| status.code(), |()| Code::Ok))
}

#[tokio::test(flavor = "multi_thread")]
async fn every_call_needs_a_token_and_none_is_logged() {
    let folder = secrets();
    let server = server_in(folder.path(), &[("--token-file", "tokens")]);
    for wrong in
        [None, Some("Bearer open-sesam"), Some("Bearer "), Some("Basic open-sesame"), Some("Bearer # planners")]
    {
        assert_eq!(codes(server.channel().await, wrong).await, [Code::Unauthenticated; 5], "{wrong:?}");
    }
    for right in ["Bearer open-sesame", "bearer spare"] {
        assert_eq!(codes(server.channel().await, Some(right)).await, [Code::Ok; 5]);
    }
    for call in ["solve", "check", "render", "order"] {
        assert_eq!(
            fetch(&server.address("http"), &format!("POST /v1/{call}"), &[JSON, "Authorization: Bearer no"], "").status,
            401
        );
    }
    assert!(server.has_metric("roundel_refused_total{reason=\"unauthenticated\"} 29"));
    assert!(!format!("{:?}", server.log()).contains("sesam"));
}

#[tokio::test(flavor = "multi_thread")]
async fn every_call_needs_a_certificate_from_the_right_authority() {
    let folder = secrets();
    let server = server_in(
        folder.path(),
        &[("--tls-cert", "ours.crt"), ("--tls-key", "ours.key"), ("--tls-client-ca", "ours.ca")],
    );
    let read = |name: &str| fs::read(folder.path().join(name)).unwrap();
    let anonymous =
        ClientTlsConfig::new().domain_name("localhost").ca_certificate(Certificate::from_pem(read("ours.ca")));
    let known_as = |name: &str| {
        anonymous.clone().identity(Identity::from_pem(read(&format!("{name}.crt")), read(&format!("{name}.key"))))
    };
    for (tls, is_accepted) in [(known_as("ours"), true), (known_as("theirs"), false), (anonymous.clone(), false)] {
        let endpoint =
            Channel::from_shared(format!("https://{}", server.address("grpc"))).unwrap().tls_config(tls).unwrap();
        assert_eq!(codes(endpoint.connect_lazy(), None).await.map(|code| code == Code::Ok), [is_accepted; 5]);
    }
    let plaintext = Channel::from_shared(server.url()).unwrap().connect_lazy();
    assert!(!codes(plaintext, None).await.contains(&Code::Ok));
}

#[test]
fn the_command_line_shows_its_certificate_and_token_and_checks_the_servers() {
    let folder = secrets();
    let flags = [
        ("--tls-cert", "ours.crt"),
        ("--tls-key", "ours.key"),
        ("--tls-client-ca", "ours.ca"),
        ("--token-file", "tokens"),
    ];
    let server = server_in(folder.path(), &flags);
    let address = server.address("grpc").replace("127.0.0.1", "localhost");
    let solve = |more: &[&str]| {
        let always = ["solve", "request.json", "--server", &address, "--tls-cert", "ours.crt", "--tls-key", "ours.key"];
        let (code, _, errors) = run(folder.path(), &[&always, more].concat());
        (code, errors)
    };
    assert_eq!(solve(&["--tls-ca", "ours.ca", "--token-file", "tokens"]), (0, String::new()));
    for (more, cause) in [(["--tls-ca", "ours.ca"], "bearer token"), (["--tls-ca", "theirs.ca"], "certificate")] {
        let (code, errors) = solve(&more);
        assert!(code == 3 && errors.contains(cause), "{errors}");
    }
}

/// The exit status of a solve on the `servers`, by a client that trusts this `authority`.
fn solve_trusting(folder: &Path, servers: &[&Server], authority: &str) -> i32 {
    let addresses: Vec<String> = servers.iter().map(|server| server.address("grpc")).collect();
    let flags = ["--server", &addresses.join(","), "--tls-name", "localhost", "--tls-ca", authority];
    run(folder, &[&["solve", "request.json"], &flags[..]].concat()).0
}

#[test]
fn a_renewed_certificate_is_served_once_its_key_has_come_too() {
    let folder = secrets();
    let folder = folder.path();
    let server = server_in(folder, &[("--tls-cert", "ours.crt"), ("--tls-key", "ours.key")]);
    fs::copy(folder.join("theirs.crt"), folder.join("ours.crt")).unwrap();
    server.logged("message", "changed files cannot be used, so the earlier ones stay in use");
    assert_eq!(["ours.ca", "theirs.ca"].map(|authority| solve_trusting(folder, &[&server], authority)), [0, 3]);

    fs::copy(folder.join("theirs.key"), folder.join("ours.key")).unwrap();
    server.logged("message", "changed files were loaded");
    assert_eq!(["ours.ca", "theirs.ca"].map(|authority| solve_trusting(folder, &[&server], authority)), [3, 0]);
}

#[test]
fn a_changed_token_file_replaces_the_tokens_unless_it_is_empty() {
    let folder = secrets();
    let server = server_in(folder.path(), &[("--token-file", "tokens")]);
    let admits = |token: &str| {
        fetch(&server.address("http"), "POST /v1/check", &[JSON, &format!("Authorization: Bearer {token}")], "{}")
            .status
            == 200
    };
    fs::write(folder.path().join("tokens"), "").unwrap();
    server.logged("level", "WARN");
    assert!(admits(TOKEN));
    fs::write(folder.path().join("tokens"), "rotated\n").unwrap();
    eventually("the new token", || admits("rotated").then_some(()));
    assert!(!admits(TOKEN));
}

#[test]
fn one_replica_with_a_bad_certificate_fails_no_call() {
    let folder = secrets();
    let good = server_in(folder.path(), &[("--tls-cert", "ours.crt"), ("--tls-key", "ours.key")]);
    let stale = server_in(folder.path(), &[("--tls-cert", "theirs.crt"), ("--tls-key", "theirs.key")]);
    // The replicas are tried in random order.
    eventually("a call to the stale replica", || {
        assert_eq!(solve_trusting(folder.path(), &[&good, &stale], "ours.ca"), 0);
        stale.log().into_iter().find(|line| line["message"] == "a TLS handshake failed")
    });
}

#[test]
fn an_empty_token_file_stops_the_server_from_starting() {
    let folder = secrets();
    fs::write(folder.path().join("tokens"), "# none yet\n").unwrap();
    let (code, _, errors) = run(folder.path(), &["serve", "--listen", "127.0.0.1:0", "--token-file", "tokens"]);
    assert!(code == 2 && errors.contains("holds no token"), "{errors}");
}

#[test]
fn listening_openly_without_authentication_is_warned_of() {
    let server = Server::start(&["--listen", "0.0.0.0:0"]);
    assert!(server.logged("level", "WARN")["message"].as_str().unwrap().contains("without authentication"));
}
