"""Tests that need an independent reader, a browser or another language. They run the binary that `cargo test` built."""

import json
import os
import queue
import subprocess
import threading
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
BINARY = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug" / "roundel"
PATIENCE = 120  # Seconds. It only turns a hang into a failure.


class Server:
    """`roundel serve`, with the addresses that it logs."""

    def __init__(self, arguments, environment):
        command, environment = [BINARY, *arguments], os.environ | environment
        self.process = subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True)
        self.lines, self.log = queue.Queue(), []
        threading.Thread(target=lambda: [self.lines.put(line) for line in self.process.stderr], daemon=True).start()
        self.grpc, self.http, self.admin = (self.logged("port", port)["address"] for port in ("grpc", "http", "admin"))

    def logged(self, field, value):
        while not any(line.get(field) == value for line in self.log):
            self.log.append(json.loads(self.lines.get(timeout=PATIENCE)))
        return next(line for line in self.log if line.get(field) == value)


@pytest.fixture
def serve():
    """Starts servers on free loopback ports."""
    servers = []

    def start(*flags, arguments=("serve",), environment=None):
        ports = {f"ROUNDEL_{port}LISTEN": "127.0.0.1:0" for port in ("", "HTTP_", "ADMIN_")}
        servers.append(Server([*arguments, *flags], (environment or {}) | ports))
        return servers[-1]

    yield start
    for server in servers:
        server.process.kill()
        server.process.wait()


@pytest.fixture
def roundel(tmp_path):
    """Runs the command line in the test's folder."""
    return lambda *arguments: subprocess.run([BINARY, *arguments], cwd=tmp_path, capture_output=True, text=True)


@pytest.fixture
def secrets(tmp_path):
    """A folder with a self-signed certificate for localhost, its key, and a token."""
    folder = tmp_path / "secrets"
    folder.mkdir()
    command = (
        "openssl req -x509 -newkey rsa:2048 -nodes -keyout tls.key -out tls.crt -subj /CN=localhost"
        " -addext subjectAltName=DNS:localhost,IP:127.0.0.1"
    )
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    (folder / "tokens").write_text("open-sesame\n")
    return folder


def example(name):
    return json.loads((ROOT / "examples" / f"{name}.json").read_text())
