"""Runs the bundled program. It answers one call in lines of JSON, and stops when its input is closed."""

import json
import os
import queue
import subprocess
import tempfile
import threading
from collections.abc import Generator, Mapping, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import KW_ONLY, dataclass, field
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import IO, Any, TypeAlias

from ._errors import InputError, RoundelError

FilePath: TypeAlias = str | os.PathLike[str]
SECONDS_TO_STOP = 5


@dataclass(frozen=True)
class Servers:
    """Where to solve. A solve moves to another replica when one is full, drains or dies."""

    urls: str | Sequence[str]
    """URLs of gRPC ports, such as `http://127.0.0.1:50051`. Every address of a host name is used."""
    _: KW_ONLY
    tls_ca: FilePath | None = None
    """The authority to trust instead of the system's, in PEM."""
    tls_name: str | None = None
    """The name to expect in the server's certificate. Default: the URL's host."""
    tls_cert: FilePath | None = None
    """A client certificate, in PEM."""
    tls_key: FilePath | None = None
    """The client certificate's private key, in PEM."""
    token: str | None = field(default=None, repr=False)
    """A bearer token."""
    token_file: FilePath | None = None
    """A file whose first line is a bearer token."""


def _flags(servers: Servers, cleanup: ExitStack) -> list[str]:
    urls = [servers.urls] if isinstance(servers.urls, str) else servers.urls
    if not urls:
        raise InputError("server", "needs at least one URL")
    token_file = servers.token_file
    if servers.token is not None:
        # Any user can read a process's arguments, but only its owner can read this file.
        private = cleanup.enter_context(tempfile.NamedTemporaryFile("w"))  # noqa: SIM115
        print(servers.token, file=private, flush=True)
        token_file = private.name
    tls = {f"tls-{part}": getattr(servers, f"tls_{part}") for part in ("ca", "name", "cert", "key")}
    given = [*(("server", url) for url in urls), *tls.items(), ("token-file", token_file)]
    return [f"--{name}={os.fspath(value)}" for name, value in given if value is not None]


@cache
def find_binary() -> Path:
    """The program that came with this package, or the one that ROUNDEL_BINARY names."""
    if chosen := os.environ.get("ROUNDEL_BINARY"):
        return Path(chosen)
    # `pip install --target` puts the program beside the package, but records another path.
    places = [Path(__file__).parents[1] / "bin" / "roundel"]
    with suppress(metadata.PackageNotFoundError):
        places += [Path(str(file.locate())) for file in metadata.files("roundel") or [] if file.name == "roundel"]
    for place in places:
        if place.is_file():
            return place.resolve()
    raise RoundelError("the roundel program is not installed with this package: install the wheel")


def answers(method: str, request: Mapping[str, Any], servers: Servers | None = None) -> Generator[dict[str, Any]]:
    """Each answer to a call. Closing the generator ends the program, and waits for it to exit."""
    with ExitStack() as cleanup:
        command = [str(find_binary()), "call", method, *(_flags(servers, cleanup) if servers else [])]
        log = cleanup.enter_context(tempfile.TemporaryFile())
        # The program gets a session of its own, so that Ctrl-C reaches only Python.
        process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log, start_new_session=True
        )
        cleanup.callback(_end, process)
        assert process.stdin and process.stdout
        # A thread takes the lines, so that a slow caller does not hold up the search.
        lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(target=_collect, args=(process.stdout, lines), daemon=True).start()
        with suppress(BrokenPipeError):
            process.stdin.write(json.dumps(request).encode() + b"\n")
            process.stdin.flush()
        while (line := lines.get()).endswith(b"\n"):
            answer = json.loads(line)
            if error := answer.get("error"):
                raise InputError(error["field"], error["cause"]) if "field" in error else RoundelError(error["cause"])
            yield answer
        if process.wait() != 0:
            log.seek(0)
            cause = log.read().decode(errors="replace").strip()
            raise RoundelError(f"the roundel program ended with status {process.returncode}: {cause}")


def call(method: str, request: Mapping[str, Any], servers: Servers | None = None) -> dict[str, Any]:
    """The one answer to a call."""
    with closing(answers(method, request, servers)) as lines:
        return next(lines)


def _collect(output: IO[bytes], lines: queue.SimpleQueue[bytes]) -> None:
    with output:
        for line in output:
            lines.put(line)
    lines.put(b"")


def _end(process: subprocess.Popen[bytes]) -> None:
    assert process.stdin
    with suppress(BrokenPipeError):
        process.stdin.close()
    try:
        # A forked copy of Python may hold the input open.
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(SECONDS_TO_STOP)
    finally:
        process.kill()
        process.wait()
