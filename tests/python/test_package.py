"""The Python package. These also run on the installed wheel, so they use nothing of the checkout."""

import json
import os
import pickle
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pandas
import polars
import pytest
import roundel as package
from roundel import Circle, Container, InputError, Item, Objective, Problem, Rectangle, Servers, Status, Stop
from servers import Server, eventually

TRAY = Container(id="tray", shape=Rectangle(width=810, height=810))
PANS = Problem(objective=Objective.MAX_COUNT, containers=[TRAY], items=[Item(id="pan", diameter=400)])
# No search can prove this one.
ENDLESS = Problem(containers=[TRAY], items=[Item(id=str(size), diameter=size) for size in (171, 93, 67)])
PLATES = Problem(objective=Objective.MIN_COST, unit="mm", gap=5, containers=[replace(TRAY, cost=30)])
WORK = {"work_limit": 200_000, "time_limit": 600}
ORDER = {"part": ["flange", "<lid>"], "OD (in)": [12.125, 4.5], "bore (in)": [8.0, None], "qty": [2, 7]}


def children(parent):
    lists = Path(f"/proc/{parent}/task").glob("*/children")
    return [int(child) for listed in lists for child in listed.read_text().split()]


def own_calls():
    return [child for child in children(os.getpid()) if b"call" in Path(f"/proc/{child}/cmdline").read_bytes()]


def test_objects_a_dict_and_a_file_are_the_same_request(tmp_path):
    form = {"problem": package.to_json(PANS)}
    assert form["problem"]["containers"] == [{"id": "tray", "shape": {"rectangle": {"width": 810, "height": 810}}}]
    assert package.from_json(Problem, form["problem"]) == PANS
    (tmp_path / "request.json").write_text(json.dumps(form), encoding="utf-16")
    for request in [PANS, package.SolveRequest(problem=PANS), form, tmp_path / "request.json"]:
        result = package.solve(request)
        assert (result.objective, result.status, result.relative_gap) == (4, Status.OPTIMAL, 0)
    assert repr(result) == "<Result OPTIMAL: 4 placed, objective 4.0, bound 4.0>"
    assert pickle.loads(pickle.dumps(result)).rows() == result.rows()


def test_keywords_override_the_options_and_a_result_is_a_start():
    first = package.solve({"problem": ENDLESS, "options": {"work_limit": "1", "timeLimit": "600s"}}, work_limit=50_000)
    assert first.outcome.stop == Stop.WORK
    assert package.solve(ENDLESS, start=first, seed=2, **WORK).objective >= first.objective
    assert package.check(ENDLESS, first).valid
    first.packing.layouts[0].placements[0].x = -1
    assert package.check(ENDLESS, first).violations[0].field == "packing.layouts[0].placements[0]"


def test_a_server_gives_the_same_result_over_tls_with_a_token(serve, secrets):
    tls = ["--tls-cert", secrets / "tls.crt", "--tls-key", secrets / "tls.key"]
    server = serve(*tls, "--token-file", secrets / "tokens")
    servers = Servers(f"https://{server.grpc}", tls_ca=secrets / "tls.crt", token="open-sesame")
    here, there = package.solve(ENDLESS, **WORK), package.solve(ENDLESS, server=servers, **WORK)
    assert (here.packing, here.bound, here.outcome) == (there.packing, there.bound, there.outcome)
    assert "open-sesame" not in repr(servers)
    with pytest.raises(package.RoundelError, match="token"):
        package.solve(PANS, server=replace(servers, token="wrong"))


def test_a_stream_goes_on_when_its_replica_dies(serve):
    servers = [serve() for _ in range(2)]
    results = package.stream(ENDLESS, server=Servers([server.grpc for server in servers]), time_limit=600)
    next(results)
    spare, busy = sorted(servers, key=Server.is_solving)
    busy.process.kill()
    eventually(spare.is_solving)
    results.close()
    spare.logged("stop", "STOP_CANCELLED")


@pytest.mark.parametrize("is_remote", [False, True])
def test_a_stream_yields_ever_better_results_and_then_the_outcome(serve, is_remote):
    *better, last = package.stream(ENDLESS, server=serve().grpc if is_remote else None, **WORK)
    values = [result.objective for result in better]
    assert values == sorted(set(values)) and all(result.rows() and not result.outcome for result in better)
    assert last.objective >= values[-1] and last.outcome.stop == Stop.WORK


