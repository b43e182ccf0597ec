"""Messages to and from their proto3 JSON form. The program validates them, so little is checked here."""

import base64
import dataclasses
import math
import numbers
import re
import types
from collections.abc import Callable, Iterable, Mapping
from datetime import timedelta
from decimal import Decimal
from functools import cache
from typing import Any, TypeVar, Union, cast, get_args, get_origin, get_type_hints

from ._errors import InputError
from .messages import Seconds, Shape

Message = TypeVar("Message")
Reader = Callable[[Any], Any]
SHAPES: dict[str, type] = {kind.__name__.lower(): kind for kind in get_args(Shape)}


def camel_case(name: str) -> str:
    """A field's name as JSON writes it."""
    return re.sub(r"_([a-z])", lambda match: match[1].upper(), name)


@cache
def _fields(message: type) -> dict[str, tuple[str, Any]]:
    """Each field's name and type, by its name in JSON."""
    hints = get_type_hints(message, include_extras=True)
    return {camel_case(name): (name, _without_none(kind)) for name, kind in hints.items() if name[0] != "_"}


def _without_none(kind: Any) -> Any:
    if get_origin(kind) not in (Union, types.UnionType):
        return kind
    members = [member for member in get_args(kind) if member is not type(None)]
    return members[0] if len(members) == 1 else Shape


def to_json(message: object) -> Any:
    """The JSON form of a message, for `json.dump`. Dicts in that form and messages may hold each other."""
    return encode(message, type(message), "")


def encode(value: Any, kind: Any, path: str) -> Any:
    """The JSON form of `value`. `kind` is the type that its field declares, and `path` names the field in errors."""
    if kind == Seconds and isinstance(value, numbers.Real | timedelta):
        return f"{value.total_seconds() if isinstance(value, timedelta) else float(value):.9f}s"
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real | Decimal):
        if not math.isfinite(value):
            raise InputError(path, f"must be a finite number, not {value}")
        return float(value)
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        name = type(value).__name__.lower()
        return encode({name: value}, None, path) if kind == Shape else _encode_message(value, path)
    if isinstance(value, Mapping):
        known = _fields(kind) if isinstance(kind, type) and dataclasses.is_dataclass(kind) else {}
        kinds = {key: known.get(camel_case(str(key)), ("", None))[1] for key in value}
        return {str(key): encode(own, kinds[key], f"{path}.{key}".lstrip(".")) for key, own in value.items()}
    if isinstance(value, Iterable) and not hasattr(value, "columns"):
        each = get_args(kind)[0] if get_origin(kind) is list else None
        return [encode(entry, each, f"{path}[{index}]") for index, entry in enumerate(value)]
    hint = "; read a table with roundel.with_items" if hasattr(value, "columns") else ""
    raise InputError(path, f"cannot be a {type(value).__name__}{hint}")


@cache
def _blank(message: type) -> Any:
    return message()


def _encode_message(message: Any, path: str) -> dict[str, Any]:
    own_type: type = type(message)
    encoded = {}
    for key, (name, kind) in _fields(own_type).items():
        value, default = getattr(message, name), getattr(_blank(own_type), name)
        if type(value) is not type(default) or value != default:
            encoded[key] = encode(value, kind, f"{path}.{key}".lstrip("."))
    return encoded


def from_json(message: type[Message], form: Mapping[str, Any]) -> Message:
    """The `message` with this JSON `form`, as Roundel saves it."""
    return cast(Message, _reader(cast(Any, message))(form))


@cache
def _reader(kind: Any) -> Reader:
    if kind == Seconds:
        return lambda text: float(text.removesuffix("s"))
    if kind == Shape:
        return _read_shape
    if get_origin(kind) is list:
        each = _reader(get_args(kind)[0])
        return lambda entries: [each(entry) for entry in entries]
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        return _message_reader(kind)
    return base64.b64decode if kind is bytes else cast(Reader, kind)


def _read_shape(form: Mapping[str, Any]) -> Any:
    [(name, own)] = form.items()
    return _reader(SHAPES[name])(own)


def _message_reader(message: type) -> Reader:
    readers = {key: (name, _reader(kind)) for json, (name, kind) in _fields(message).items() for key in (json, name)}

    def read(form: Mapping[str, Any]) -> Any:
        fields, key = {}, ""
        try:
            for key, value in form.items():
                name, reader = readers[key]
                if value is not None:
                    fields[name] = reader(value)
        except InputError as error:
            raise InputError(f"{key}.{error.field}", error.cause) from None
        except (AttributeError, KeyError, TypeError, ValueError) as error:
            raise InputError(key, f"is no field of {message.__name__}, or has a wrong value") from error
        return message(**fields)

    return read
