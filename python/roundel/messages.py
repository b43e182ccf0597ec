"""The protocol's messages. `make messages` writes this file from proto/roundel/v1: edit those instead."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Annotated, TypeAlias, TypedDict

Seconds: TypeAlias = Annotated[float, "Duration"]


class Backend(StrEnum):
    """Which search runs."""

    UNSPECIFIED = "BACKEND_UNSPECIFIED"
    """The same as BACKEND_AUTO."""
    AUTO = "BACKEND_AUTO"
    """Every search that suits the problem. They share one best packing."""
    LAGRANGIAN = "BACKEND_LAGRANGIAN"
    """Lagrangian relaxation and local search on a grid."""
    EXACT = "BACKEND_EXACT"
    """Integer programming on a grid, with HiGHS."""


class Formulation(StrEnum):
    """How the exact backend's integer program forbids overlaps. All five allow the same packings."""

    UNSPECIFIED = "FORMULATION_UNSPECIFIED"
    """The same as FORMULATION_CLIQUE."""
    CLIQUE = "FORMULATION_CLIQUE"
    """One row for each set of positions that all conflict with each other."""
    COMPLETE = "FORMULATION_COMPLETE"
    """One row for each ordered pair of conflicting positions."""
    HALF = "FORMULATION_HALF"
    """One row for each pair of conflicting positions."""
    COMPACT = "FORMULATION_COMPACT"
    """One row for each position: the sum of its complete rows."""
    COMPACT_HALF = "FORMULATION_COMPACT_HALF"
    """One row for each position: the sum of its half rows."""


class Chock(StrEnum):
    """The sides on which a pipe needs a chock."""

    UNSPECIFIED = "CHOCK_UNSPECIFIED"
    """The pipe needs no chock."""
    LEFT = "CHOCK_LEFT"
    """On the side of lower x."""
    RIGHT = "CHOCK_RIGHT"
    """On the side of higher x."""
    BOTH = "CHOCK_BOTH"
    """On both sides."""


class Pattern(StrEnum):
    """How regular a layout must be. All but PATTERN_FREE need MODE_FLAT and no grid, and their search leaves bores
    empty.
    """

    UNSPECIFIED = "PATTERN_UNSPECIFIED"
    """The same as PATTERN_FREE."""
    FREE = "PATTERN_FREE"
    """Items may lie anywhere."""
    TRIANGULAR = "PATTERN_TRIANGULAR"
    """A layout's centres lie on one triangular lattice, whose pitch is the largest item's diameter plus `gap`. The
    lattice may have any offset, and its rows run at 0, 30, 45 or 90 degrees.
    """
    SQUARE = "PATTERN_SQUARE"
    """As PATTERN_TRIANGULAR, on a square lattice."""
    CONCENTRIC = "PATTERN_CONCENTRIC"
    """In a round container, any two items are equally far from its centre, or their distances differ by at least
    their radii plus `gap`.
    """


class Mode(StrEnum):
    """What a container's shape stands for, and how the items must rest. The grid backends refuse MODE_LYING and
    MODE_STANDING.
    """

    UNSPECIFIED = "MODE_UNSPECIFIED"
    """The same as MODE_FLAT."""
    FLAT = "MODE_FLAT"
    """The shape is a sheet or a floor, seen from above. Lengths are not used."""
    LYING = "MODE_LYING"
    """The shape is an upright cross-section, and gravity pulls toward lower y. Placements are in loading order. Each
    lies straight above a contact with the outline, a flat keep-out or its host's bore, or is lifted by two
    contacts from its left and its right. An earlier item counts as a contact if it supports at least three
    quarters of the later one's length, alone or together with the earlier items that touch from the same
    direction.
    """
    STANDING = "MODE_STANDING"
    """The shape is a floor. Placements are in loading order. Each stands on the floor, or centred on an earlier item
    whose diameter is at least its own and whose bore is narrower.
    """
    SPHERES = "MODE_SPHERES"
    """Items are solid balls, worth their volume by default. The shape is a sphere, or the section of a box, a
    cylinder or a prism that extends from z = 0 to its `length`. The margin holds at every face, and keep-outs and
    zones extend through the whole length. Nothing needs to rest on anything.
    """


