"""Programs that were written against released versions of the Python package, in tests/released, still work."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import roundel
from servers import PATIENCE

PROGRAMS = sorted((Path(__file__).parents[1] / "released").glob("*/program.py"))
assert PROGRAMS


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda program: program.parent.name)
def test_a_released_program_runs_unchanged(program, serve, tmp_path):
    (tmp_path / "tokens").write_text("open-sesame\n")
    server = serve("--token-file", tmp_path / "tokens")
    command = [sys.executable, program, f"http://{server.grpc}"]
    environment = os.environ | {"PYTHONPATH": str(Path(roundel.__file__).parents[1])}
    ended = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=PATIENCE)
    assert (ended.returncode, ended.stdout) == (0, "passed\n"), ended.stderr
