"""Items and stock from sheets, drawings and tables, through the reader that the command line uses."""

import logging
import os
import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, Protocol, TypeAlias, TypedDict, Unpack

from ._errors import InputError
from ._json import camel_case, from_json, to_json
from ._program import FilePath, call
from ._tables import workbook
from .messages import Container, Problem, ReadRequest, ReadResponse

# The stack level at which a warning points to the caller of `with_items` or `with_stock`.
CALLER = 3


class Table(Protocol):
    """A pandas or polars DataFrame."""

    @property
    def columns(self) -> Any:
        """The table's headings."""


Source: TypeAlias = FilePath | bytes | Table | Sequence[Mapping[str, Any]]


class Reading(TypedDict, total=False):
    """Settings that a file does not hold. Each works as the command line's flag of that name."""

    columns: Mapping[str, str | int]
    """For a role such as "diameter", its column's heading or number from 1."""
    weight_unit: str
    piece_length: str | float
    split_by: Sequence[str]
    decimal_mark: Literal["point", "comma"]
    encoding: str
    worksheet: str
    layers: Sequence[str]
    quantity: int


def with_items(problem: Problem, source: Source, **reading: Unpack[Reading]) -> Problem:
    """A copy of `problem` with the items of an order sheet, a drawing or a table, in the problem's unit.

    The problem's objective decides whether a quantity is a demand or a limit. The logger `roundel` tells, at INFO,
    which column became what. In an error, a table's headings are row 1.

    Priorities become shortfall costs that outweigh the problem's containers, so add the stock and the costs first.
    """
    limit = max((own.max_weight for own in problem.containers if own.max_weight is not None), default=None)
    job = [f"objective={problem.objective}", f"mode={problem.mode}"]
    job += [] if limit is None else [f"maxWeight={limit} {problem.weight_unit}".strip()]
    if problem.containers:
        job.append(f"containerCost={_dearest(problem.containers) + problem.layout_cost + problem.split_cost}")
    file = _read(problem, source, job + _options(reading), stock=False)
    weight_unit = file.weight_unit or problem.weight_unit
    return replace(problem, items=file.items, unit=problem.unit or file.unit, weight_unit=weight_unit)


def with_stock(problem: Problem, source: Source, **reading: Unpack[Reading]) -> Problem:
    """A copy of `problem` that also has the containers of a stock sheet, an outline, saved remnants or a table."""
    file = _read(problem, source, _options(reading), stock=True)
    shortfall_costs = [item.shortfall_cost for item in problem.items if item.shortfall_cost is not None]
    if shortfall_costs and _dearest(problem.containers) < min(shortfall_costs) <= _dearest(file.containers):
        warnings.warn(
            "a container of this stock costs more than a missing piece, so pieces may be left out while stock remains; "
            "if the items have priorities, read them after the stock",
            stacklevel=CALLER - 1,
        )
    return replace(problem, containers=[*problem.containers, *file.containers], unit=problem.unit or file.unit)


def _dearest(containers: Sequence[Container]) -> float:
    """The greatest cost of `containers`; 0 if there are none."""
    return max((1 if container.cost is None else container.cost for container in containers), default=0)


def _options(reading: Reading) -> list[str]:
    def names(given: Sequence[str]) -> Sequence[str]:
        return [given] if isinstance(given, str) else given

    options = [f"column={role}={heading}" for role, heading in reading.get("columns", {}).items()]
    options += [f"layer={layer}" for layer in names(reading.get("layers", []))]
    options += [f"splitBy={','.join(names(reading['split_by'])) or 'none'}"] if "split_by" in reading else []
    plain = {name: value for name, value in reading.items() if name not in ("columns", "layers", "split_by")}
    return options + [f"{camel_case(name)}={value}" for name, value in plain.items()]


def _read(problem: Problem, source: Source, options: list[str], *, stock: bool) -> ReadResponse:
    options = options + ([f"unit={problem.unit}"] if problem.unit else [])
    if isinstance(source, str | os.PathLike):
        options, source = [*options, f"name={Path(source).stem}"], Path(source).read_bytes()
    request = ReadRequest(
        content=source if isinstance(source, bytes) else workbook(source), stock=stock, options=options
    )
    try:
        file = from_json(ReadResponse, call("read", to_json(request)))
    except InputError as error:
        raise InputError(error.field, _in_python_terms(error.cause)) from None
    logging.getLogger("roundel").info("%s", file.reading)
    if not problem.unit and file.unit not in ("", "mm"):
        file.warnings.append(
            f"the problem's other lengths are taken to be in {file.unit}; if they are not, give --unit"
        )
    for warning in file.warnings:
        warnings.warn(_in_python_terms(warning), stacklevel=CALLER)
    return file


def _in_python_terms(message: str) -> str:
    """`message` with the command line's flags replaced by their Python equivalents."""
    message = re.sub(r"--column ([a-z-]+)=(\w+)", r'columns={"\1": "\2"}', message)
    message = message.replace("give containerCost", "add the containers before the items")
    own = {"unit": "Problem.unit", "max-weight": "Container.max_weight", "column": "columns=", "layer": "layers="}
    return re.sub(r"(?<= )--([a-z-]+)", lambda flag: own.get(flag[1], flag[1].replace("-", "_") + "="), message)
