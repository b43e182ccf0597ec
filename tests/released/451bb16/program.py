"""A program written against this release's Python package. It must pass unchanged.

It takes the URL of a server that wants the token `open-sesame`, and writes files to the working directory.
"""

import json
import sys
from datetime import timedelta
from pathlib import Path

import roundel
from roundel import (
    Backend,
    Circle,
    Container,
    Format,
    Formulation,
    Grid,
    InputError,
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
    Result,
    RoundelError,
    Row,
    Servers,
    SolveRequest,
    Sphere,
    Status,
    Stop,
    Stream,
    Zone,
)
from roundel.messages import Chock, SolveResponse

SAVED = Path(__file__).parent
LIMITS = {"work_limit": 20_000, "time_limit": 600}
TRAY = Container(id="tray", shape=Rectangle(width=810, height=810))
PANS = Problem(objective=Objective.MAX_COUNT, containers=[TRAY], items=[Item(id="pan", diameter=400)])


def solves_and_streams():
    result = roundel.solve(PANS, seed=1, threads=1, stall_limit=timedelta(minutes=5), **LIMITS)
    assert isinstance(result, Result) and isinstance(result, SolveResponse)
    assert (result.objective, result.bound, result.relative_gap) == (4, 4, 0)
    assert (result.status, result.outcome.stop, result.item_counts[0].placed) == (Status.OPTIMAL, Stop.PROOF, 4)
    row: Row = result.rows()[0]
    assert set(row) >= {"layout", "container", "repeat", "placement", "item", "x", "y", "z", "inner_diameter", "host"}
    assert (row["layout"], row["placement"], row["diameter"]) == (1, 1, 400)
    assert list(roundel.stream(PANS, start=result, **LIMITS))[-1].status == Status.OPTIMAL
    stream = roundel.stream(roundel.to_json(SolveRequest(problem=PANS)), start=result.packing, **LIMITS)
    assert isinstance(stream, Stream) and next(stream).objective == 4
    stream.close()


def solves_on_a_server(url):
    Path("token").write_text("open-sesame\n")
    no_tls = {"tls_ca": None, "tls_name": None, "tls_cert": None, "tls_key": None}
    for server in (Servers([url], token="open-sesame", **no_tls), Servers(url, token_file="token")):
        assert roundel.solve(PANS, server=server, **LIMITS).objective == 4
    assert not isinstance(raised(lambda: roundel.solve(PANS, server=url, **LIMITS)), InputError)


def takes_every_kind_of_problem():
    corners = [Point(x=0, y=0), Point(x=4, y=0), Point(x=4, y=2), Point(x=0, y=2)]
    hide = Container(id="hide", shape=Polygon(points=corners), zones=[Zone(shape=Circle(diameter=3), factor=2)])
    grid = Grid(step=1, origin=Point(x=1, y=1))
    options = Options(backend=Backend.EXACT, formulation=Formulation.HALF, grid=grid)
    discs = Problem(containers=[hide], items=[Item(id="disc", diameter=2, value=1)])
    assert roundel.solve(SolveRequest(problem=discs, options=options), **LIMITS).objective == 3

    balls = [Item(id="ball", diameter=2, min_count=2)]
    globe = [Container(id="globe", shape=Sphere())]
    result = roundel.solve(
        Problem(mode=Mode.SPHERES, objective=Objective.MIN_SIZE, containers=globe, items=balls), **LIMITS
    )
    assert abs(result.packing.layouts[0].shape.diameter - 4) < 1e-6 and result.render(Format.VTK).startswith(b"# vtk")

    tubes = Problem(objective=Objective.MAX_COUNT, pattern=Pattern.SQUARE, containers=[TRAY], items=PANS.items)
    assert roundel.solve(tubes, **LIMITS).objective == 4

    pipes = roundel.solve(SAVED / "lying-fixed.request.json").packing.layouts[0].placements
    assert pipes[2].rests_on == [0, 1] and pipes[0].chock == Chock.LEFT


def reads_and_writes_files():
    job = Problem(objective=Objective.MIN_COST, unit="mm", gap=5)
    job = roundel.with_stock(job, SAVED / "stock.csv")
    job = roundel.with_items(job, SAVED / "flanges.csv", split_by=["material", "thickness"], weight_unit="kg")
    result = roundel.solve(job, **LIMITS)
    assert result.objective == 1200 and {total.material for total in result.materials} == {"S235 20", "1.4301 12"}
    for suffix in ("svg", "dxf", "csv", "html"):
        result.save(f"plan.{suffix}", layout=0, labels=True)
        assert Path(f"plan.{suffix}").read_bytes() == result.render(Format[suffix.upper()], layout=0, labels=True)
    result.save("plan.json")
    assert roundel.from_json(SolveResponse, json.loads(Path("plan.json").read_text())).packing == result.packing
    assert [remnant.cost for remnant in result.remnants()] == [0, 0]

    blank = Problem(objective=Objective.MIN_COST, unit="mm")
    assert len(roundel.with_stock(blank, (SAVED / "remnants.json").read_bytes()).containers) == 2
    assert roundel.with_items(blank, SAVED / "flange.dxf", layers=["CUT"], quantity=3).items[0].min_count == 3
    assert (
        roundel.with_items(blank, [{"part": "lid", "D": 31, "qty": 2}], columns={"diameter": "D"}).items[0].diameter
        == 31
    )
    columns = {"id": 1, "diameter": "Maß", "quantity": "Zahl", "none": 3}
    order = roundel.with_items(
        blank, SAVED / "rohre.csv", columns=columns, encoding="windows-1252", decimal_mark="comma"
    )
    assert [item.diameter for item in order.items] == [1.25, 0.5]


def opens_what_was_saved():
    for path in SAVED.glob("*.request.json"):
        request = roundel.from_json(SolveRequest, json.loads(path.read_text()))
        result = roundel.from_json(
            SolveResponse, json.loads(Path(str(path).replace(".request.", ".result.")).read_text())
        )
        assert roundel.check(request, result if result.packing else None).valid, path


def names_what_is_wrong():
    outside = Packing(layouts=[Layout(container="tray", placements=[Placement(item="pan", x=0, y=0)])])
    assert [fault.field for fault in roundel.check(PANS, outside).violations] == ["packing.layouts[0].placements[0]"]
    error = raised(lambda: roundel.solve(Problem(containers=[TRAY], items=[Item(id="pan", diameter=-1)])))
    assert isinstance(error, InputError) and isinstance(error, ValueError)
    assert error.field == "problem.items[0].diameter" and error.cause in str(error)


def raised(call):
    try:
        call()
    except RoundelError as error:
        return error
    raise AssertionError("the call raised nothing")


solves_and_streams()
solves_on_a_server(sys.argv[1])
takes_every_kind_of_problem()
reads_and_writes_files()
opens_what_was_saved()
names_what_is_wrong()
print("passed")
