"""The OpenAPI description against the real server, and the clients in other languages."""

import json
import os
import re
import subprocess
import sys
import urllib.request
from pathlib import Path

import pytest
from conftest import ROOT
from openapi_spec_validator import validate

TOOLS = Path(sys.executable).parent
GENERATED_CALL = """
import json, sys
from roundel_client import Client
from roundel_client.api.default import solve
from roundel_client.models import SolveRequest

request = SolveRequest.from_dict(json.load(open(sys.argv[2])))
result = solve.sync(client=Client(sys.argv[1], timeout=None), body=request)
request.problem.items[0].diameter = -1
print(result.objective, result.outcome.status, solve.sync(client=Client(sys.argv[1]), body=request).error.field)
"""


def description(server):
    return json.load(urllib.request.urlopen(f"http://{server.http}/openapi.json"))


def run(*command, **settings):
    done = subprocess.run(command, capture_output=True, text=True, **settings)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_it_is_valid_and_describes_every_route_option_and_field(serve, secrets):
    document = description(serve("--token-file", secrets / "tokens"))
    validate(document)
    routes = re.findall(r'"(/v1/\w+)"', (ROOT / "src/service/http/mod.rs").read_text())
    assert {*routes, "/", "/openapi.json"} == set(document["paths"])
    options = re.findall(r'"(\w+)" =>', (ROOT / "src/formats/import/options.rs").read_text())
    assert set(options) == {option["name"] for option in document["paths"]["/v1/order"]["post"]["parameters"]}
    for schema in document["components"]["schemas"].values():
        assert schema["description"]
        assert all(field.get("description") or "$ref" in field for field in schema.get("properties", {}).values())


def test_schemathesis_finds_no_answer_that_it_does_not_describe(serve, tmp_path):
    # Left out: a request that fits the schema may still be an invalid problem, and proto3 JSON takes more spellings.
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_headers_conformance"
    flags = ["--checks", f"{checks},response_schema_conformance", "--seed", "1", "--max-examples", "25"]
    flags += ["--phases", "examples,coverage,fuzzing", "--suppress-health-check", "all", "--workers", "1"]
    url = f"http://{serve('--max-time-limit', '1s').http}/openapi.json"
    assert "passed" in run(TOOLS / "schemathesis", "run", url, *flags, cwd=tmp_path)


def test_a_generated_client_solves_a_job(serve, tmp_path):
    url, path = f"http://{serve().http}", os.environ | {"PATH": f"{TOOLS}:{os.environ['PATH']}"}
    run("openapi-python-client", "generate", "--url", f"{url}/openapi.json", "--meta", "none", cwd=tmp_path, env=path)
    printed = run(sys.executable, "-c", GENERATED_CALL, url, ROOT / "examples/trays.json", cwd=tmp_path)
    assert printed.split() == ["8.0", "STATUS_OPTIMAL_ON_GRID", "problem.items[0].diameter"]


@pytest.mark.parametrize("command", [("java", "examples/java/Solve.java"), ("node", "examples/node/solve.mjs")])
def test_the_examples_in_other_languages_solve_a_job(serve, command):
    printed = run(*command, f"http://{serve().http}", "examples/trays.json", cwd=ROOT)
    assert json.loads(printed)["objective"] == 8