class Objective(StrEnum):
    """What makes one packing better than another."""

    UNSPECIFIED = "OBJECTIVE_UNSPECIFIED"
    """The same as OBJECTIVE_MAX_VALUE."""
    MAX_VALUE = "OBJECTIVE_MAX_VALUE"
    """The greatest total value of the placed items."""
    MAX_COUNT = "OBJECTIVE_MAX_COUNT"
    """The greatest number of placed items."""
    MIN_COST = "OBJECTIVE_MIN_COST"
    """The least total cost of the containers that hold the order, with the costs of new layouts, split groups and
    missing pieces.
    """
    MIN_LENGTH = "OBJECTIVE_MIN_LENGTH"
    """The least width of one rectangle, at its given height. In MODE_SPHERES, the least `length` of one container."""
    MIN_SIZE = "OBJECTIVE_MIN_SIZE"
    """The least side of one square, or diameter of one circle. In MODE_SPHERES, of one cube or sphere."""
    MIN_PERIMETER = "OBJECTIVE_MIN_PERIMETER"
    """The least perimeter of one rectangle."""
    MIN_AREA = "OBJECTIVE_MIN_AREA"
    """The least area of one rectangle."""


class Status(StrEnum):
    """What is known about a result. The OPTIMAL and INFEASIBLE ones are proofs."""

    UNSPECIFIED = "STATUS_UNSPECIFIED"
    """Never sent."""
    OPTIMAL = "STATUS_OPTIMAL"
    """No packing at all is better."""
    OPTIMAL_ON_GRID = "STATUS_OPTIMAL_ON_GRID"
    """No packing on the reported grid is better."""
    FEASIBLE = "STATUS_FEASIBLE"
    """The packing is valid; a better one may exist."""
    INFEASIBLE = "STATUS_INFEASIBLE"
    """No packing at all meets the least counts."""
    INFEASIBLE_ON_GRID = "STATUS_INFEASIBLE_ON_GRID"
    """No packing on the reported grid meets the least counts."""
    NO_SOLUTION_FOUND = "STATUS_NO_SOLUTION_FOUND"
    """The search ended without a packing; one may exist."""


class Stop(StrEnum):
    """Why a search ended."""

    UNSPECIFIED = "STOP_UNSPECIFIED"
    """Never sent."""
    PROOF = "STOP_PROOF"
    """The status is proven."""
    TIME = "STOP_TIME"
    """The time limit, or the call's deadline."""
    WORK = "STOP_WORK"
    """The work limit."""
    GAP = "STOP_GAP"
    """The relative gap was reached."""
    TARGET = "STOP_TARGET"
    """The target was reached."""
    STALL = "STOP_STALL"
    """The stall limit, or no search had anything left to try."""
    SHUTDOWN = "STOP_SHUTDOWN"
    """The server is shutting down. Continue on another through `start`."""
    FAILURE = "STOP_FAILURE"
    """A backend failed; the outcome's `detail` says how."""
    CANCELLED = "STOP_CANCELLED"
    """The caller asked to stop."""


class Format(StrEnum):
    """A file format for a packing."""

    UNSPECIFIED = "FORMAT_UNSPECIFIED"
    """The same as FORMAT_SVG."""
    SVG = "FORMAT_SVG"
    """A drawing for people."""
    DXF = "FORMAT_DXF"
    """A drawing for cutters. MODE_SPHERES has none."""
    CSV = "FORMAT_CSV"
    """A table of placements."""
    HTML = "FORMAT_HTML"
    """A report to print, with a page for each layout."""
    REMNANTS = "FORMAT_REMNANTS"
    """The partly cut sheets as stock for another job: a Problem as JSON, with only its unit and its containers."""
    VTK = "FORMAT_VTK"
    """In MODE_SPHERES, the balls as points with their radii, for ParaView."""


@dataclass(kw_only=True, slots=True)
class Point:
    """A position. The y axis points up."""

    x: float = 0.0
    """Horizontal coordinate."""
    y: float = 0.0
    """Vertical coordinate."""


@dataclass(kw_only=True, slots=True)
class Rectangle:
    """A rectangle with its sides along the axes."""

    x: float = 0.0
    """The left side."""
    y: float = 0.0
    """The bottom side."""
    width: float | None = None
    """Left out where the objective chooses it."""
    height: float | None = None
    """Left out where the objective chooses it."""


