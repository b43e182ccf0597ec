"""The page in real Chromium."""

import json
import re

import pytest
from conftest import ROOT, cell, example
from playwright.sync_api import expect

MARKUP = '<img src=x onerror="document.title=1">'


def four_discs(page, name="pan"):
    page.select_option("#example", "")
    expect(cell(page, 0, "Name")).to_have_value("")
    page.select_option("#objective", "OBJECTIVE_MAX_COUNT")
    page.get_by_label("Width").fill("810")
    page.get_by_label("Height").fill("810")
    cell(page, 0, "Name").fill(name)
    cell(page, 0, "Diameter").fill("400")


def download(page, name):
    with page.expect_download() as waiting:
        page.get_by_role("button", name=name, exact=True).click()
    return waiting.value.path().read_text(encoding="utf-8-sig")


def worth(page):
    return float(re.search(r"([\d,]+) mm² in all", page.inner_text("#headline"))[1].replace(",", ""))


def test_a_job_is_solved_by_keyboard_and_told_in_plain_words(visit):
    page = visit()
    four_discs(page)
    page.keyboard.press("Enter")
    expect(page.locator("#headline")).to_contain_text("4 discs; no layout can do better. Limited by")
    page.locator("#drawing").press("n")
    expect(page.locator("#tooltip")).to_have_text(re.compile(r"pan\s+Ø 400 mm at x 200, y 200"))


def test_the_page_loads_its_phrases_and_all_else_from_its_own_server(visit):
    page = visit()
    urls = page.evaluate("performance.getEntriesByType('resource').map(entry => entry.name)")
    origin = f"http://{page.server.http}/"
    assert f"{origin}phrases.json" in urls
    assert [url for url in urls if not url.startswith(origin)] == []


def test_stop_keeps_the_best_and_continue_goes_on_from_it(visit):
    page = visit()
    page.fill("#time", "600")
    page.click("#solve")
    expect(page.locator("#headline")).to_contain_text("no layout holds more than")
    page.click("#stop")
    expect(page.locator("#status")).to_contain_text("Stopped")
    page.server.logged("stop", "STOP_CANCELLED")
    kept = worth(page)

    with page.expect_request("**/v1/solve") as call:
        page.click("#continue")
    assert call.value.post_data_json["start"]["layouts"][0]["placements"]
    expect(page.locator("#status")).to_have_text("Searching…")
    assert worth(page) >= kept
    expect(page.locator("#plot .value")).to_have_attribute("d", re.compile(r"^M[\d.]+ [\d.]+H"))


def test_an_uploaded_order_is_planned_stepped_through_and_downloaded(visit):
    page = visit()
    page.select_option("#objective", "OBJECTIVE_MIN_COST")
    page.fill("#time", "600")
    page.set_input_files("#file", ROOT / "examples" / "flanges.csv")
    expect(page.locator("#sheet-reading")).to_contain_text(
        'Read 6 rows, with "Part" as id, "OD (mm)" as diameter in mm'
    )
    page.click("#solve")
    expect(page.locator("#caption")).to_contain_text("Layout 1 of")
    page.click("#stop")
    page.click("#next")
    expect(page.locator("#caption")).to_contain_text("Layout 2 of")

    assert download(page, "SVG").startswith("<svg") and "\nCIRCLE" in download(page, "DXF")
    assert sum(int(row.split(",")[2]) for row in download(page, "CSV").splitlines()[1:]) == 268
    item = json.loads(download(page, "Request"))["problem"]["items"][0]
    assert item == {"id": "DN400 flange", "diameter": 565, "innerDiameter": 411, "minCount": 18}


@pytest.mark.parametrize("gesture", ["paste", "drop"])
def test_a_sheet_is_pasted_or_dropped(visit, gesture):
    page = visit()
    hand_over = """([gesture, text]) => {
        const data = new DataTransfer();
        if (gesture === "paste") data.setData("text/plain", text); else data.items.add(new File([text], "order.tsv"));
        const event = gesture === "paste" ? new ClipboardEvent(gesture, {clipboardData: data})
            : new DragEvent(gesture, {dataTransfer: data});
        document.dispatchEvent(event);
    }"""
    page.evaluate(hand_over, [gesture, "Name\tØ (cm)\tQty\nlid\t12,5\t3\n"])
    expect(cell(page, 0, "Diameter")).to_have_value("125")
    page.evaluate(hand_over, [gesture, "Name\tØ\nlid\twide\n"])
    expect(page.locator("#sheet .error")).to_have_text('Row 2, column "Ø": "wide" is not a number')


@pytest.mark.parametrize(("text", "cause"), [("999", "wider than the diameter"), ("12 or so", "not a number")])
def test_a_bad_value_is_shown_beside_its_field(visit, text, cause):
    page = visit()
    field = cell(page, 1, "Inner diameter")
    field.fill(text)
    page.click("#solve")
    expect(field).to_be_focused()
    expect(field).to_have_accessible_description(re.compile(cause))
    expect(page.locator("#items tbody tr").nth(2)).to_contain_text(cause)


def test_an_id_that_holds_markup_stays_text(visit):
    page = visit()
    four_discs(page, MARKUP)
    page.click("#solve")
    expect(page.locator("#counts td").first).to_have_text(MARKUP)
    box = page.locator("#drawing").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2 - 80, box["y"] + box["height"] / 2 + 80)
    expect(page.locator("#tooltip")).to_contain_text(MARKUP)
    assert page.locator("main img").count() == 0 and page.title() == "Roundel"


