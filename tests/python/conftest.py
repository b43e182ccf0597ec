"""Tests that need an independent reader, a browser or another language."""

import json
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright
from servers import PATIENCE

ROOT = Path(__file__).parents[2]
BROWSER_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
expect.set_options(timeout=PATIENCE * 1000)


def example(name):
    return json.loads((ROOT / "examples" / f"{name}.json").read_text())


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        yield playwright.chromium.launch(executable_path=path, args=BROWSER_FLAGS)


@pytest.fixture
def visit(browser, serve):
    """Opens the page of a new server. A script error or a breach of the security policy fails the test."""
    faults, context = [], browser.new_context(viewport={"width": 1400, "height": 900})

    def start(*flags):
        page = context.new_page()
        page.server = serve(*flags)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
        page.goto(f"http://{page.server.http}/")
        expect(cell(page, 0, "Name")).to_have_value("DN300 flange")
        return page

    yield start
    context.close()
    assert faults == []


def cell(page, row, label):
    return page.locator("#items").get_by_label(label, exact=True).nth(row)