@dataclass(kw_only=True, slots=True)
class Circle:
    """A circle."""

    x: float = 0.0
    """The centre's horizontal coordinate."""
    y: float = 0.0
    """The centre's vertical coordinate."""
    diameter: float | None = None
    """Left out where the objective chooses it."""


@dataclass(kw_only=True, slots=True)
class Polygon:
    """A polygon, convex or not, whose edges neither cross nor touch."""

    points: list[Point] = field(default_factory=list)
    """At least three corners, in either direction. The last joins the first."""


@dataclass(kw_only=True, slots=True)
class Sphere:
    """A sphere."""

    x: float = 0.0
    """The centre's x."""
    y: float = 0.0
    """The centre's y."""
    z: float = 0.0
    """The centre's z."""
    diameter: float | None = None
    """Left out where the objective chooses it."""


@dataclass(kw_only=True, slots=True)
class Options:
    """How to search, and when to stop. The first stop rule that is met ends the search."""

    backend: Backend = Backend.UNSPECIFIED
    """Default: BACKEND_AUTO."""
    time_limit: Seconds | None = None
    """Counted from the request's arrival. Default: 10 seconds."""
    grid: Grid | None = None
    """Centres must lie on this grid. Without it, the Lagrangian and exact backends choose a grid and report it, and
    BACKEND_AUTO places freely.
    """
    formulation: Formulation = Formulation.UNSPECIFIED
    """For BACKEND_EXACT. Default: FORMULATION_CLIQUE."""
    seed: int = 0
    """On one thread, the same request, seed and work limit give the same packing."""
    work_limit: int | None = None
    """Stop after this much work. A unit is roughly a microsecond of search."""
    relative_gap: float | None = None
    """Stop once |bound - objective| / objective is at most this. A search on a grid measures the gap against the
    grid's bound.
    """
    target: float | None = None
    """Stop once the objective is at least this good."""
    stall_limit: Seconds | None = None
    """Stop once the packing has not improved for this long."""
    threads: int | None = None
    """The most threads to search with. Default: all that the solver allows one solve, or 1 when `work_limit` is set."""
    unaided: bool = False
    """For BACKEND_EXACT: hand HiGHS the whole formulation, with no help from the Lagrangian search. It is slower,
    and serves to compare formulations.
    """


class OptionFields(TypedDict, total=False):
    """The fields of Options, as keywords."""

    backend: Backend
    time_limit: Seconds
    grid: Grid
    formulation: Formulation
    seed: int
    work_limit: int
    relative_gap: float
    target: float
    stall_limit: Seconds
    threads: int
    unaided: bool


@dataclass(kw_only=True, slots=True)
class Grid:
    """The positions origin + (i step, j step_y), for all whole numbers i and j. In MODE_SPHERES each is repeated at
    every z of origin_z + k step_z.
    """

    step: float = 0.0
    """The horizontal distance between nodes."""
    step_y: float | None = None
    """The vertical distance between nodes. Default: `step`."""
    origin: Point | None = None
    """Any one node. Default: (0, 0)."""
    step_z: float | None = None
    """In MODE_SPHERES, the distance between nodes along z. Default: `step`."""
    origin_z: float = 0.0
    """In MODE_SPHERES, the z of any one node."""


@dataclass(kw_only=True, slots=True)
class Packing:
    """Where every placed item lies."""

    layouts: list[Layout] = field(default_factory=list)
    """One entry for each different way in which a container is packed."""


@dataclass(kw_only=True, slots=True)
class Layout:
    """One way of packing a container."""

    container: str = ""
    """The container's id."""
    repeat: int | None = None
    """How many containers are packed this way: 1 or more. Default: 1."""
    shape: Shape | None = None
    """The container's outline with every dimension filled in. As input it may be left out, unless the objective
    chooses a dimension.
    """
    placements: list[Placement] = field(default_factory=list)
    """Every item in the container, nested and fixed ones included. Lying or standing, they are in loading order."""
    utilization: float = 0.0
    """Output only. The share of the container that the items' material takes, from 0 to 1. A ring counts without its
    bore.
    """
    weight: float = 0.0
    """Output only. The weight of the items in one such container."""
    fill: float = 0.0
    """Output only. The share of the container that the load fills, from 0 to 1. A ring counts with its bore, and
    what lies in a bore does not count again.
    """
    centre_of_gravity: Position | None = None
    """Output only. Absent where the items weigh nothing."""
    load_height: float | None = None
    """Output only, and absent in MODE_FLAT. From the container's lowest point to the top of the load."""
    material: str = ""
    """Output only. The material that the layout's container or items name."""
    cutting: Cutting | None = None
    """Output only, and absent outside MODE_FLAT."""
    length: float | None = None
    """In MODE_SPHERES, the container's third side; a sphere has none. As input it may be left out, except under
    OBJECTIVE_MIN_LENGTH.
    """