def test_leaving_the_loop_leaves_no_process():
    kept = package.stream(ENDLESS, time_limit=600)
    for _ in kept:
        assert len(own_calls()) == 1
        break
    assert own_calls() == []


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_the_search_ends_with_python(ending):
    script = (
        "import roundel, sys, json\n"
        "for _ in roundel.stream(json.loads(sys.argv[1]), time_limit=600): print('found', flush=True)"
    )
    command = [sys.executable, "-c", script, json.dumps({"problem": package.to_json(ENDLESS)})]
    environment = os.environ | {"PYTHONPATH": str(Path(package.__file__).parents[1])}
    python = subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    python.stdout.readline()
    [search] = children(python.pid)
    python.send_signal(ending)
    assert (b"KeyboardInterrupt" in python.communicate()[1]) == (ending == signal.SIGINT)
    eventually(lambda: not is_running(search))


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize(
    ("item", "field"),
    [
        (Item(id="a", diameter=-1), "problem.items[0].diameter"),
        (Item(id="a", diameter=float("nan")), "problem.items[0].diameter"),
        (Item(id="a", diameter="wide"), "problem.items[0].diameter"),
        (Item(id="a", diameter=1, min_count=1.5), "problem.items[0].minCount"),
        (Item(id="a", diameter=object()), "problem.items[0].diameter"),
        ({"id": "a", "diamter": 1}, "problem.items[0]"),
    ],
)
def test_bad_input_names_its_field_here_and_on_a_server(serve, item, field):
    for server in [None, serve().grpc]:
        with pytest.raises(InputError) as raised:
            package.solve(replace(PANS, items=[item]), server=server)
        assert raised.value.field == field and str(raised.value).startswith(field)


def test_every_kind_of_table_is_read_as_its_file_is(tmp_path):
    frame = pandas.DataFrame(ORDER)
    frame.to_csv(tmp_path / "order.csv", index=False)
    items = package.with_items(PLATES, tmp_path / "order.csv").items
    assert items[0] == Item(id="flange", diameter=307.975, inner_diameter=203.2, min_count=2)
    others = [frame.convert_dtypes(), frame.set_index("part"), polars.DataFrame(ORDER), frame.to_dict("records")]
    assert all(package.with_items(PLATES, table).items == items for table in [frame, *others])


def test_a_table_is_refused_or_warned_of_in_the_words_of_python():
    with pytest.raises(InputError, match=r'columns=\{"diameter": "DN"\}'):
        package.with_items(PLATES, [{"DN": 200, "qty": 1}])
    with pytest.warns(UserWarning, match="colour"):
        [item] = package.with_items(PLATES, [{"DN": 200, "qty": 1, "colour": "red"}], columns={"diameter": "DN"}).items
    assert item.diameter == 200
    with pytest.raises(InputError, match='row 3, column "OD"'):
        package.with_items(PLATES, pandas.DataFrame({"OD": [3, "wide"]}))


def test_a_result_has_rows_files_remnants_and_a_picture(roundel, tmp_path):
    stock = polars.DataFrame({"name": ["disc"], "diameter": [900], "cost": [20]})
    problem = package.with_stock(package.with_items(PLATES, pandas.DataFrame(ORDER)), stock)
    assert problem.containers[1] == Container(id="disc", shape=Circle(diameter=900), cost=20)
    result = package.solve(problem, **WORK)
    for suffix in ["svg", "dxf", "csv", "html", "json"]:
        result.save(tmp_path / f"plan.{suffix}")
    rows, listed = pandas.DataFrame(result.rows()), pandas.read_csv(tmp_path / "plan.csv")
    shared = ["layout", "container", "repeat", "placement", "item", "x", "y", "diameter", "host"]
    pandas.testing.assert_frame_equal(rows[shared], listed[shared])
    assert len(polars.DataFrame(result.rows())) == 9
    assert "\nCIRCLE" in (tmp_path / "plan.dxf").read_text()
    assert ElementTree.fromstring(result._repr_svg_()).tag.endswith("svg")
    assert package.solve(replace(problem, containers=result.remnants()), **WORK).objective == 0

    (tmp_path / "request.json").write_text(json.dumps({"problem": package.to_json(problem)}))
    assert roundel("check", "request.json", "plan.json").stdout == "valid, objective 20\n"
    with pytest.raises(InputError, match=r"\.dxf"):
        result.save(tmp_path / "plan.doc")


def test_neither_table_library_is_imported():
    script = "import roundel, sys; print({'pandas', 'polars', 'numpy'} & set(sys.modules))"
    environment = os.environ | {"PYTHONPATH": str(Path(package.__file__).parents[1])}
    assert subprocess.check_output([sys.executable, "-c", script], env=environment, text=True) == "set()\n"
