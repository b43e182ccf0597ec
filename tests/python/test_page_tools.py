"""The page's tools for the cutting shop, in real Chromium."""

import json

import ezdxf
from conftest import ROOT, cell
from playwright.sync_api import expect
from test_drawings import draw, flange, remnant
from test_page import download, four_discs


def container(page):
    return json.loads(download(page, "Request"))["problem"]["containers"][0]


def at(page, right, up):
    """The screen position that is `right` and `up` pixels from the drawing's middle."""
    page.locator("#drawing").scroll_into_view_if_needed()
    box = page.locator("#drawing").bounding_box()
    return box["x"] + box["width"] / 2 + right, box["y"] + box["height"] / 2 - up


def drag(page, start, end):
    page.mouse.move(*at(page, *start))
    page.mouse.down()
    page.mouse.move(*at(page, *end), steps=3)
    page.mouse.up()


def test_a_keep_out_is_drawn_moved_typed_and_deleted(visit):
    page = visit()
    four_discs(page)
    page.select_option("#tool", "keepOut")
    drag(page, (-150, -150), (-50, -80))
    drawn = container(page)["keepOuts"][0]["rectangle"]
    assert 0 < drawn["x"] < 405 and drawn["width"] > drawn["height"] > 0
    drag(page, (-100, -120), (-70, -120))
    moved = container(page)["keepOuts"][0]["rectangle"]
    assert moved["x"] > drawn["x"] and moved | {"x": drawn["x"]} == drawn

    page.locator("#figures").get_by_label("Width").fill("25")
    page.keyboard.press("Tab")
    assert container(page)["keepOuts"][0]["rectangle"]["width"] == 25
    page.click("#solve")
    expect(page.locator("#headline")).to_contain_text("3 discs")
    page.get_by_role("button", name="Delete").click()
    assert not container(page)["keepOuts"]


def test_a_polygon_outline_and_a_zone_are_drawn(visit):
    page = visit()
    four_discs(page)
    page.select_option("#objective", "OBJECTIVE_MAX_VALUE")
    page.select_option("#tool", "outline")
    page.select_option("#kind", "polygon")
    for corner in [(-190, -190), (190, -190), (0, 190), (-190, -190)]:
        page.mouse.click(*at(page, *corner))
    assert len(container(page)["shape"]["polygon"]["points"]) == 3
    # The view now fits the triangle, and the middle of its right side is a handle.
    drag(page, (page.locator("#drawing").bounding_box()["height"] / 4 - 8, 0), (220, 100))
    assert len(container(page)["shape"]["polygon"]["points"]) == 4

    page.select_option("#tool", "zone")
    page.select_option("#kind", "circle")
    page.click("#add-shape")
    page.locator("#figures").get_by_label("Factor").fill("3")
    page.keyboard.press("Tab")
    [zone] = container(page)["zones"]
    assert zone["factor"] == 3 and "circle" in zone["shape"]
    page.click("#solve")
    expect(page.locator("#headline")).to_contain_text("worth")


def test_a_pinned_item_stays_while_the_rest_is_solved_again(visit):
    page = visit()
    four_discs(page)
    page.click("#solve")
    expect(page.locator("#status")).to_contain_text("Proven")
    page.select_option("#tool", "pin")
    page.mouse.click(*at(page, 100, 100))
    [pin] = container(page)["fixed"]
    assert pin["item"] == "pan" and min(pin["x"], pin["y"]) > 405

    page.click("#add-item")
    cell(page, 3, "Name").fill("lid")
    cell(page, 3, "Diameter").fill("200")
    page.fill("#time", "1")
    page.click("#solve")
    expect(page.locator("#counts")).to_contain_text("lid")
    rows = [row.split(",") for row in download(page, "CSV").splitlines()]
    assert [(float(row[5]), float(row[6])) for row in rows if row[4] == "pan"].count((pin["x"], pin["y"])) == 1


def test_a_cut_list_and_its_stock_give_a_plan_by_material_and_remnants(visit):
    page = visit()
    page.select_option("#example", "")
    expect(cell(page, 0, "Name")).to_have_value("")
    page.select_option("#objective", "OBJECTIVE_MIN_COST")
    page.set_input_files("#file", ROOT / "examples" / "cut-list.csv")
    expect(cell(page, 2, "Material")).to_have_value("1.4301 12")
    page.set_input_files("#stock-file", ROOT / "examples" / "stock.csv")
    expect(page.locator("#stock-notes")).to_contain_text("Read 4 rows of stock")
    page.click("#solve")
    expect(page.locator("#materials")).to_contain_text("1.4301 12: 28 pieces in 1 container, cost 900")
    expect(page.locator("#caption")).to_contain_text("pierces")
    assert "1.4301 12" in [left["material"] for left in json.loads(download(page, "Remnants"))["containers"]]


def test_a_drawn_part_is_cut_from_a_drawn_remnant(visit, tmp_path):
    draw(tmp_path / "flange.dxf", flange)
    draw(tmp_path / "left.dxf", remnant)
    page = visit()
    page.select_option("#example", "")
    expect(cell(page, 0, "Name")).to_have_value("")
    page.set_input_files("#file", tmp_path / "flange.dxf")
    expect(cell(page, 0, "Inner diameter")).to_have_value("100")
    page.set_input_files("#stock-file", tmp_path / "left.dxf")
    expect(page.locator("#containers")).to_contain_text("With 2 keep-outs")
    page.click("#solve")
    expect(page.locator("#headline")).to_contain_text("1 piece")
    (tmp_path / "plan.dxf").write_text(download(page, "DXF of this layout"))
    assert len(ezdxf.readfile(tmp_path / "plan.dxf").modelspace().query("CIRCLE[layer=='flange']")) == 6
