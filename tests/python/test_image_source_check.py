"""The replay of the Dockerfile fails where an image build would. Each case builds a tiny crate."""

import subprocess
from pathlib import Path

import pytest
from image_source_check import BuildError, replay

PROJECT = {
    ".dockerignore": "# A comment.\ntarget\n",
    "Cargo.toml": '[package]\nname = "tiny"\nedition = "2024"\n',
    "LICENSE": "",
    "src/main.rs": 'fn main() { print!(include_str!("text/greeting.txt")); }',
    "src/text/greeting.txt": "hello",
    "deploy/Dockerfile": """FROM rust AS build
WORKDIR /source
COPY Cargo.* ./
COPY src src
RUN cargo build --offline && \\
    cp target/debug/tiny .
FROM debian
COPY --from=build /source/tiny /bin/
COPY LICENSE /
""",
}

# The files that differ from PROJECT, and a part of the error or of Cargo's output.
BREAKAGES = {
    "a test that is not copied": (
        {"Cargo.toml": PROJECT["Cargo.toml"] + '[[test]]\nname = "suite"\n', "tests/suite.rs": ""},
        "can't find `suite` test",
    ),
    "an included file that is not copied": (
        {"src/main.rs": 'fn main() { print!(include_str!("../notes.txt")); }', "notes.txt": ""},
        "notes.txt",
    ),
    "an included file that is ignored": ({".dockerignore": "**/*.txt"}, "greeting.txt"),
    "an ignored file of the runtime stage": ({".dockerignore": "LICENSE"}, "COPY LICENSE: no such file"),
    "a program that is left elsewhere": (
        {"deploy/Dockerfile": PROJECT["deploy/Dockerfile"].replace("tiny .", "tiny other")},
        "did not make it",
    ),
    "a destination outside the folder": (
        {"deploy/Dockerfile": PROJECT["deploy/Dockerfile"].replace("src src", "src ../src")},
        "only a path under WORKDIR",
    ),
}


def build(place: Path, name: str, files: dict[str, str]) -> Path:
    """Replays a project of these files. All builds in one `place` share a target folder."""
    root, folder = place / name, place / f"{name}-build"
    for path, text in files.items():
        (root / path).parent.mkdir(parents=True, exist_ok=True)
        (root / path).write_text(text)
    folder.mkdir()
    replay(root, folder, place / "target")
    return folder / "tiny"


@pytest.mark.parametrize("breakage", BREAKAGES)
def test_a_breakage_is_seen_after_a_good_build(
    breakage: str, tmp_path: Path, capfd: pytest.CaptureFixture[str]
) -> None:
    assert subprocess.check_output([build(tmp_path, "good", PROJECT)]) == b"hello"
    changes, expected = BREAKAGES[breakage]
    with pytest.raises(BuildError) as error:
        build(tmp_path, "broken", PROJECT | changes)
    assert expected in f"{error.value} {capfd.readouterr().err}"
