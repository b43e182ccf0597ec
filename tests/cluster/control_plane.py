"""A Kubernetes control plane on loopback: etcd, the API server and some controllers. It has no nodes."""

import json
import secrets
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

# `scripts/setup.sh cluster` installs them.
PROGRAMS = Path(__file__).parents[2] / "target/tools/cluster/bin"
CONTROLLERS = "deployment,replicaset,serviceaccount,disruption,horizontalpodautoscaling"
PATIENCE = 180  # Seconds. It only turns a hang into a failure.


class KubectlError(Exception):
    """What kubectl wrote to standard error when it failed."""


class ControlPlane:
    """The processes, with their data, logs and credentials in one folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.kubeconfig = folder / "kubeconfig"
        self.processes: dict[str, subprocess.Popen[bytes]] = {}

    def kubectl(self, *arguments: str | Path, body: object = None) -> str:
        """Runs kubectl with `body` as JSON on standard input. It never sees the user's own clusters."""
        settings = [f"--kubeconfig={self.kubeconfig}", f"--cache-dir={self.folder / 'cache'}"]
        command = [PROGRAMS / "kubectl", *settings, *arguments]
        done = subprocess.run(command, input=json.dumps(body), capture_output=True, text=True, timeout=PATIENCE)
        if done.returncode != 0:
            raise KubectlError(done.stderr)
        return done.stdout

    def wait_for(self, subject: str, condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + PATIENCE
        while not condition():
            for name, process in self.processes.items():
                assert process.poll() is None, f"{name} exited: {(self.folder / f'{name}.log').read_text()[-2000:]}"
            assert time.monotonic() < deadline, f"timed out waiting for {subject}; the logs are in {self.folder}"
            time.sleep(0.25)

    def is_ready(self) -> bool:
        try:
            return self.kubectl("get", "--raw=/readyz") == "ok"
        except KubectlError:
            return False

    def spawn(self, program: str, flags: dict[str, object]) -> None:
        command = [str(PROGRAMS / program), *(f"--{name}={value}" for name, value in flags.items())]
        with (self.folder / f"{program}.log").open("w") as log:
            self.processes[program] = subprocess.Popen(command, cwd=self.folder, stdout=log, stderr=log)

    def write_credentials(self, server: str) -> None:
        token = secrets.token_hex()
        (self.folder / "tokens.csv").write_text(f"{token},admin,admin,system:masters\n")
        subprocess.run(["openssl", "genrsa", "-out", self.folder / "accounts.key"], check=True, capture_output=True)
        # The API server makes this certificate when it starts.
        cluster = {"server": server, "certificate-authority": "certificates/apiserver.crt"}
        kubeconfig: dict[str, Any] = {
            "clusters": [{"name": "local", "cluster": cluster}],
            "users": [{"name": "admin", "user": {"token": token}}],
            "contexts": [{"name": "local", "context": {"cluster": "local", "user": "admin"}}],
            "current-context": "local",
        }
        self.kubeconfig.write_text(json.dumps(kubeconfig))

    def start(self) -> None:
        store_port, peer_port, api_port = free_ports(3)
        store, peer = f"http://127.0.0.1:{store_port}", f"http://127.0.0.1:{peer_port}"
        server = f"https://127.0.0.1:{api_port}"
        self.write_credentials(server)
        self.spawn(
            "etcd",
            {
                "listen-client-urls": store,
                "advertise-client-urls": store,
                "listen-peer-urls": peer,
                "initial-advertise-peer-urls": peer,
                "initial-cluster": f"default={peer}",
            },
        )
        self.spawn(
            "kube-apiserver",
            {
                "etcd-servers": store,
                "bind-address": "127.0.0.1",
                "advertise-address": "127.0.0.1",
                "secure-port": api_port,
                # The default reconciler refuses to advertise a loopback address.
                "endpoint-reconciler-type": "none",
                "cert-dir": "certificates",
                "token-auth-file": "tokens.csv",
                "authorization-mode": "RBAC",
                "service-account-issuer": server,
                "service-account-key-file": "accounts.key",
                "service-account-signing-key-file": "accounts.key",
            },
        )
        self.wait_for("the API server", self.is_ready)
        self.spawn(
            "kube-controller-manager",
            {
                "kubeconfig": self.kubeconfig,
                "controllers": CONTROLLERS,
                "leader-elect": "false",
                "secure-port": 0,
                "horizontal-pod-autoscaler-sync-period": "1s",
            },
        )


def free_ports(count: int) -> list[int]:
    with ExitStack() as stack:
        return [stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(count)]


@contextmanager
def running(folder: Path) -> Iterator[ControlPlane]:
    plane = ControlPlane(folder)
    try:
        plane.start()
        yield plane
    finally:
        for process in plane.processes.values():
            process.kill()
            process.wait()
