"""Drawings in and files for the cutter, with ezdxf on the other side."""

import json
import math
import random
from itertools import pairwise

import ezdxf
import pytest
from conftest import ROOT
from test_files import QUICK, assert_needs_no_repair

PLATE = ["--rectangle", "1000x600", "--unit", "mm", "--objective", "min-cost"]


def draw(path, fill, units=ezdxf.units.MM):
    drawing = ezdxf.new(units=units)
    fill(drawing.modelspace())
    drawing.saveas(path)


def flange(space, x=0, y=0):
    space.add_circle((x, y), 100)
    space.add_circle((x, y), 50)
    for dx, dy in [(75, 0), (0, 75), (-75, 0), (0, -75)]:
        space.add_circle((x + dx, y + dy), 8)


def flanges_in_blocks(space):
    flange(space.doc.blocks.new("PN16"), 30, 30)
    space.doc.blocks.new("PAIR").add_blockref("PN16", (0, 0)).grid(size=(1, 2), spacing=(0, 300))
    space.add_blockref("PAIR", (900, 0), {"rotation": 20})


@pytest.fixture
def problem(roundel, tmp_path):
    """The problem that these flags describe."""

    def read(*flags):
        done = roundel("solve", *flags, "--save-request", "request.json", *QUICK)
        assert done.returncode == 0, done.stderr
        return json.loads((tmp_path / "request.json").read_text())["problem"]

    return read


DISCS = {
    "circle": lambda space: space.add_circle((7, -3), 40),
    "arcs": lambda space: [space.add_arc((0, 0), 40, *ends) for ends in [(0, 100), (250, 360), (100, 250)]],
    "bulges": lambda space: space.add_lwpolyline([(0, 0, 1), (80, 0, 1)], format="xyb", close=True),
    "old polyline": lambda space: space.add_polyline2d([(0, 0, -1), (0, 80, -1)], format="xyb", close=True),
    "ellipse": lambda space: space.add_ellipse((0, 0), (40, 0), 1),
    "mirrored": lambda space: space.add_circle((5, 5), 40, {"extrusion": (0, 0, -1)}),
    "spline": lambda space: space.add_spline().apply_construction_tool(ezdxf.math.rational_bspline_from_arc(radius=40)),
    "annotated": lambda space: [space.add_circle((0, 0), 40), space.add_line((-50, 0), (50, 0)), space.add_text("x")],
}


@pytest.mark.parametrize("kind", DISCS)
def test_a_disc_is_read_however_it_is_drawn(problem, tmp_path, kind):
    draw(tmp_path / "lid.dxf", DISCS[kind])
    [item] = problem("--items", "lid.dxf", "--quantity", "3", *PLATE)["items"]
    assert item == {"id": "lid", "diameter": pytest.approx(80, abs=0.05), "minCount": 3}


@pytest.mark.parametrize(("units", "millimetres"), [(ezdxf.units.IN, 25.4), (ezdxf.units.CM, 10), (0, 1)])
def test_a_drawing_is_converted_to_the_unit_of_the_job(problem, tmp_path, units, millimetres):
    draw(tmp_path / "lid.dxf", lambda space: space.add_circle((0, 0), 2), units)
    assert problem("--items", "lid.dxf", *PLATE)["items"][0]["diameter"] == pytest.approx(4 * millimetres)


def test_bolt_holes_go_through_blocks_to_the_cutter(problem, tmp_path):
    draw(tmp_path / "parts.dxf", flanges_in_blocks)
    [item] = problem("--items", "parts.dxf", *PLATE, "--dxf", "plan.dxf")["items"]
    assert (item["diameter"], item["innerDiameter"], item["minCount"], len(item["holes"])) == (200, 100, 2, 4)
    circles = [circle.dxf for circle in ezdxf.readfile(tmp_path / "plan.dxf").modelspace().query("CIRCLE")]
    assert [circle.radius for circle in circles] == [8, 8, 8, 8, 50, 100] * 2
    assert [hole.center.distance(circles[5].center) for hole in circles[:4]] == pytest.approx([75] * 4)


def endless_blocks(space):
    space.doc.blocks.new("SELF").add_blockref("SELF", (0, 0))
    space.add_blockref("SELF", (0, 0))


def countless_copies(space):
    space.doc.blocks.new("ONE").add_circle((0, 0), 1)
    space.add_blockref("ONE", (0, 0)).grid(size=(30_000, 30_000), spacing=(3, 3))


