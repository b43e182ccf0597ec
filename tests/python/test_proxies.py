"""The server behind a real nginx, with the configuration and the retry policy that the docs give."""

import http.client
import json
import re
import socket
import subprocess
import urllib.request
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest
from conftest import ROOT
from google.protobuf import json_format
from roundel.v1.service_pb2 import STOP_TIME, SolveRequest, SolveResponse
from servers import PATIENCE, eventually

DOCS = (ROOT / "docs" / "proxies.md").read_text()
# Its first packing is the best known and its bound stays above, so it has nothing more to say.
QUIET = {
    "problem": {
        "objective": "OBJECTIVE_MAX_COUNT",
        "containers": [{"id": "c", "shape": {"circle": {"diameter": 100}}}],
        "items": [{"id": "a", "diameter": 20}],
    },
    "options": {"timeLimit": "8s"},
}


def block(language):
    return re.search(rf"```{language}\n(.*?)```", DOCS, re.DOTALL)[1]


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"127.0.0.1:{probe.getsockname()[1]}"


def is_listening(address):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", int(address.split(":")[1]))) == 0


@pytest.fixture
def proxy(serve, tmp_path):
    """Starts two replicas behind an nginx that closes a stream after 3 s of silence. Gives its two addresses."""
    processes = []

    def start(*flags):
        front = {"grpc": free_address(), "http": free_address()}
        config = block("nginx").replace("60s", "3s")
        config = config.replace("listen 50051", f"listen {front['grpc']}")
        config = config.replace("listen 8080", f"listen {front['http']}")
        for number in (1, 2):
            replica = serve("--max-solves", "3", *flags)
            config = config.replace(f"replica-{number}:50051", replica.grpc)
            config = config.replace(f"replica-{number}:8080", replica.http)
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        folders = "".join(f"{kind}_temp_path {tmp_path / kind};" for kind in kinds)
        top = f"daemon off; master_process off; pid {tmp_path / 'pid'}; events {{}}"
        (tmp_path / "nginx.conf").write_text(f"{top} http {{ access_log off; {folders} {config} }}")
        processes.append(subprocess.Popen(["nginx", "-e", "stderr", "-c", tmp_path / "nginx.conf"]))
        eventually(lambda: all(map(is_listening, front.values())))
        return front

    yield start
    for process in processes:
        process.kill()
        process.wait()


def solve_over_grpc(address, request, options=()):
    path = "/roundel.v1.PackingService/Solve"
    channel = grpc.insecure_channel(address, options)
    call = channel.unary_stream(path, SolveRequest.SerializeToString, SolveResponse.FromString)
    return call(json_format.ParseDict(request, SolveRequest()))


def solve_over_http(address, query=""):
    connection = http.client.HTTPConnection(address, timeout=PATIENCE)
    connection.request("POST", f"/v1/solve{query}", json.dumps(QUIET), {"Content-Type": "application/json"})
    return connection.getresponse().read()


def test_heartbeats_keep_every_kind_of_quiet_stream_open(proxy):
    front = proxy("--heartbeat", "200ms")
    with ThreadPoolExecutor() as pool:
        lines = pool.submit(solve_over_http, front["http"])
        alone = pool.submit(solve_over_http, front["http"], "?stream=false")
        stream = list(solve_over_grpc(front["grpc"], QUIET))
    assert (stream[-1].outcome.stop, stream[-1].objective) == (STOP_TIME, 19)
    assert [response.sequence for response in stream] == list(range(1, len(stream) + 1))
    assert not stream[-2].HasField("packing") and stream[-2].objective == 19
    responses = [json_format.Parse(line, SolveResponse()) for line in lines.result().splitlines()]
    assert responses[-1].outcome.stop == STOP_TIME
    assert alone.result().startswith(b" ") and json.loads(alone.result())["objective"] == 19


def test_without_heartbeats_the_proxy_closes_the_stream(proxy):
    front = proxy("--heartbeat", "1h")
    with pytest.raises(grpc.RpcError):
        list(solve_over_grpc(front["grpc"], QUIET | {"options": {"timeLimit": "600s"}}))


def test_the_retry_policy_waits_out_a_full_replica(serve):
    server = serve("--max-solves", "1", "--queue-length", "0")
    running = solve_over_grpc(server.grpc, QUIET | {"options": {"timeLimit": "600s"}})
    next(running)
    quick = QUIET | {"options": {"workLimit": 1000}}
    retried = solve_over_grpc(server.grpc, quick, [("grpc.service_config", block("json"))])
    server.logged("reason", "full")
    running.cancel()
    assert list(retried)[-1].HasField("packing")


def test_promtool_accepts_the_metrics_and_openmetrics_is_served_on_request(serve):
    server = serve()
    list(solve_over_grpc(server.grpc, QUIET | {"options": {"workLimit": 1000}}))
    url = f"http://{server.admin}/metrics"
    text = urllib.request.urlopen(url).read()
    checked = subprocess.run(["promtool", "check", "metrics"], input=text, capture_output=True)
    assert (checked.returncode, checked.stderr) == (0, b"")
    assert b"\nroundel_invalid_packings_total 0\n" in text
    request = urllib.request.Request(url, headers={"Accept": "application/openmetrics-text; version=1.0.0"})
    assert urllib.request.urlopen(request).read().endswith(b"# EOF\n")
