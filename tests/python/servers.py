"""The program as a command and as a server: the one installed beside Python, or else that of `cargo test`."""

import json
import os
import queue
import subprocess
import sys
import threading
import time
import urllib.request
from pathlib import Path

import pytest

BINARY = Path(sys.executable).with_name("roundel")
if not BINARY.exists():
    BINARY = Path(os.environ.get("CARGO_TARGET_DIR", Path(__file__).parents[2] / "target")) / "debug" / "roundel"
    os.environ["ROUNDEL_BINARY"] = str(BINARY)
PATIENCE = 120  # Seconds. It only turns a hang into a failure.


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


class Server:
    """`roundel serve`, with the addresses that it logs."""

    def __init__(self, arguments, environment, launcher):
        command, environment = [*launcher, BINARY, *arguments], os.environ | environment
        self.process = subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True)
        self.lines, self.log = queue.Queue(), []
        threading.Thread(target=lambda: [self.lines.put(line) for line in self.process.stderr], daemon=True).start()
        self.grpc, self.http, self.admin = (self.logged("port", port)["address"] for port in ("grpc", "http", "admin"))

    def is_solving(self):
        return "roundel_solves_running 1" in urllib.request.urlopen(f"http://{self.admin}/metrics").read().decode()

    def logged(self, field, value):
        while not any(line.get(field) == value for line in self.log):
            self.log.append(json.loads(self.lines.get(timeout=PATIENCE)))
        return next(line for line in self.log if line.get(field) == value)


@pytest.fixture
def serve():
    """Starts servers on free loopback ports."""
    servers = []

    def start(*flags, arguments=("serve",), environment=None, launcher=()):
        ports = {f"ROUNDEL_{port}LISTEN": "127.0.0.1:0" for port in ("", "HTTP_", "ADMIN_")}
        servers.append(Server([*arguments, *flags], (environment or {}) | ports, launcher))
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
        " -addext subjectAltName=DNS:localhost,IP:127.0.0.1 -addext basicConstraints=CA:FALSE"
    )
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    (folder / "tokens").write_text("open-sesame\n")
    return folder
