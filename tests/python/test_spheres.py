"""Balls in their files, through readers that share no code with Roundel, and on the page."""

import csv
import json
from xml.etree import ElementTree

import meshio
from conftest import cell, example
from playwright.sync_api import expect
from test_files import QUICK
from test_page import MARKUP, download


def test_the_vtk_file_the_csv_and_the_svg_hold_every_ball(roundel, tmp_path):
    request = example("balls")
    items = request["problem"]["items"]
    items[0]["id"] = MARKUP
    (tmp_path / "request.json").write_text(json.dumps(request))
    files = ["--vtk", "plan.vtk", "--csv", "plan.csv", "--svg", "plan.svg", "--report", "plan.html"]
    [layout] = json.loads(roundel("solve", "request.json", "--json", *files, *QUICK).stdout)["packing"]["layouts"]
    centres = [[placed.get(axis, 0) for axis in "xyz"] for placed in layout["placements"]]

    mesh = meshio.read(tmp_path / "plan.vtk")
    own = [items[number - 1] for number in mesh.point_data["item"]]
    assert mesh.points.tolist() == centres and len(mesh.cells_dict["vertex"]) == len(centres)
    assert [item["id"] for item in own] == [placed["item"] for placed in layout["placements"]]
    assert mesh.point_data["radius"].tolist() == [item["diameter"] / 2 for item in own]

    rows = csv.DictReader((tmp_path / "plan.csv").read_text().splitlines())
    assert [[float(row[axis]) for axis in "xyz"] for row in rows] == centres
    circles = ElementTree.parse(tmp_path / "plan.svg").findall(".//{*}circle")
    assert len(circles) == len(centres) and MARKUP in {circle[0].text for circle in circles}
    assert "Ø 200 × 240 mm" in (tmp_path / "plan.html").read_text()


def test_the_page_turns_a_packing_and_cuts_it_away(visit):
    page = visit()
    page.select_option("#example", "")
    expect(cell(page, 0, "Name")).to_have_value("")
    page.select_option("#mode", "MODE_SPHERES")
    page.select_option("#objective", "OBJECTIVE_MAX_COUNT")
    for label in ["Side along x", "Side along y", "Length along z"]:
        page.get_by_label(label).fill("200")
    cell(page, 0, "Diameter").fill("100")
    cell(page, 0, "Most count").fill("8")
    page.click("#solve")
    expect(page.locator("#headline")).to_contain_text("8 balls; no layout can do better")
    expect(page.locator("#caption")).to_contain_text("200 × 200 × 200 mm")

    canvas = page.locator("#solid-drawing")
    before = canvas.screenshot()
    canvas.press("ArrowLeft")
    canvas.blur()
    assert canvas.screenshot() != before
    page.locator("#cut").fill("50")
    expect(page.locator("#cut-words")).to_have_text("4 of 8 balls, up to z = 100 mm.")
    page.select_option("#cut-axis", index=1)
    expect(page.locator("#cut-words")).to_have_text("4 of 8 balls, from y = 100 mm.")
    assert download(page, "VTK").startswith("# vtk")
    expect(page.locator("[data-format=dxf]:visible")).to_have_count(0)

    page.locator("#containers").get_by_label("Shape").select_option("sphere")
    page.select_option("#objective", "OBJECTIVE_MIN_SIZE")
    cell(page, 0, "Least count").fill("2")
    page.click("#solve")
    expect(page.locator("#headline")).to_contain_text("2 balls in 200 mm across")
