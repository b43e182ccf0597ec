"""Writes the Python package's message classes from the protos: `make messages`."""

import re
import subprocess
import sys
import tempfile
import textwrap
from collections.abc import Iterator
from pathlib import Path

from google.protobuf.descriptor_pb2 import (
    DescriptorProto,
    EnumDescriptorProto,
    FieldDescriptorProto,
    FileDescriptorProto,
    FileDescriptorSet,
)

ROOT = Path(__file__).parents[1]
WIDTH = 116
INDENT = "    "
Field = FieldDescriptorProto
# Each scalar's Python type and default.
SCALARS = {
    Field.TYPE_DOUBLE: ("float", "0.0"),
    Field.TYPE_UINT32: ("int", "0"),
    Field.TYPE_UINT64: ("int", "0"),
    Field.TYPE_BOOL: ("bool", "False"),
    Field.TYPE_STRING: ("str", '""'),
    Field.TYPE_BYTES: ("bytes", 'b""'),
}
# In a source location's path: a file's messages and enums, and their members.
MESSAGES, ENUMS, MEMBERS = 4, 5, 2
HEAD = """\
\"\"\"The protocol's messages. `make messages` writes this file from proto/roundel/v1: edit those instead.\"\"\"

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Annotated, TypeAlias, TypedDict

Seconds: TypeAlias = Annotated[float, "Duration"]"""


def compile_protos() -> list[FileDescriptorProto]:
    """The package's files, each after those that it imports."""
    with tempfile.NamedTemporaryFile() as output:
        flags = ["-Iproto", "--include_imports", "--include_source_info", f"--descriptor_set_out={output.name}"]
        command = [sys.executable, "-m", "grpc_tools.protoc", *flags, "roundel/v1/service.proto"]
        subprocess.run(command, cwd=ROOT, check=True)
        return [file for file in FileDescriptorSet.FromString(output.read()).file if file.package == "roundel.v1"]


def docstring(file: FileDescriptorProto, path: list[int], indent: str = INDENT) -> str:
    comment = next(place.leading_comments for place in file.source_code_info.location if list(place.path) == path)
    lines = textwrap.wrap(" ".join(comment.split()).replace('"', "'"), WIDTH - 6)
    return indent + '"""' + f"\n{indent}".join(lines) + ('"""' if len(lines) == 1 else f'\n{indent}"""')


def type_of(field: Field) -> str:
    name = field.type_name.rpartition(".")[2]
    return SCALARS[field.type][0] if field.type in SCALARS else "Seconds" if name == "Duration" else name


def declaration(field: Field) -> str:
    kind = type_of(field)
    if field.label == Field.LABEL_REPEATED:
        return f"list[{kind}] = field(default_factory=list)"
    if field.proto3_optional or field.type == Field.TYPE_MESSAGE:
        return f"{kind} | None = None"
    return f"{kind} = {SCALARS[field.type][1] if field.type in SCALARS else f'{kind}.UNSPECIFIED'}"


def enum_lines(file: FileDescriptorProto, place: int, enum: EnumDescriptorProto) -> Iterator[str]:
    prefix = re.sub(r"(?<=.)([A-Z])", r"_\1", enum.name).upper() + "_"
    yield f"\n\nclass {enum.name}(StrEnum):\n{docstring(file, [ENUMS, place])}\n"
    for index, value in enumerate(enum.value):
        yield f'{INDENT}{value.name.removeprefix(prefix)} = "{value.name}"'
        yield docstring(file, [ENUMS, place, MEMBERS, index])


def class_lines(file: FileDescriptorProto, place: int, message: DescriptorProto) -> Iterator[str]:
    yield f"\n\n@dataclass(kw_only=True, slots=True)\nclass {message.name}:\n{docstring(file, [MESSAGES, place])}\n"
    for index, field in enumerate(message.field):
        yield f"{INDENT}{field.name}: {declaration(field)}"
        yield docstring(file, [MESSAGES, place, MEMBERS, index])
    if message.name == "Options":
        yield f'\n\nclass OptionFields(TypedDict, total=False):\n{INDENT}"""The fields of Options, as keywords."""\n'
        yield from (f"{INDENT}{field.name}: {type_of(field)}" for field in message.field)


def is_choice(message: DescriptorProto) -> bool:
    """Whether `message` holds only a oneof of several messages, and so becomes their union."""
    return all(field.HasField("oneof_index") and not field.proto3_optional for field in message.field)


def module_lines() -> Iterator[str]:
    files = compile_protos()
    yield HEAD
    for file in files:
        for place, enum in enumerate(file.enum_type):
            yield from enum_lines(file, place, enum)
    messages = [(file, place, message) for file in files for place, message in enumerate(file.message_type)]
    for file, place, message in sorted(messages, key=lambda entry: is_choice(entry[2])):
        if is_choice(message):
            yield f"\n\n{message.name}: TypeAlias = {' | '.join(map(type_of, message.field))}"
            yield docstring(file, [MESSAGES, place], "")
        else:
            yield from class_lines(file, place, message)


if __name__ == "__main__":
    print("\n".join(module_lines()))