@pytest.mark.parametrize(
    ("fill", "cause"),
    [
        (lambda space: space.add_lwpolyline([(0, 0), (9, 0), (9, 9), (0, 9)], close=True), "only circles are packed"),
        (lambda space: space.add_ellipse((0, 0), (40, 0), 0.9), "only circles are packed"),
        (lambda space: space.add_arc((0, 0), 40, 0, 350), "does not close"),
        (lambda space: [space.add_circle((0, 0), radius) for radius in (10, 20, 30)], "bore is not clear"),
        (lambda space: space.add_text("nothing"), "has no circle"),
        (endless_blocks, "limit of 16 deep"),
        (countless_copies, "limit of 200000"),
    ],
)
def test_what_is_no_round_part_is_refused(roundel, tmp_path, fill, cause):
    draw(tmp_path / "part.dxf", fill)
    done = roundel("solve", "--items", "part.dxf", *PLATE)
    assert done.returncode == 2 and cause in done.stderr, done.stderr


def remnant(space):
    """400 by 300, with a half circle added on the right, one bitten from the top, and two holes."""
    corners = [(0, 0, 0), (400, 0, 1), (400, 300, 0), (300, 300, -1), (100, 300, 0), (0, 300, 0)]
    space.add_lwpolyline(corners, format="xyb", close=True)
    space.add_circle((60, 60), 20)
    space.add_lwpolyline([(200, 50, 0), (260, 50, 1), (260, 90, 0), (200, 90, 0)], format="xyb", close=True)


def test_an_outline_never_reaches_past_the_drawing_and_stays_within_a_tenth(problem, tmp_path):
    draw(tmp_path / "left.dxf", remnant)
    (tmp_path / "order.csv").write_text("OD (mm)\n90\n")
    [container] = problem("--items", "order.csv", "--outline", "left.dxf,cost=2,material=brass")["containers"]
    assert (container["id"], container["cost"], container["material"]) == ("left", 2, "brass")
    assert {"circle": {"x": 60, "y": 60, "diameter": 40}} in container["keepOuts"]

    def distances(shape, centre, is_on_arc):
        corners = [complex(point.get("x", 0), point.get("y", 0)) for point in shape["polygon"]["points"]]
        points = [start + (end - start) * share for start, end in pairwise(corners) for share in (0, 0.5)]
        return [abs(point - centre) for point in points if is_on_arc(point)]

    [slot] = [shape for shape in container["keepOuts"] if "polygon" in shape]
    arcs = [
        (distances(container["shape"], 400 + 150j, lambda point: point.real > 400), 149.9, 150),
        (
            distances(container["shape"], 200 + 300j, lambda point: 9 < point.real < 390 and 9 < point.imag < 299),
            100,
            100.1,
        ),
        (distances(slot, 260 + 70j, lambda point: point.real > 260), 20, 20.1),
    ]
    for found, least, most in arcs:
        assert least - 1e-6 <= min(found) and max(found) <= most + 1e-6


def test_a_damaged_drawing_is_read_or_refused(roundel, tmp_path):
    draw(tmp_path / "whole.dxf", lambda space: [flanges_in_blocks(space), DISCS["spline"](space)])
    lines, chance = (tmp_path / "whole.dxf").read_text().splitlines(), random.Random(1)
    figures = [place for place in range(1, len(lines), 2) if lines[place - 1].strip() in ("10", "20", "40", "41", "70")]
    for _ in range(60):
        damaged = lines[: chance.choice([len(lines)] * 5 + figures[-5:])]
        for place in chance.sample([place for place in figures[-150:] if place < len(damaged)], 3):
            damaged[place] = chance.choice(["0", "-1", "nan", "1e308", "1e-300", "", "x", "65535"])
        (tmp_path / "part.dxf").write_text("\n".join(damaged))
        done = roundel("solve", "--items", "part.dxf", *PLATE, "--work-limit", "1000")
        assert done.returncode in (0, 1, 2), done.stderr


def test_each_layout_has_a_file_in_cutting_order_with_its_figures(roundel, tmp_path):
    order = ["--items", ROOT / "examples" / "flanges.csv", "--rectangle", "3000x1500", "--objective", "min-cost"]
    done = roundel("solve", *order, "--gap", "5", "--dxf-each", "cut", "--labels", "--json", *QUICK)
    layouts, files = json.loads(done.stdout)["packing"]["layouts"], sorted((tmp_path / "cut").iterdir())
    assert len(files) > 1
    for layout, file in zip(layouts, files, strict=True):
        assert_needs_no_repair(file)
        space = ezdxf.readfile(file).modelspace()
        assert min(space.query("LWPOLYLINE[layer=='OUTLINE']")[0].get_points("xy")) == (0, 0)
        labels = [text.dxf.text for text in space.query("TEXT[layer=='PART-LABELS']")]
        assert sorted(labels) == sorted(placed["item"] for placed in layout["placements"])

        circles = [circle.dxf for circle in space.query("CIRCLE")]
        assert int(layout["cutting"]["pierces"]) == len(circles)
        assert layout["cutting"]["cutLength"] == pytest.approx(sum(math.tau * circle.radius for circle in circles))
        for place, earlier in enumerate(circles):
            assert all(
                later.center.distance(earlier.center) > earlier.radius - later.radius for later in circles[place + 1 :]
            )
