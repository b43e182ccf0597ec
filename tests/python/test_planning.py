"""Planning a week and planning it again: the guide, the Python package and the page."""

import json
import re
import subprocess
from dataclasses import replace

import pandas
import pytest
import roundel as package
from conftest import ROOT, cell
from playwright.sync_api import expect
from roundel import Container, InputError, Item, Objective, Problem, Rectangle
from servers import BINARY
from test_page import MARKUP, download, four_discs

SHEET = Container(id="sheet", shape=Rectangle(width=810, height=810), cost=10)
WORK = {"work_limit": 200_000, "time_limit": 600}
ORDER = {"customer": ["Acme", None], "part": ["pan", "lid"], "OD": [400, 400], "qty": [4, 3], "priority": [1, 2]}


def pans(count):
    return Problem(containers=[SHEET], items=[Item(id="pan", diameter=400, min_count=count)], layout_cost=5)


def test_the_guide_plans_a_week_plans_it_again_and_serves_the_rush_order_first(tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    limited = 'roundel() { "$0" "$@" --work-limit 2000000 --time-limit 10m --threads 1; }\n'
    steps = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/guides/week.md").read_text(), re.DOTALL)
    _, again, short = (
        subprocess.check_output(["bash", "-ec", limited + step, BINARY], cwd=tmp_path, text=True) for step in steps
    )
    monday = pandas.read_csv(tmp_path / "monday.csv")
    planned = monday.groupby(["group", "item"]).repeat.sum()
    assert planned["Alder Pumps", "DN400 flange"] == 60
    assert 50 <= planned["Cedar Tanks", "DN200 flange (Cedar Tanks)"] <= 52
    before, after = ((tmp_path / name).read_text().splitlines() for name in ["week.csv", "changed.csv"])
    assert len(set(before) - set(after)) == 2
    assert re.search(r"^layouts kept: \d", again, re.MULTILINE) and "pieces missing" not in again
    [missing] = re.findall(r"pieces missing: .*", short)
    assert "DN400" not in missing and "DN150" not in missing


def test_a_previous_plan_is_a_result_a_packing_or_a_file(tmp_path):
    first = package.solve(replace(pans(8), objective=Objective.MIN_COST), **WORK)
    first.save(tmp_path / "first.json")
    for previous in [first, first.packing, tmp_path / "first.json"]:
        again = package.solve(pans(12), previous=previous, **WORK)
        assert (again.objective, len(again.costs.changes.kept)) == (30, 1)
    assert package.check(pans(12), again, previous=first).objective == 30
    assert b"kept from layout 1" in again.render(package.Format.HTML)
    with pytest.raises(InputError, match="previous: holds no packing"):
        package.solve(pans(12), previous=package.Result())


def test_a_table_gives_groups_and_priorities_and_the_result_lists_what_is_missing():
    job = Problem(objective=Objective.MIN_COST, containers=[replace(SHEET, count=1)])
    with pytest.warns(UserWarning, match="in no group|lowest number"):
        problem = package.with_items(job, pandas.DataFrame(ORDER))
    assert [(item.group, item.shortfall_cost) for item in problem.items] == [("Acme", 1000), ("", 100)]
    result = package.solve(problem, **WORK)
    assert result.missing() == [{"item": "lid", "group": "", "missing": 3, "cost": 300}]
    assert [row["group"] for row in result.rows()] == ["Acme"] * 4
    with pytest.warns(UserWarning, match="read them after the stock"):
        package.with_stock(problem, [{"name": "dear", "size": "900x900", "cost": 500}])


def test_a_workbook_percentage_is_an_over_run_and_an_empty_plan_has_no_rows():
    job = Problem(objective=Objective.MIN_COST, containers=[replace(SHEET, count=0)])
    with pytest.warns(UserWarning, match="0.05 is 5%"):
        problem = package.with_items(job, [{"OD": 400, "qty": 40, "over-run %": 0.05, "shortfall cost": 2}])
    assert problem.items[0].max_count == 42
    result = package.solve(problem, **WORK)
    assert (result.objective, result.rows(), result.remnants()) == (80, [], [])
    assert "no layouts" in result._repr_svg_()


def order_of_pans(page, count):
    four_discs(page)
    page.select_option("#objective", "OBJECTIVE_MIN_COST")
    cell(page, 0, "Least count").fill(count)
    page.fill("#time", "1")


def test_the_page_plans_a_changed_order_again(visit):
    page = visit()
    order_of_pans(page, "8")
    page.get_by_label("Cost per layout").fill("5")
    page.get_by_label("Cost per split").fill("2")
    cell(page, 0, "Group").fill(MARKUP)
    page.click("#solve")
    expect(page.locator("#costs")).to_contain_text("cost of containers 2, set-ups 5, split groups 2, missing pieces 0")
    expect(page.locator("#caption")).to_contain_text(f"for {MARKUP}")

    cell(page, 0, "Least count").fill("12")
    page.click("#plan-again")
    expect(page.locator("#costs")).to_contain_text("cost of containers 3, set-ups 0, split groups 4")
    expect(page.locator("#costs")).to_contain_text("layouts kept: 1")
    expect(page.locator("#caption")).to_contain_text("kept from layout 1")
    assert len(json.loads(download(page, "Request"))["problem"]["knownLayouts"]) == 1

    page.select_option("#objective", "OBJECTIVE_MAX_COUNT")
    assert not re.search("knownLayouts|layoutCost|splitCost|group", download(page, "Request"))
    page.select_option("#objective", "OBJECTIVE_MIN_COST")
    page.get_by_role("button", name="Forget them").click()
    assert "knownLayouts" not in download(page, "Request")


def test_the_page_shows_a_plan_without_layouts(visit):
    page = visit()
    order_of_pans(page, "8")
    page.get_by_label("In stock").fill("0")
    cell(page, 0, "Cost of a missing piece").fill("7")
    page.click("#solve")
    expect(page.locator("#costs")).to_contain_text("8 pieces missing: 8 × pan")
    expect(page.locator("#caption")).to_have_text("The plan has no layouts.")
    assert "Overview" in download(page, "Report")


def test_the_page_keeps_the_priorities_of_a_sheet_above_the_cost_of_a_container(visit):
    page = visit()
    order_of_pans(page, "1")
    page.set_input_files("#file", ROOT / "examples" / "week.csv")
    expect(cell(page, 6, "Cost of a missing piece")).to_have_value("10")
    page.get_by_label("Cost", exact=True).fill("410")
    page.keyboard.press("Tab")
    filler = json.loads(download(page, "Request"))["problem"]["items"][6]
    assert (filler["group"], filler["maxCount"], filler["shortfallCost"]) == ("Own stock", 180, 1000)