@dataclass(kw_only=True, slots=True)
class Cutting:
    """The totals for cutting one sheet of a layout."""

    cut_length: float = 0.0
    """The total length of all rims, bores and holes."""
    pierces: int = 0
    """The number of pierces: one for each rim, bore and hole."""
    offcut: Rectangle | None = None
    """The largest strip along a side of a rectangular sheet that keeps `gap` from the items and has no keep-out.
    Absent where the smallest item would not fit.
    """
    scrap: float = 0.0
    """The area that is neither an item nor the offcut."""


@dataclass(kw_only=True, slots=True)
class Position:
    """A position in a container."""

    x: float = 0.0
    """As a placement's x."""
    y: float = 0.0
    """As a placement's y."""
    z: float = 0.0
    """Along the container's length."""


@dataclass(kw_only=True, slots=True)
class Placement:
    """One item at one position."""

    item: str = ""
    """The item's id."""
    x: float = 0.0
    """The centre's horizontal coordinate."""
    y: float = 0.0
    """The centre's vertical coordinate."""
    host: int | None = None
    """Output only. For a nested item, the index in the layout's placements of the innermost ring around it."""
    z: float = 0.0
    """Where the item starts along the container's length: from the front when lying, and the height of its base when
    standing. In MODE_SPHERES it is the ball's centre. Not used in MODE_FLAT.
    """
    rests_on: list[int] = field(default_factory=list)
    """Output only. The indices of the earlier placements that the item rests on."""
    rests_on_container: bool = False
    """Output only. Whether the item rests on the floor, a wall or a keep-out."""
    chock: Chock = Chock.UNSPECIFIED
    """Output only. Where a pipe on the floor needs a chock, since a later one pushes it sideways and no wall or
    touching pipe takes the push.
    """


@dataclass(kw_only=True, slots=True)
class Problem:
    """What to pack, into what, and with which objective. Touching is legal. A rule holds when it is met to within
    1e-9 of the container's longest side, where its `length` counts as a side. For this tolerance, a shape counts
    as at most 10,000 times as long as it is wide. An item with its margins may exceed the container's width or
    height by only 2e-9 of that width or height.
    """

    containers: list[Container] = field(default_factory=list)
    """The stock. At least one."""
    items: list[Item] = field(default_factory=list)
    """The item types. At least one."""
    objective: Objective = Objective.UNSPECIFIED
    """Default: OBJECTIVE_MAX_VALUE."""
    gap: float = 0.0
    """Least distance between two items: the kerf."""
    bore_gap: float | None = None
    """Least distance between a nested item and its host's bore. Default: `gap`."""
    max_nesting_depth: int | None = None
    """Most rings around any one item. 0 forbids nesting. Default: no limit."""
    unit: str = ""
    """The unit of every length, such as 'mm' or 'in'. It labels drawings and scales nothing."""
    weight_unit: str = ""
    """The unit of every weight, such as 'kg'. It labels results and scales nothing."""
    mode: Mode = Mode.UNSPECIFIED
    """Default: MODE_FLAT."""
    pattern: Pattern = Pattern.UNSPECIFIED
    """Default: PATTERN_FREE."""
    layout_cost: float = 0.0
    """The cost of setting up one layout, paid once however often the layout is repeated. It needs
    OBJECTIVE_MIN_COST.
    """
    split_cost: float = 0.0
    """The cost of each container after the first that holds items of one `group`. It needs OBJECTIVE_MIN_COST."""
    known_layouts: list[Layout] = field(default_factory=list)
    """Layouts that are already set up, such as those of an earlier plan. The search starts from them, and a layout
    with the same container and the same items at the same places, to six decimals, pays no `layout_cost`. One
    that does not suit the problem gives a warning. They need OBJECTIVE_MIN_COST.
    """


