"""The server as other languages' clients and collectors meet it."""

import gzip
import http.client
import json
import queue
import socket
import urllib.request
import zlib
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest
from conftest import example
from google.protobuf import json_format
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
from grpc_health.v1.health_pb2_grpc import HealthStub
from roundel.v1.service_pb2 import SolveRequest, SolveResponse
from servers import PATIENCE

JSON = {"Content-Type": "application/json"}
ENDLESS = example("flange-sheet") | {"options": {"timeLimit": "600s"}}
QUICK_EXPORT = {"OTEL_BSP_SCHEDULE_DELAY": "50"}


def post(server, path, body, headers):
    connection = http.client.HTTPConnection(server.http, timeout=PATIENCE)
    connection.request("POST", path, body, JSON | headers)
    return connection.getresponse()


def solve_over_grpc(channel, request):
    path = "/roundel.v1.PackingService/Solve"
    call = channel.unary_stream(path, SolveRequest.SerializeToString, SolveResponse.FromString)
    return list(call(json_format.ParseDict(request, SolveRequest())))[-1]


def test_gzip_works_over_grpc(serve):
    channel = grpc.insecure_channel(serve("--max-message-size", "10KB").grpc, compression=grpc.Compression.Gzip)
    request = example("trays")
    # Long enough for the client to find it worth compressing.
    request["problem"]["items"][0]["id"] = "x" * 128
    assert solve_over_grpc(channel, request).objective == 8
    assert HealthStub(channel).Check(HealthCheckRequest()).status == HealthCheckResponse.SERVING
    request["problem"]["unit"] = "x" * 100_000
    with pytest.raises(grpc.RpcError, match="limit"):
        solve_over_grpc(channel, request)


def test_gzip_works_over_http_and_does_not_hold_back_the_stream(serve):
    server, both_ways = serve("--max-message-size", "10KB"), {"Content-Encoding": "gzip", "Accept-Encoding": "gzip"}
    response = post(server, "/v1/solve", gzip.compress(json.dumps(ENDLESS).encode()), both_ways)
    assert response.headers["Content-Encoding"] == "gzip"
    unpacker, text = zlib.decompressobj(wbits=31), b""
    while b"\n" not in text:
        text += unpacker.decompress(response.read1())
    assert json.loads(text.splitlines()[0])["sequence"] == 1
    response.close()

    assert post(server, "/v1/check", gzip.compress(b" " * 100_000), {"Content-Encoding": "gzip"}).status == 413
    assert post(server, "/v1/check", b"{}", {"Content-Encoding": "gzip"}).status == 400
    assert json.load(post(server, "/v1/check", b"{}", {"Content-Encoding": "br"}))["error"]["code"] == 415


def test_a_refusal_reaches_a_client_that_is_still_sending(serve, secrets):
    limits = ["--max-message-size", "1MB", "--max-solves", "1", "--queue-length", "0"]
    server, body = serve("--token-file", secrets / "tokens", *limits), b" " * (30 << 20)
    token = {"Authorization": "Bearer open-sesame"}
    assert post(server, "/v1/check", body, {}).status == 401
    assert post(server, "/v1/check", body, token).status == 413
    assert post(server, "/v1/check", iter([body]), token).status == 413
    assert post(server, "/v2/check", body, token).status == 404
    running = post(server, "/v1/solve", json.dumps(ENDLESS), token)
    assert (running.status, post(server, "/v1/solve", body, token).status) == (200, 429)


def test_counters_start_at_zero(serve):
    lines = urllib.request.urlopen(f"http://{serve().admin}/metrics").read().decode().splitlines()
    assert 'roundel_refused_total{reason="full"} 0' in lines
    assert 'roundel_solves_total{status="STATUS_FEASIBLE",stop="STOP_TIME"} 0' in lines


@pytest.fixture
def collector(secrets):
    """The address of an OTLP collector that speaks TLS, and the headers and bytes of each export to it."""
    exports, server = queue.Queue(), grpc.server(ThreadPoolExecutor(1))
    export = grpc.unary_unary_rpc_method_handler(
        lambda request, context: exports.put((dict(context.invocation_metadata()), request)) or b""
    )
    service = "opentelemetry.proto.collector.trace.v1.TraceService"
    server.add_generic_rpc_handlers([grpc.method_handlers_generic_handler(service, {"Export": export})])
    identity = (secrets / "tls.key").read_bytes(), (secrets / "tls.crt").read_bytes()
    port = server.add_secure_port("127.0.0.1:0", grpc.ssl_server_credentials([identity]))
    server.start()
    yield f"https://127.0.0.1:{port}", exports
    server.stop(None)


@pytest.mark.parametrize("trust", ["OTEL_EXPORTER_OTLP_CERTIFICATE", "SSL_CERT_FILE"])
def test_traces_go_over_tls_as_the_standard_variables_say(serve, secrets, collector, trust):
    address, exports = collector
    environment = {
        "OTEL_EXPORTER_OTLP_ENDPOINT": address,
        trust: str(secrets / "tls.crt"),
        "OTEL_EXPORTER_OTLP_HEADERS": "x-team=planning",
        "OTEL_EXPORTER_OTLP_COMPRESSION": "gzip",
        "OTEL_SERVICE_NAME": "nightly-packer",
    }
    post(serve(environment=environment | QUICK_EXPORT), "/v1/check", b"{}", {})
    headers, spans = exports.get(timeout=PATIENCE)
    assert headers["x-team"] == "planning" and b"nightly-packer" in spans


def test_a_failed_export_is_logged(serve, collector):
    server = serve("--otlp-endpoint", collector[0], environment=QUICK_EXPORT)
    post(server, "/v1/check", b"{}", {})
    assert server.logged("name", "BatchSpanProcessor.ExportError")["level"] == "ERROR"

    environment = {"OTEL_EXPORTER_OTLP_ENDPOINT": collector[0], "OTEL_EXPORTER_OTLP_PROTOCOL": "http/protobuf"}
    assert "only grpc" in serve(environment=environment).logged("message", "no traces are sent")["fault"]


@pytest.mark.parametrize("hard_limit", [200, 4096])
def test_a_crowd_of_connections_leaves_the_probes_their_files(serve, hard_limit):
    server = serve(launcher=("prlimit", f"--nofile=200:{hard_limit}"))
    crowd = [socket.create_connection(address.split(":")) for address in [server.grpc, server.http] * 150]
    assert urllib.request.urlopen(f"http://{server.admin}/readyz", timeout=PATIENCE).status == 200
    if hard_limit == 200:
        server.logged("message", "a connection was closed at the limit on connections")
    else:
        assert post(server, "/v1/check", b"{}", {}).status == 200
    assert not any("could not be accepted" in line["message"] for line in server.log)
    for connection in crowd:
        connection.close()
