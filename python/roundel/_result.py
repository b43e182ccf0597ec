"""A result, as rows, as files and as a picture."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NotRequired, TypedDict

from ._errors import InputError, RoundelError
from ._json import from_json, to_json
from ._program import FilePath, call
from .messages import Container, Format, Problem, RenderResponse, SolveResponse, Status, Stop

SUFFIXES = {f".{kind.name.lower()}": kind for kind in Format if kind not in (Format.UNSPECIFIED, Format.REMNANTS)}
# The most placements that are drawn in a notebook. It saves its pictures, and a larger one would make it slow to open.
MOST_DRAWN = 20_000


class Row(TypedDict):
    """One placement. As in the CSV, layouts and placements count from 1, and `host` is the ring's placement."""

    layout: int
    container: str
    repeat: int
    placement: int
    item: str
    x: float
    y: float
    z: float
    diameter: float
    inner_diameter: float
    host: int | None
    group: NotRequired[str]
    """Present if any item of the problem has a group."""


class MissingRow(TypedDict):
    """An item of which the plan holds too few. `cost` is that of all its missing pieces."""

    item: str
    group: str
    missing: int
    cost: float


@dataclass(kw_only=True, slots=True, repr=False)
class Result(SolveResponse):
    """A SolveResponse that knows its problem."""

    _problem: Mapping[str, Any] = field(default_factory=dict, compare=False)

    @property
    def status(self) -> Status:
        """What is known about the result. It is FEASIBLE until the search ends."""
        return self.outcome.status if self.outcome else Status.FEASIBLE

    @property
    def relative_gap(self) -> float | None:
        """How far the bound lies from the objective, as a share of the objective."""
        return abs(self.bound / self.objective - 1) if self.objective and self.bound is not None else None

    def rows(self) -> list[Row]:
        """A row for each placement of each layout, as `pandas.DataFrame` and `polars.DataFrame` take them."""
        items = {item["id"]: item for item in self._problem["items"]}
        rows = [
            Row(
                layout=number,
                container=layout.container,
                repeat=layout.repeat or 1,
                placement=place,
                item=placed.item,
                x=placed.x,
                y=placed.y,
                z=placed.z,
                diameter=float((item := items[placed.item])["diameter"]),
                inner_diameter=float(item.get("innerDiameter") or item.get("inner_diameter") or 0),
                host=None if placed.host is None else placed.host + 1,
            )
            for number, layout in enumerate(self.packing.layouts if self.packing else [], 1)
            for place, placed in enumerate(layout.placements, 1)
        ]
        if groups := self._groups():
            for row in rows:
                row["group"] = groups.get(row["item"], "")
        return rows

    def missing(self) -> list[MissingRow]:
        """A row for each item of which the plan holds fewer pieces than were ordered."""
        groups = self._groups()
        return [
            MissingRow(item=short.item, group=groups.get(short.item, ""), missing=short.count, cost=short.cost)
            for short in (self.costs.missing if self.costs else [])
        ]

    def _groups(self) -> dict[str, str]:
        """The group of each item that has one, by the item's id."""
        return {item["id"]: item["group"] for item in self._problem["items"] if item.get("group")}

    def render(self, format: Format, *, layout: int | None = None, labels: bool = False) -> bytes:
        """The packing as a file: all of it, or the `layout` at this index from 0. `labels` names each part in a DXF."""
        plan = {"problem": self._problem, "packing": self.packing, "format": format, "layout": layout, "labels": labels}
        return from_json(RenderResponse, call("render", to_json(plan))).content

    def save(self, path: FilePath, *, layout: int | None = None, labels: bool = False) -> None:
        """Writes the format that the suffix names. A .json file holds the result itself, for the command line."""
        suffix = Path(path).suffix.lower()
        if suffix != ".json" and suffix not in SUFFIXES:
            raise InputError("path", f"must end in {', '.join(SUFFIXES)} or .json")
        if suffix == ".json":
            Path(path).write_text(json.dumps(to_json(self)))
        else:
            Path(path).write_bytes(self.render(SUFFIXES[suffix], layout=layout, labels=labels))

    def remnants(self) -> list[Container]:
        """The partly cut sheets, as stock for another problem."""
        return from_json(Problem, json.loads(self.render(Format.REMNANTS))).containers

    def __repr__(self) -> str:
        placed = sum(count.placed for count in self.item_counts)
        return f"<Result {self.status.name}: {placed} placed, objective {self.objective}, bound {self.bound}>"

    def _repr_svg_(self) -> str | None:
        if not self.packing or sum(len(layout.placements) for layout in self.packing.layouts) > MOST_DRAWN:
            return None
        return self.render(Format.SVG).decode()


def result_of(request: Mapping[str, Any], answer: Mapping[str, Any]) -> Result:
    """The result that the program gave for `request`."""
    result = from_json(Result, answer)
    result._problem = request["problem"]
    if result.packing is None and result.outcome and result.outcome.stop == Stop.FAILURE:
        raise RoundelError(result.outcome.detail)
    return result
