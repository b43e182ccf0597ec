"""Tests that need an independent reader, a browser or another language. They run the binary that `cargo test` built."""

import json
import os
import queue
import shutil
import subprocess
import threading
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
BINARY = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug" / "roundel"
PATIENCE = 120  # Seconds. It only turns a hang into a failure.
BROWSER_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
expect.set_options(timeout=PATIENCE * 1000)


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
        " -addext subjectAltName=DNS:localhost,IP:127.0.0.1 -addext basicConstraints=CA:FALSE"
    )
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    (folder / "tokens").write_text("open-sesame\n")
    return folder


def example(name):
    return json.loads((ROOT / "examples" / f"{name}.json").read_text())


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        yield playwright.chromium.launch(executable_path=path, args=BROWSER_FLAGS)


@pytest.fixture
def visit(browser, serve):
    """Opens the page of a new server. A script error or a breach of the security policy fails the test."""
    faults, context = [], browser.new_context(viewport={"width": 1400, "height": 900})

    def start(*flags):
        page = context.new_page()
        page.server = serve(*flags)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
        page.goto(f"http://{page.server.http}/")
        expect(cell(page, 0, "Name")).to_have_value("DN300 flange")
        return page

    yield start
    context.close()
    assert faults == []


def cell(page, row, label):
    return page.locator("#items").get_by_label(label, exact=True).nth(row)
