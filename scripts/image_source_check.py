"""Builds Roundel from exactly the files that deploy/Dockerfile copies, without a container engine.

The build stage is replayed in a temporary folder: each COPY brings what .dockerignore lets through, and each RUN runs
there. Only Cargo's target folder is shared with the checkout, so that HiGHS and the dependencies are compiled once.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path, PurePosixPath

from docker.utils.build import exclude_paths
from dockerfile_parse import DockerfileParser

ROOT = Path(__file__).resolve().parents[1]
DOCKERFILE = "deploy/Dockerfile"


class BuildError(Exception):
    """The image would not build, or the Dockerfile uses something that cannot be replayed."""


class Context:
    """The files that an engine would be sent."""

    def __init__(self, root: Path) -> None:
        lines = (line.strip() for line in (root / ".dockerignore").read_text().splitlines())
        patterns = [line for line in lines if line and not line.startswith("#")]
        paths = (root / name for name in exclude_paths(str(root), patterns, DOCKERFILE))
        self.root = root
        self.files = sorted(path for path in paths if path.is_symlink() or path.is_file())

    def select(self, source: str) -> dict[Path, Path]:
        """The files that a COPY's source names, each with its path under the destination."""
        matches = [self.root] if Path(source) == Path() else list(self.root.glob(source))
        selected = {
            file: Path(file.name) if file == match else file.relative_to(match)
            for match in matches
            for file in self.files
            if file.is_relative_to(match)
        }
        if not selected:
            raise BuildError(f"COPY {source}: no such file, or .dockerignore excludes it")
        return selected

    def copy(self, sources: list[str], destination: str, folder: Path) -> None:
        if not (folder / destination).resolve().is_relative_to(folder):
            raise BuildError(f"COPY to {destination}: only a path under WORKDIR, and relative to it, can be replayed")
        for source in sources:
            for file, name in self.select(source).items():
                names_a_file = file == self.root / source and not destination.endswith(("/", "."))
                path = folder / destination if names_a_file else folder / destination / name
                path.parent.mkdir(parents=True, exist_ok=True)
                # The copy gets a new modification time, so Cargo cannot take an earlier build for this one.
                shutil.copy(file, path, follow_symlinks=False)


def read_stages(root: Path) -> list[list[tuple[str, str]]]:
    """The instructions of each stage after its FROM, as keyword and arguments."""
    stages: list[list[tuple[str, str]]] = []
    with (root / DOCKERFILE).open("rb") as file:
        for line in DockerfileParser(fileobj=file).structure:
            if line["instruction"] == "FROM":
                stages.append([])
            elif stages and line["instruction"] != "COMMENT":
                stages[-1].append((line["instruction"], line["value"]))
    return stages


def replay(root: Path, folder: Path, target: Path) -> None:
    """Runs the build stage with `folder` as its WORKDIR, and finds every file that the runtime stage copies."""
    context = Context(root)
    [(first_keyword, workdir), *build], runtime = read_stages(root)
    if first_keyword != "WORKDIR":
        raise BuildError("the build stage must begin with WORKDIR")
    target.mkdir(parents=True, exist_ok=True)
    (folder / "target").symlink_to(target)
    environment = os.environ | {"CARGO_TARGET_DIR": str(target)}

    for keyword, arguments in build:
        print(keyword, arguments, flush=True)
        if keyword not in ("COPY", "RUN") or arguments.startswith(("--", "[")):
            raise BuildError(f"{keyword} {arguments}: only plain COPY and RUN can be replayed")
        if keyword == "COPY":
            *sources, destination = arguments.split()
            context.copy(sources, destination, folder)
        elif subprocess.run(arguments, shell=True, cwd=folder, env=environment).returncode != 0:
            raise BuildError(f"RUN {arguments}: failed")

    for words in (arguments.split() for keyword, arguments in runtime if keyword == "COPY"):
        is_from_build = any(word.startswith("--from=") for word in words)
        for source in (word for word in words[:-1] if not word.startswith("--")):
            path = PurePosixPath(source)
            if not is_from_build:
                context.select(source)
            # A path outside WORKDIR belongs to the base image.
            elif path.is_relative_to(workdir) and not (folder / path.relative_to(workdir)).exists():
                raise BuildError(f"COPY {source}: the build stage did not make it")


def main() -> None:
    target = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
    with tempfile.TemporaryDirectory() as folder:
        try:
            replay(ROOT, Path(folder).resolve(), target)
        except BuildError as error:
            sys.exit(f"{DOCKERFILE}: {error}")
    print(f"Roundel builds from the files that {DOCKERFILE} copies.")


if __name__ == "__main__":
    main()
