"""The manifests: rendered, validated, and run as the kubelet would run them."""

import functools
import subprocess
import tomllib

import grpc
import kubernetes_validate
import pytest
import yaml
from client import Client
from conftest import ROOT, example
from google.protobuf import json_format
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
from grpc_health.v1.health_pb2_grpc import HealthStub
from roundel.v1.service_pb2 import STOP_PROOF, SolveRequest
from servers import PATIENCE

FOLDERS = ["base", "overlays/secure"]
KINDS = ["Deployment", "HorizontalPodAutoscaler", "NetworkPolicy", "PodDisruptionBudget", "Service", "Service"]


@functools.cache
def rendered(folder):
    done = subprocess.run(["kubectl", "kustomize", ROOT / "deploy" / folder], capture_output=True, check=True)
    return list(yaml.safe_load_all(done.stdout))


def pod(folder):
    spec = next(found for found in rendered(folder) if found["kind"] == "Deployment")["spec"]["template"]["spec"]
    container = spec["containers"][0]
    return spec, container, {variable["name"]: variable["value"] for variable in container["env"]}


@pytest.mark.parametrize("folder", FOLDERS)
@pytest.mark.parametrize("version", ["1.31", "1.34"])
def test_every_resource_is_strictly_valid(folder, version):
    assert sorted(found["kind"] for found in rendered(folder)) == KINDS
    assert {kubernetes_validate.validate(found, version, strict=True) for found in rendered(folder)} == {version}


@pytest.mark.parametrize("folder", FOLDERS)
def test_ports_and_times_agree(folder):
    spec, container, environment = pod(folder)
    listening = {"grpc": "ROUNDEL_LISTEN", "http": "ROUNDEL_HTTP_LISTEN", "admin": "ROUNDEL_ADMIN_LISTEN"}
    ports = {port["name"]: port["containerPort"] for port in container["ports"]}
    assert {name: environment[listening[name]] for name in ports} == {name: f"0.0.0.0:{ports[name]}" for name in ports}
    assert container["readinessProbe"]["grpc"]["port"] == container["livenessProbe"]["grpc"]["port"] == ports["admin"]
    pause, drain = container["lifecycle"]["preStop"]["sleep"]["seconds"], int(environment["ROUNDEL_DRAIN_TIME"][:-1])
    assert spec["terminationGracePeriodSeconds"] > pause + drain


def test_workers_at_their_caps_leave_the_server_its_memory():
    limits = pod("base")[1]["resources"]["limits"]
    # The workers get half the memory. The rest holds 1 GiB for each core's search, and 256 MiB of unread responses.
    assert int(limits["memory"].removesuffix("Gi")) / 2 > int(limits["cpu"]) + 0.25


def test_renewed_secrets_reach_a_running_pod():
    _, container, environment = pod("overlays/secure")
    folders = {mount["mountPath"] for mount in container["volumeMounts"] if not {"subPath", "subPathExpr"} & set(mount)}
    files = [environment[f"ROUNDEL_{name}"] for name in ("TLS_CERT", "TLS_KEY", "TOKEN_FILE")]
    assert {file.rpartition("/")[0] for file in files} == folders


@pytest.mark.parametrize("folder", FOLDERS)
def test_the_image_has_the_version_of_the_crate(folder):
    version = tomllib.loads((ROOT / "Cargo.toml").read_text())["package"]["version"]
    assert pod(folder)[1]["image"] == f"roundel:{version}"


@pytest.mark.parametrize("folder", FOLDERS)
def test_the_binary_runs_with_the_rendered_settings(folder, serve, secrets):
    _, container, environment = pod(folder)
    # The secrets lie in the test's folder, and `serve` moves the ports to free ones on loopback.
    for mount in container.get("volumeMounts", []):
        environment = {name: value.replace(mount["mountPath"], str(secrets)) for name, value in environment.items()}
    server = serve(arguments=container["args"], environment=environment)
    health = HealthStub(grpc.insecure_channel(server.admin))

    def probes():
        names = [container[probe]["grpc"].get("service", "") for probe in ("readinessProbe", "livenessProbe")]
        return [health.Check(HealthCheckRequest(service=name)).status == HealthCheckResponse.SERVING for name in names]

    assert probes() == [True, True]
    is_secure = folder != "base"
    client = Client([server.grpc], *([(secrets / "tls.crt").read_bytes(), "open-sesame"] if is_secure else []))
    assert client.solve(json_format.ParseDict(example("trays"), SolveRequest())).outcome.stop == STOP_PROOF

    # A running solve keeps the server draining, which is when the two probes must differ.
    def drain(_):
        server.process.terminate()
        server.logged("message", "draining")
        assert probes() == [False, True]
        raise InterruptedError

    with pytest.raises(InterruptedError):
        client.solve(
            json_format.ParseDict(example("flanges") | {"options": {"timeLimit": "600s"}}, SolveRequest()), drain
        )
    assert server.process.wait(PATIENCE) == 0
