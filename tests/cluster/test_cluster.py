"""Every kustomization, applied to a real API server under the `restricted` Pod Security level."""

import json
import os
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest
from control_plane import ControlPlane, KubectlError, running

DEPLOY = Path(__file__).parents[2] / "deploy"
FOLDERS = sorted(str(file.parent.relative_to(DEPLOY)) for file in DEPLOY.rglob("[kK]ustomization*"))
assert FOLDERS, f"no kustomization in {DEPLOY}"

Resource = dict[str, Any]


class Namespace:
    """A new namespace that refuses pods below the `restricted` level, and warns of templates that would make them."""

    def __init__(self, plane: ControlPlane) -> None:
        self.plane, self.name = plane, f"test-{uuid.uuid4()}"
        labels = {f"pod-security.kubernetes.io/{mode}": "restricted" for mode in ("enforce", "warn")}
        namespace = {"apiVersion": "v1", "kind": "Namespace", "metadata": {"name": self.name, "labels": labels}}
        plane.kubectl("create", "--filename=-", body=namespace)

    def kubectl(self, *arguments: str | Path, body: object = None) -> str:
        return self.plane.kubectl(f"--namespace={self.name}", *arguments, body=body)

    def get(self, kind: str, *flags: str) -> list[Resource]:
        return list(json.loads(self.kubectl("get", kind, "--output=json", *flags))["items"])

    def apply(self, folder: Path) -> None:
        self.kubectl("apply", "--validate=strict", "--warnings-as-errors", "--kustomize", folder)

    def deploy(self, folder: str) -> list[Resource]:
        """Applies a kustomization, and returns the pods once the autoscaler has raised them to its minimum."""
        self.apply(DEPLOY / folder)
        [autoscaler] = self.get("horizontalpodautoscalers")
        self.plane.wait_for("the pods", lambda: len(self.get("pods")) == autoscaler["spec"]["minReplicas"])
        return self.get("pods")

    def report_running(self, pods: list[Resource], *, ready: bool) -> None:
        """Sets the pods' status as a kubelet would, and waits until the disruption budget has counted them."""
        status = {"phase": "Running", "conditions": [{"type": "Ready", "status": str(ready)}]}
        patch = json.dumps({"status": status})
        for pod in pods:
            self.kubectl("patch", "pod", pod["metadata"]["name"], "--subresource=status", "--patch", patch)

        def is_counted() -> bool:
            [budget] = self.get("poddisruptionbudgets")
            counts = budget["status"]["expectedPods"], budget["status"]["currentHealthy"]
            return counts == (len(pods), len(pods) if ready else 0)

        self.plane.wait_for("the disruption budget", is_counted)

    def evict(self, pod: Resource) -> None:
        name = pod["metadata"]["name"]
        eviction = {"apiVersion": "policy/v1", "kind": "Eviction", "metadata": {"name": name}}
        route = f"/api/v1/namespaces/{self.name}/pods/{name}/eviction"
        self.kubectl("create", f"--raw={route}", "--filename=-", body=eviction)


@pytest.fixture(scope="module")
def plane(tmp_path_factory: pytest.TempPathFactory) -> Iterator[ControlPlane]:
    with running(tmp_path_factory.mktemp("control-plane")) as plane:
        yield plane


@pytest.fixture
def namespace(plane: ControlPlane) -> Namespace:
    return Namespace(plane)


def names(resources: list[Resource]) -> set[str]:
    return {resource["metadata"]["name"] for resource in resources}


@pytest.mark.parametrize("folder", FOLDERS)
def test_the_pods_are_admitted_and_the_services_and_the_policy_find_them(folder: str, namespace: Namespace) -> None:
    pods = namespace.deploy(folder)
    assert len(pods) >= 2
    ports = {port["name"] for container in pods[0]["spec"]["containers"] for port in container["ports"]}

    def selected(labels: dict[str, str]) -> set[str]:
        return names(namespace.get("pods", "--selector", ",".join(f"{key}={value}" for key, value in labels.items())))

    services = namespace.get("services")
    assert services
    for service in services:
        assert selected(service["spec"]["selector"]) == names(pods)
        assert {port["targetPort"] for port in service["spec"]["ports"]} <= ports
    [policy] = namespace.get("networkpolicies")
    assert selected(policy["spec"]["podSelector"]["matchLabels"]) == names(pods)
    assert {port["port"] for rule in policy["spec"]["ingress"] for port in rule["ports"]} == ports


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_second_ready_pod_cannot_be_evicted(folder: str, namespace: Namespace) -> None:
    pods = namespace.deploy(folder)
    namespace.report_running(pods, ready=True)
    namespace.evict(pods[0])
    with pytest.raises(KubectlError, match="disruption budget"):
        namespace.evict(pods[1])


@pytest.mark.parametrize("folder", FOLDERS)
def test_pods_that_are_not_ready_do_not_block_a_drain(folder: str, namespace: Namespace) -> None:
    pods = namespace.deploy(folder)
    namespace.report_running(pods, ready=False)
    for pod in pods:
        namespace.evict(pod)
    assert not names(pods) & names(namespace.get("pods"))


def test_a_pod_that_may_escalate_its_privileges_is_refused(namespace: Namespace, tmp_path: Path) -> None:
    field = "/spec/template/spec/containers/0/securityContext/allowPrivilegeEscalation"
    patch = {"target": {"kind": "Deployment"}, "patch": json.dumps([{"op": "replace", "path": field, "value": True}])}
    kustomization = {"resources": [os.path.relpath(DEPLOY / "base", tmp_path)], "patches": [patch]}
    (tmp_path / "kustomization.yaml").write_text(json.dumps(kustomization))
    with pytest.raises(KubectlError, match='would violate PodSecurity "restricted'):
        namespace.apply(tmp_path)

    # That was only a warning: the Deployment exists, and the refusal comes when its controller makes a pod.
    def is_refused() -> bool:
        [deployment] = namespace.get("deployments")
        return any("violates PodSecurity" in entry["message"] for entry in deployment["status"].get("conditions", []))

    namespace.plane.wait_for("the refusal", is_refused)
    assert namespace.get("pods") == []