@dataclass(kw_only=True, slots=True)
class Item:
    """One type of disc or ring."""

    id: str = ""
    """Unique among the items, and not empty."""
    diameter: float = 0.0
    """The outer diameter."""
    inner_diameter: float = 0.0
    """The bore's diameter. Above 0 it makes the item a ring, whose bore may hold items of a smaller diameter. Equal
    to `diameter` for a wall of no thickness.
    """
    min_count: int = 0
    """The least number to place, over all containers."""
    max_count: int | None = None
    """The most to place, over all containers. Default: no limit under a MAX objective, `min_count` under a MIN one."""
    value: float | None = None
    """What one piece is worth under OBJECTIVE_MAX_VALUE; not negative. Default: the area of its outer circle, or a
    ball's volume.
    """
    weight: float = 0.0
    """The weight of one piece. It counts against a container's `max_weight`."""
    length: float | None = None
    """The item's length when lying, or its height when standing. Two items keep the gap, or nest, only where their
    lengths overlap; their ends may touch. Default: the container's whole length.
    """
    max_load: float | None = None
    """In MODE_STANDING, the most weight that may stand on one piece in total. 0 forbids stacking on it. Default: no
    limit.
    """
    material: str = ""
    """What the item is made of, such as 'S235 20'. A layout's container and items name at most one material among
    them; a blank material goes with any.
    """
    holes: list[Circle] = field(default_factory=list)
    """Holes to cut beside the bore, such as bolt holes, placed from the item's centre. They are drawn and counted,
    and hold nothing.
    """
    shortfall_cost: float | None = None
    """If present, the plan may hold fewer than `min_count`, and each missing piece costs this much. It needs
    OBJECTIVE_MIN_COST.
    """
    group: str = ""
    """A customer or an order number, whose items `split_cost` keeps together. A blank group is no group. It needs
    OBJECTIVE_MIN_COST.
    """


@dataclass(kw_only=True, slots=True)
class Container:
    """One type of sheet, floor or cross-section."""

    id: str = ""
    """Unique among the containers, and not empty."""
    shape: Shape | None = None
    """The outline. Dimensions that the objective chooses are left out; a rectangle then grows from its lower left
    corner, a circle from its centre.
    """
    margin: float = 0.0
    """Least distance from an item to the outline and to each keep-out."""
    count: int | None = None
    """How many are in stock. Default: 1, or no limit under OBJECTIVE_MIN_COST."""
    cost: float | None = None
    """What using one container costs under OBJECTIVE_MIN_COST. Default: 1."""
    max_weight: float | None = None
    """The most that the items in one container may weigh. Default: no limit."""
    keep_outs: list[Shape] = field(default_factory=list)
    """Shapes that no item may touch: defects, clamps, earlier cuts."""
    zones: list[Zone] = field(default_factory=list)
    """Position-dependent value, for OBJECTIVE_MAX_VALUE. The first match counts."""
    fixed: list[Placement] = field(default_factory=list)
    """Placements that must stay. The container is used at least once, each use holds them, and they count toward
    their items' quantities. Lying or standing, they are loaded first and in this order.
    """
    length: float | None = None
    """The container's length along the pipes in MODE_LYING, or its height in MODE_STANDING. Without one, all items
    are side by side. In MODE_SPHERES it is the third side, and required unless the shape is a sphere or the
    objective chooses it.
    """
    balance: Shape | None = None
    """A shape that must contain the x and y of the load's centre of gravity. The grid backends refuse it."""
    material: str = ""
    """What the container is made of, or which material it takes. If blank, it takes any one material."""
    max_fill: float | None = None
    """In MODE_FLAT, the largest share of the outline's area, from 0 to 1, that the items may cover. An item counts
    with its whole outer circle, unless it lies in a bore. The grid backends refuse it.
    """


@dataclass(kw_only=True, slots=True)
class Zone:
    """A part of a container in which items are worth more, or less."""

    shape: Shape | None = None
    """An item is in the zone when its centre lies in or on this shape, to within the tolerance."""
    factor: float = 0.0
    """Multiplies the item's value; not negative."""


@dataclass(kw_only=True, slots=True)
class SolveRequest:
    """A problem to solve."""

    problem: Problem | None = None
    """Required."""
    options: Options | None = None
    """How to search, and when to stop."""
    start: Packing | None = None
    """A packing to continue from. No result is worse than it. An invalid packing is refused."""


