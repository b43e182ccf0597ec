"""Prints a fingerprint of what a roundel binary makes of each request, so that two builds can be compared with diff.

Usage: fingerprints.py BINARY FOLDER... [--work N] [--backend NAME] [--jobs N]

Each JSON request below the folders is solved on one thread, with seed 1 and a work limit, which makes the search
repeatable. Its line holds the objective, the bound, a hash of the response, and a hash of the rendered files.
"""

import argparse
import csv
import hashlib
import json
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

HASH_DIGITS = 10
# Far beyond any run, so that only the work limit ends a search.
TIME_LIMIT = "280s"


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:HASH_DIGITS]


def backend_flags(request: Path) -> list[str]:
    """The flag for the backend that a targets.csv beside the request names for it, if any."""
    targets = request.with_name("targets.csv")
    rows = csv.DictReader(targets.read_text().splitlines()) if targets.exists() else []
    return next((["--backend", row["backend"]] for row in rows if row["case"] == request.stem), [])


def fingerprint(binary: str, request: Path, work: int, backend: str | None) -> str:
    with tempfile.TemporaryDirectory() as folder:
        files = {flag: Path(folder) / flag for flag in ("svg", "csv", "report")}
        command = [binary, "solve", str(request), "--json", "--seed", "1", "--threads", "1"]
        command += ["--work-limit", str(work), "--time-limit", TIME_LIMIT]
        command += ["--backend", backend] if backend else backend_flags(request)
        command += [part for flag, path in files.items() for part in (f"--{flag}", str(path))]
        done = subprocess.run(command, capture_output=True, check=False)
        rendered = b"".join(path.read_bytes() for path in files.values() if path.exists())
    name = f"{request.parent.name}/{request.stem}"
    if not done.stdout:
        return f"{name} exit={done.returncode} error={digest(done.stderr)}"
    response = json.loads(done.stdout)
    # How many responses are sent depends on the clock.
    for field in ("elapsed", "sequence"):
        response.pop(field, None)
    figures = f"objective={response.get('objective')} bound={response.get('bound')}"
    return f"{name} {figures} response={digest(json.dumps(response).encode())} files={digest(rendered)}"


def main() -> None:
    parser = argparse.ArgumentParser(description="Print a fingerprint of the result of each request.")
    parser.add_argument("binary")
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--work", type=int, default=300_000, help="the work limit of each solve")
    parser.add_argument("--backend", help="for every request, in place of that in targets.csv")
    parser.add_argument("--jobs", type=int, default=1, help="solves at a time")
    arguments = parser.parse_args()
    requests = [path for folder in arguments.folders for path in sorted(folder.rglob("*.json"))]

    def line(request: Path) -> str:
        return fingerprint(arguments.binary, request, arguments.work, arguments.backend)

    with ThreadPoolExecutor(arguments.jobs) as pool:
        for text in pool.map(line, requests):
            print(text, flush=True)


if __name__ == "__main__":
    main()
