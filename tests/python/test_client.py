"""The example client against real servers."""

import json
import signal
import subprocess
import sys

import grpc
import pytest
from client import Client
from conftest import ROOT, example
from google.protobuf import json_format
from roundel.v1.service_pb2 import STOP_WORK, SolveRequest


def request(**options):
    return json_format.ParseDict(example("flange-sheet") | {"options": {"timeLimit": "600s"} | options}, SolveRequest())


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_a_solve_continues_on_another_replica(serve, ending):
    servers, values, ended = [serve("--drain-time", "0s") for _ in range(2)], [], []

    def listener(response):
        values.append(response.objective)
        if not ended:
            ended.append(next(server for server in servers if server.is_solving()))
            ended[0].process.send_signal(ending)

    last = Client([server.grpc for server in servers]).solve(request(workLimit=2_000_000), listener)
    assert last.outcome.stop == STOP_WORK and values == sorted(values)
    assert next(server for server in servers if server not in ended).logged("stop", "STOP_WORK")


def test_bad_input_is_not_retried(serve):
    with pytest.raises(grpc.RpcError, match="options.threads"):
        Client([serve().grpc]).solve(request(threads=0))


@pytest.mark.parametrize("paths", ["target/python", "python:target/python"], ids=["alone", "beside the package"])
def test_the_script_solves_over_tls_with_a_token(serve, secrets, paths):
    tokens = ["--token-file", secrets / "tokens"]
    server = serve("--tls-cert", secrets / "tls.crt", "--tls-key", secrets / "tls.key", *tokens)
    command = [sys.executable, "examples/python/client.py", "examples/trays.json", server.grpc, *tokens]
    command += ["--tls-ca", secrets / "tls.crt"]
    done = subprocess.run(command, cwd=ROOT, env={"PYTHONPATH": paths}, capture_output=True, check=True)
    assert json.loads(done.stdout)["objective"] == 8


def test_the_classes_of_the_package_are_those_of_the_protos():
    written = subprocess.check_output([sys.executable, ROOT / "scripts" / "python_messages.py"], text=True)
    assert written == (ROOT / "python" / "roundel" / "messages.py").read_text(), "run `make messages`"