@dataclass(kw_only=True, slots=True)
class SolveResponse:
    """The state of a search."""

    sequence: int = 0
    """Position in the stream, from 1."""
    elapsed: Seconds | None = None
    """Time since the request arrived."""
    packing: Packing | None = None
    """A complete, valid packing that is strictly better than the previous one. Left out where only a bound moved,
    and from a heartbeat. The last message repeats the best packing.
    """
    objective: float | None = None
    """The objective value of the best packing so far. Absent while there is none."""
    bound: float | None = None
    """No packing at all, on or off a grid, is better. Absent while unknown."""
    grid_bound: float | None = None
    """No packing on `grid` is better. It says nothing about free placement."""
    outcome: Outcome | None = None
    """On the last message alone."""
    grid: Grid | None = None
    """The grid that the search is confined to, asked for or chosen."""
    warnings: list[str] = field(default_factory=list)
    """What the caller should know, such as an item that fits nowhere."""
    item_counts: list[ItemCount] = field(default_factory=list)
    """Comes with `packing`: one entry for each item, in the problem's order."""
    limited_by: str = ""
    """What keeps the result from being better, as far as the bound shows: a phrase for people, such as 'the weight
    limit' or 'the area'. It refers to `grid_bound` where there is one. Empty without a packing or a bound.
    """
    materials: list[MaterialTotal] = field(default_factory=list)
    """Comes with `packing`, where a layout has a material: one entry for each material, in the order of the layouts."""
    costs: Costs | None = None
    """Comes with `packing`, where the problem has a layout cost, known layouts, a group or a shortfall cost."""


@dataclass(kw_only=True, slots=True)
class Costs:
    """What a plan costs, and why. The four amounts add up to the objective."""

    containers: float = 0.0
    """The cost of the containers."""
    layouts: float = 0.0
    """`layout_cost` for each layout that is not known."""
    splits: float = 0.0
    """`split_cost` for each container after the first of each group."""
    shortfall: float = 0.0
    """`shortfall_cost` for each missing piece."""
    missing: list[MissingItem] = field(default_factory=list)
    """The items with fewer pieces than their `min_count`, in the problem's order."""
    split_groups: list[SplitGroup] = field(default_factory=list)
    """The groups that lie in more than one container, in the problem's order."""
    changes: LayoutChanges | None = None
    """Present where the problem has `known_layouts`."""


@dataclass(kw_only=True, slots=True)
class MissingItem:
    """An item of which a plan holds too few."""

    item: str = ""
    """The item's id."""
    count: int = 0
    """How many pieces are missing."""
    cost: float = 0.0
    """What these pieces cost together."""


@dataclass(kw_only=True, slots=True)
class SplitGroup:
    """A group that lies in several containers."""

    group: str = ""
    """The group's name."""
    containers: int = 0
    """How many containers hold its items."""


@dataclass(kw_only=True, slots=True)
class LayoutChanges:
    """How a plan differs from the problem's `known_layouts`. Indices count from 0."""

    kept: list[KeptLayout] = field(default_factory=list)
    """The packing's layouts that are known."""
    new: list[int] = field(default_factory=list)
    """The indices in the packing's `layouts` of those that are not known."""
    dropped: list[int] = field(default_factory=list)
    """The indices in `known_layouts` of those that the packing does not use."""


@dataclass(kw_only=True, slots=True)
class KeptLayout:
    """A known layout that a plan uses unchanged, though perhaps with another `repeat`."""

    layout: int = 0
    """Its index in the packing's `layouts`."""
    known: int = 0
    """Its index in the problem's `known_layouts`."""


@dataclass(kw_only=True, slots=True)
class MaterialTotal:
    """The totals over the layouts of one material."""

    material: str = ""
    """Blank for the layouts that name none."""
    objective: float = 0.0
    """These layouts' part of the objective. Under OBJECTIVE_MIN_COST it is the cost of their containers alone."""
    containers: int = 0
    """How many containers these layouts use."""
    pieces: int = 0
    """How many items these layouts hold."""


