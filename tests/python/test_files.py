"""Plan files, through libraries that share no code with Roundel."""

import csv
import json
from collections import Counter
from xml.etree import ElementTree

import ezdxf
import pytest
from conftest import example
from ezdxf import recover

QUICK = ["--work-limit", "200000", "--time-limit", "10m"]
IDS = ["=1+1", "a/b\n0\nEOF", "A_B_0_eof", "OUTLINE", "Ø <b>&"]


def solve(roundel, tmp_path, request):
    (tmp_path / "request.json").write_text(json.dumps(request))
    files = ["--dxf", "plan.dxf", "--csv", "plan.csv", "--svg", "plan.svg"]
    done = roundel("solve", "request.json", "--json", *files, *QUICK)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)["packing"]["layouts"]


def assert_needs_no_repair(path):
    """ezdxf adds what is missing as it loads, and may hide a fault, so the file's own tags are checked too."""
    _, auditor = recover.readfile(path)
    assert (auditor.errors, auditor.fixes) == ([], [])
    lines = path.read_text(encoding="utf-8").splitlines()
    tags = [(int(code), value) for code, value in zip(lines[::2], lines[1::2], strict=True)]

    def names(kind):
        return [tags[place + 1][1] for place, tag in enumerate(tags) if tag == (0, kind)]

    assert names("SECTION") == ["HEADER", "CLASSES", "TABLES", "BLOCKS", "ENTITIES", "OBJECTS"]
    assert names("TABLE") == ["VPORT", "LTYPE", "LAYER", "STYLE", "VIEW", "UCS", "APPID", "DIMSTYLE", "BLOCK_RECORD"]
    seed, *handles = [int(value, 16) for code, value in tags if code in (5, 105)]
    structure = {"SECTION", "ENDSEC", "ENDTAB", "CLASS", "EOF"}
    assert len(set(handles)) == len(handles) == sum(code == 0 and value not in structure for code, value in tags)
    assert seed > max(handles)
    assert {int(value, 16) for code, value in tags if code in (330, 340, 350, 390)} <= {0, *handles}


def test_the_dxf_has_true_circles_on_a_layer_for_each_item(roundel, tmp_path):
    request = example("flanges")
    layouts = solve(roundel, tmp_path, request)
    drawing = ezdxf.readfile(tmp_path / "plan.dxf")
    assert drawing.header["$INSUNITS"] == ezdxf.units.MM
    assert_needs_no_repair(tmp_path / "plan.dxf")

    outlines = drawing.modelspace().query("LWPOLYLINE[layer=='OUTLINE']")
    items = {item["id"]: item for item in request["problem"]["items"]}
    expected, right = Counter(), -1
    for layout, outline in zip(layouts, outlines, strict=True):
        xs, ys = zip(*outline.get_points("xy"), strict=True)
        assert outline.closed and min(xs) > right
        assert {"width": max(xs) - min(xs), "height": max(ys)} == layout["shape"]["rectangle"]
        right = max(xs)
        for placed in layout["placements"]:
            item = items[placed["item"]]
            for diameter in filter(None, (item["diameter"], item.get("innerDiameter"))):
                expected[item["id"], round(min(xs) + placed["x"], 6), round(placed["y"], 6), diameter / 2] += 1
    circles = [circle.dxf for circle in drawing.modelspace().query("CIRCLE")]
    assert Counter((c.layer, round(c.center.x, 6), round(c.center.y, 6), c.radius) for c in circles) == expected


@pytest.mark.parametrize(("unit", "code"), [("in", 1), ("cm", 5), ("", 0)])
def test_awkward_ids_stay_text_in_every_format(roundel, tmp_path, unit, code):
    items = [{"id": name, "diameter": 1, "maxCount": 1} for name in IDS]
    container = {"id": "@x", "shape": {"circle": {"diameter": 9}}, "keepOuts": [{"circle": {"diameter": 1}}]}
    solve(roundel, tmp_path, {"problem": {"unit": unit, "items": items, "containers": [container]}})

    drawing = ezdxf.readfile(tmp_path / "plan.dxf")
    assert_needs_no_repair(tmp_path / "plan.dxf")
    layers = [circle.dxf.layer for circle in drawing.modelspace().query("CIRCLE")]
    assert drawing.header["$INSUNITS"] == code
    assert sorted(layers) == ["A_B_0_eof_3", "KEEP-OUTS", "OUTLINE", "OUTLINE_4", "_1+1", "a_b_0_EOF", "Ø _b_&"]
    assert all(layer in drawing.layers for layer in layers)

    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert sorted(row["item"] for row in rows) == ["'=1+1", "A_B_0_eof", "OUTLINE", "a/b\\n0\\nEOF", "Ø <b>&"]
    assert {row["container"] for row in rows} == {"'@x"}

    titles = ElementTree.parse(tmp_path / "plan.svg").iterfind(".//{*}title")
    assert "Ø <b>&" in [title.text for title in titles]


def test_a_load_is_drawn_by_sections_and_listed_with_what_each_pipe_rests_on(roundel, tmp_path):
    pipes = [{"id": "pipe", "diameter": 2, "length": 4, "minCount": 6}]
    container = {"id": "box", "shape": {"rectangle": {"width": 5, "height": 4}}, "length": 8}
    problem = {"mode": "MODE_LYING", "objective": "OBJECTIVE_MIN_COST", "items": pipes, "containers": [container]}
    solve(roundel, tmp_path, {"problem": problem})

    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text().splitlines()))
    assert [float(row["z"]) for row in rows] == [0, 0, 0, 4, 4, 4]
    assert [row["rests"] for row in rows[:2]] == ["on the floor"] * 2 and rows[2]["rests"].startswith("on 1")
    drawing = ezdxf.readfile(tmp_path / "plan.dxf").modelspace()
    assert (len(drawing.query("LWPOLYLINE")), len(drawing.query("CIRCLE"))) == (2, 6)
    texts = {text.text for text in ElementTree.parse(tmp_path / "plan.svg").iterfind(".//{*}text")}
    assert {*"123456", "Section 4 to 8 from the front", "From the side, with the front at the left"} <= texts
