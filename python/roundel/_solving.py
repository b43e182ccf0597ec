"""Solves and checks."""

import json
import os
from collections.abc import Generator, Iterator, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any, TypeAlias, Unpack

from ._errors import InputError
from ._json import camel_case, encode, from_json
from ._program import FilePath, Servers, answers, call
from ._result import Result, result_of
from .messages import CheckResponse, Objective, OptionFields, Options, Packing, Problem, SolveRequest, SolveResponse

Request: TypeAlias = Problem | SolveRequest | Mapping[str, Any] | FilePath
Plan: TypeAlias = SolveResponse | Packing


def solve(
    request: Request,
    *,
    server: Servers | str | None = None,
    start: Plan | None = None,
    previous: Plan | FilePath | None = None,
    **options: Unpack[OptionFields],
) -> Result:
    """Searches until a stop rule is met, and returns the last result.

    `request` is a Problem, a SolveRequest, a request's JSON form as a dict, or the path of a request file. The keywords
    override its options, as in `time_limit=5`. It is solved here, or on `server`. `start` is a result to go on from.
    `previous` is the plan of an order that has since changed, or its file: its layouts become `known_layouts`.

    Raises InputError for bad input, and RoundelError for any other failure.
    """
    form = _form(request, start, previous, options)
    return result_of(form, call("solve", form, _servers(server)))


def stream(
    request: Request,
    *,
    server: Servers | str | None = None,
    start: Plan | None = None,
    previous: Plan | FilePath | None = None,
    **options: Unpack[OptionFields],
) -> "Stream":
    """As `solve`, but yields each better result, and then the last one with its outcome."""
    form = _form(request, start, previous, options)
    return Stream(form, answers("stream", form, _servers(server)))


class Stream(Iterator[Result]):
    """The results of one search. Leaving a loop over it stops the search, and so does `close`."""

    def __init__(self, request: Mapping[str, Any], lines: Generator[dict[str, Any]]) -> None:
        self._request, self._lines = request, lines

    def __next__(self) -> Result:
        return result_of(self._request, next(self._lines))

    def __iter__(self) -> Iterator[Result]:
        # Only the loop holds this generator, so it is closed with the loop even if the stream is kept.
        with closing(self._lines):
            for answer in self._lines:
                yield result_of(self._request, answer)

    def close(self) -> None:
        """Stops the search, and waits until its process has ended."""
        self._lines.close()


def check(request: Request, packing: Plan | None = None, *, previous: Plan | FilePath | None = None) -> CheckResponse:
    """Says whether a request is valid, or whether `packing` is valid for it, and lists each broken rule."""
    form = _form(request, packing, previous, {})
    form["packing"] = form.pop("start", None)
    return from_json(CheckResponse, call("check", form))


def _servers(server: Servers | str | None) -> Servers | None:
    return server if server is None or isinstance(server, Servers) else Servers(server)


def _load(path: FilePath) -> Any:
    try:
        return json.loads(Path(path).read_bytes())
    except ValueError as error:
        raise InputError(str(path), f"is not JSON: {error}") from None


def _layouts(previous: Plan | FilePath) -> Any:
    """The JSON form of the layouts of a result or a packing, or of the file that holds one."""
    plan: Any = previous.packing if isinstance(previous, SolveResponse) else previous
    if isinstance(plan, str | os.PathLike):
        plan = _load(plan)
    if isinstance(plan, Mapping) and "layouts" not in plan:
        plan = plan.get("packing")
    if not isinstance(plan, Packing | Mapping):
        raise InputError("previous", "holds no packing")
    return encode(plan, Packing, "previous").get("layouts", [])


def _form(
    request: Request, start: Plan | None, previous: Plan | FilePath | None, options: OptionFields
) -> dict[str, Any]:
    """The JSON form of `request`, with this `start`, the layouts of the `previous` plan, and these `options`."""
    if isinstance(request, str | os.PathLike):
        request = _load(request)
    form = encode(SolveRequest(problem=request) if isinstance(request, Problem) else request, SolveRequest, "")
    if not isinstance(form, dict):
        raise InputError("request", "must be a Problem, a SolveRequest, a dict or a path")
    if options and isinstance(own := form.get("options") or {}, dict):
        both = [*own.items(), *encode(options, Options, "options").items()]
        form["options"] = {camel_case(name): value for name, value in both}
    if start is not None:
        form["start"] = encode(start.packing if isinstance(start, SolveResponse) else start, Packing, "start")
    if previous is not None and isinstance(problem := form.get("problem"), dict):
        problem.pop("known_layouts", None)
        problem["knownLayouts"] = _layouts(previous)
        if problem.get("objective") in (None, 0, Objective.UNSPECIFIED):
            problem["objective"] = Objective.MIN_COST
    return form