@dataclass(kw_only=True, slots=True)
class ItemCount:
    """How many of one item a packing holds."""

    item: str = ""
    """The item's id."""
    placed: int = 0
    """The number placed over all layouts, with their repeats."""
    unplaced: int | None = None
    """How many more were wanted: up to `max_count` under a MAX objective, and up to `min_count` under a MIN one.
    Absent where the item has no limit.
    """
    piece_cost: float | None = None
    """Under OBJECTIVE_MIN_COST, what one piece costs on average. Each container's cost is shared among its items by
    the area or volume of their material.
    """


@dataclass(kw_only=True, slots=True)
class Outcome:
    """How a search ended."""

    status: Status = Status.UNSPECIFIED
    """What is known about the result."""
    stop: Stop = Stop.UNSPECIFIED
    """Why the search ended."""
    detail: str = ""
    """In words: why no packing exists or none was found, or what failed."""


@dataclass(kw_only=True, slots=True)
class CheckRequest:
    """A problem, and perhaps a packing, to check."""

    problem: Problem | None = None
    """Required."""
    packing: Packing | None = None
    """Without it, only the problem and the options are checked."""
    options: Options | None = None
    """With a grid here, the packing must lie on it."""


@dataclass(kw_only=True, slots=True)
class CheckResponse:
    """The verdict of a check."""

    valid: bool = False
    """Whether no rule is broken."""
    violations: list[Violation] = field(default_factory=list)
    """The broken rules, up to 100. For an invalid problem, its first fault."""
    objective: float | None = None
    """The packing's objective value, if the packing is valid."""
    warnings: list[str] = field(default_factory=list)
    """What a solve of this problem would warn of."""
    costs: Costs | None = None
    """The parts of a valid packing's cost, as in a SolveResponse."""


@dataclass(kw_only=True, slots=True)
class Violation:
    """One broken rule."""

    field: str = ""
    """The JSON path of the field at fault, such as `packing.layouts[0].placements[3]`."""
    description: str = ""
    """What is wrong with it."""


@dataclass(kw_only=True, slots=True)
class RenderRequest:
    """A packing to write out."""

    problem: Problem | None = None
    """Required."""
    packing: Packing | None = None
    """Required, and valid for the problem."""
    format: Format = Format.UNSPECIFIED
    """Default: FORMAT_SVG."""
    layout: int | None = None
    """Writes only the layout at this index, from 0. A DXF then lies at the container's own coordinates."""
    labels: bool = False
    """In a DXF, writes each item's id on it, on a layer of its own."""


@dataclass(kw_only=True, slots=True)
class RenderResponse:
    """A packing as a file."""

    content: bytes = b""
    """The file's bytes."""
    media_type: str = ""
    """Its media type, such as `image/svg+xml`."""


@dataclass(kw_only=True, slots=True)
class ReadRequest:
    """A file to read."""

    content: bytes = b""
    """The bytes of a CSV, xlsx, xls, ods or DXF file, or of saved remnants."""
    stock: bool = False
    """Whether the file holds containers, and not items."""
    options: list[str] = field(default_factory=list)
    """Settings that the file does not hold, each as `name=value`: objective, mode, unit, weightUnit, maxWeight,
    pieceLength, column, splitBy, containerCost, decimalMark, encoding, worksheet, layer, quantity or name.
    """


@dataclass(kw_only=True, slots=True)
class ReadResponse:
    """What a file holds."""

    items: list[Item] = field(default_factory=list)
    """The items, if the file is an order."""
    containers: list[Container] = field(default_factory=list)
    """The containers, if the file is stock."""
    unit: str = ""
    """The unit of the lengths, where the file or the options name one."""
    weight_unit: str = ""
    """The unit of the weights, where the file or the options name one."""
    reading: str = ""
    """A one-line summary of how the file was read."""
    warnings: list[str] = field(default_factory=list)
    """What was left out or assumed."""
    columns: list[Column] = field(default_factory=list)
    """How each column of an order sheet was read."""


@dataclass(kw_only=True, slots=True)
class Column:
    """How one column of a sheet was read."""

    number: int = 0
    """The column's position, counted from 1."""
    heading: str = ""
    """The heading as written in the sheet."""
    role: str = ""
    """The column's role as the `column` option names it, such as 'diameter' or 'none'."""
    unit: str = ""
    """The unit that the column's numbers were read in; empty where they have no unit."""


Shape: TypeAlias = Rectangle | Circle | Polygon | Sphere
"""The outline of a container, a keep-out or a zone."""