def test_a_token_is_asked_for_until_it_is_right(visit, secrets):
    page = visit("--token-file", secrets / "tokens")
    four_discs(page)
    page.click("#solve")
    page.get_by_label("Access token").fill("wrong")
    page.keyboard.press("Enter")
    expect(page.locator("#token-refused")).to_be_visible()
    page.get_by_label("Access token").fill("open-sesame")
    page.keyboard.press("Enter")
    expect(page.locator("#headline")).to_contain_text("4 discs")


def test_every_example_solves_and_fits_a_narrow_screen(visit):
    page = visit()
    page.set_viewport_size({"width": 360, "height": 740})
    names = page.locator("#example option").evaluate_all("options => options.map(option => option.value)")
    for name in filter(None, reversed(names)):
        first = json.loads((ROOT / "examples" / f"{name}.json").read_text())["problem"]["items"][0]["id"]
        page.select_option("#example", name)
        expect(cell(page, 0, "Name")).to_have_value(first)
        page.click("#solve")
        expect(page.locator("#caption")).to_contain_text(re.compile("% (used|filled)"))
        assert page.evaluate("document.documentElement.scrollWidth") == 360


def choose_sheet(page, text):
    page.set_input_files("#file", {"name": "order.csv", "mimeType": "text/csv", "buffer": text.encode()})


def test_a_refused_sheet_is_put_right_by_its_columns_roles(visit):
    page = visit()
    page.select_option("#objective", "OBJECTIVE_MIN_COST")
    choose_sheet(page, f"DN;thk;Quantity (m);{MARKUP}\n200;10;100;x\n")
    expect(page.locator("#sheet .error")).to_contain_text("if it is, give it the role “Diameter”")
    page.select_option("#column-1", "diameter")
    expect(page.locator("#sheet .error")).to_contain_text("the field “Piece length”")
    page.get_by_label("Piece length").fill("12 m")
    page.keyboard.press("Tab")
    expect(cell(page, 0, "Least count")).to_have_value("9")
    page.select_option("#column-2", "wall")
    expect(cell(page, 0, "Inner diameter")).to_have_value("180")
    expect(page.locator("#sheet-reading")).to_contain_text('"thk" as wall in mm')
    assert page.locator("main img").count() == 0


def test_a_row_for_each_of_many_pieces_is_packed_whole(visit):
    page = visit()
    page.select_option("#example", "duct")
    expect(page.locator("#objective")).to_have_value("OBJECTIVE_MIN_SIZE")
    choose_sheet(page, "tag,OD\n" + "".join(f"W{row},{4 + row % 3}\n" for row in range(20_000)))
    expect(page.locator("#more-items")).to_contain_text("19,500 more items")
    page.click("#solve")
    expect(page.locator("#headline")).to_contain_text("20,000 discs")


def test_a_solve_that_ends_at_once_has_a_line_to_see(visit):
    page = visit()
    four_discs(page)
    page.click("#solve")
    expect(page.locator("#status")).to_contain_text("Proven")
    line, plot = (page.locator(part).bounding_box() for part in ["#plot .value", "#plot"])
    assert line["width"] > plot["width"] / 4


def test_a_load_is_described_with_a_preset_and_stepped_through(visit):
    page = visit()
    page.select_option("#example", "")
    expect(cell(page, 0, "Name")).to_have_value("")
    page.select_option("#objective", "OBJECTIVE_MIN_COST")
    page.locator("#containers").get_by_label("Shape").select_option("40ft")
    page.select_option("#mode", "MODE_STANDING")
    expect(page.get_by_label("Floor length")).to_have_value("12032")
    page.select_option("#mode", "MODE_LYING")
    expect(page.locator("#containers").get_by_label("Length")).to_have_value("12032")
    choose_sheet(page, f"name,OD,thk,length (m),kg,qty\n{MARKUP},800,20,5.8,100,6\n")
    expect(cell(page, 0, "Length")).to_have_value("5800")
    page.click("#solve")
    expect(page.locator("#caption")).to_contain_text("% filled")
    sections = ["Section 0 to 5,800 mm from the front", "Section 5,800 to 11,600 mm from the front"]
    expect(page.locator("#section option")).to_have_text(sections)

    page.locator("#step").press("Home")
    expect(page.locator("#step-words")).to_contain_text(f"No. 1 of 6: {MARKUP} at x")
    for _ in range(3):
        page.click("#step-on")
    expect(page.locator("#step-words")).to_contain_text("z 5,800, on the floor.")
    expect(page.locator("#section")).to_have_value(sections[1])
    assert "Loading order" in download(page, "Report") and page.locator("main img").count() == 0


@pytest.mark.parametrize("name", ["pipes", "drums", "flanges"])
def test_the_report_prints_one_page_for_each_layout(browser, roundel, tmp_path, name):
    request = example(name)
    request["problem"]["items"][0]["id"] = request["problem"]["containers"][0]["id"] = MARKUP
    (tmp_path / "request.json").write_text(json.dumps(request))
    done = roundel("solve", "request.json", "--json", "--report", "plan.html", "--work-limit", "100000")
    layouts = json.loads(done.stdout)["packing"]["layouts"]
    page = browser.new_page()
    page.goto((tmp_path / "plan.html").as_uri())
    assert page.locator("figure > svg").count() == len(layouts) and page.locator("img").count() == 0
    assert MARKUP in page.inner_text("body")
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == len(layouts)
    page.close()
