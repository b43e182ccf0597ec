"""Packs circles, nested rings and balls into containers, with proven bounds.

>>> tray = Container(id="tray", shape=Rectangle(width=810, height=810))
>>> solve(Problem(objective=Objective.MAX_COUNT, containers=[tray], items=[Item(id="pan", diameter=400)])).objective
4.0
"""

import pkgutil

from ._errors import InputError, RoundelError
from ._json import from_json, to_json
from ._program import Servers
from ._reading import with_items, with_stock
from ._result import MissingRow, Result, Row
from ._solving import Stream, check, solve, stream
from .messages import (
    Backend,
    Circle,
    Container,
    Format,
    Formulation,
    Grid,
    Item,
    Layout,
    Mode,
    Objective,
    Options,
    Packing,
    Pattern,
    Placement,
    Point,
    Polygon,
    Problem,
    Rectangle,
    SolveRequest,
    Sphere,
    Status,
    Stop,
    Zone,
)

# protoc writes its modules into a folder roundel/v1 of the user's own, which this package must not hide.
__path__ = pkgutil.extend_path(__path__, __name__)

__all__ = [
    "Backend",
    "Circle",
    "Container",
    "Format",
    "Formulation",
    "Grid",
    "InputError",
    "Item",
    "Layout",
    "MissingRow",
    "Mode",
    "Objective",
    "Options",
    "Packing",
    "Pattern",
    "Placement",
    "Point",
    "Polygon",
    "Problem",
    "Rectangle",
    "Result",
    "RoundelError",
    "Row",
    "Servers",
    "SolveRequest",
    "Sphere",
    "Status",
    "Stop",
    "Stream",
    "Zone",
    "check",
    "from_json",
    "solve",
    "stream",
    "to_json",
    "with_items",
    "with_stock",
]
