"""Workbooks, as libraries that share no code with Roundel write them."""

import csv
import datetime
import json
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt
from conftest import ROOT
from odf import office, table, text
from odf.opendocument import OpenDocumentSpreadsheet

MERGED = [["part", "Diameter", None, "qty"], [None, "inner", "outer", None], ["a", 60, 240, 3], ["b", None, 100, 2]]
# The first and last row, and the first and last column.
MERGES = [(0, 1, 0, 0), (0, 0, 1, 2), (0, 1, 3, 3), (2, 3, 1, 1)]


def read_items(roundel, tmp_path, sheet, *flags):
    job = ["--rectangle", "3000x1500", "--objective", "min-cost", "--save-request", "saved.json"]
    done = roundel("solve", "--items", sheet, *job, *flags, "--work-limit", "20000")
    return json.loads((tmp_path / "saved.json").read_text())["problem"]["items"] if done.returncode < 2 else done.stderr


def test_a_workbook_reads_like_its_csv(roundel, tmp_path):
    source = ROOT / "examples" / "flanges.csv"
    header, *rows = csv.reader(source.read_text().splitlines())
    workbook = openpyxl.Workbook()
    workbook.active.append(["Notes for the driver"])
    sheet = workbook.create_sheet("Order")
    for row in [["Order 4711"], [], [None, *header, "Due"]]:
        sheet.append(row)
    for name, outer, inner, quantity in rows:
        sheet.append([None, name, int(outer), inner or None, float(quantity), datetime.date(2027, 1, 5)])
    workbook.save(tmp_path / "order.xlsx")
    clean = read_items(roundel, tmp_path, source)
    assert len(clean) == len(rows) and read_items(roundel, tmp_path, "order.xlsx") == clean

    workbook.copy_worksheet(sheet)["C5"] = datetime.date(2027, 1, 2)
    workbook.save(tmp_path / "order.xlsx")
    assert "--worksheet" in read_items(roundel, tmp_path, "order.xlsx")
    assert read_items(roundel, tmp_path, "order.xlsx", "--worksheet", "Order") == clean
    assert 'row 5, column "OD (mm)": holds a date' in read_items(
        roundel, tmp_path, "order.xlsx", "--worksheet", "Order Copy"
    )


def test_a_small_workbook_cannot_take_much_memory(roundel, tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["diameter", "qty"])
    workbook.active["XFD1048576"] = 1
    workbook.save(tmp_path / "far.xlsx")
    assert "limit of 256 columns" in read_items(roundel, tmp_path, "far.xlsx")
    with zipfile.ZipFile(tmp_path / "far.xlsx", "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * (40 << 20))
    assert "unpacks to more than the limit" in read_items(roundel, tmp_path, "far.xlsx")


def write_xlsx(path, rows, merges=()):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    for top, bottom, left, right in merges:
        workbook.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    workbook.save(path)


def write_xls(path, rows, merges=()):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Order", cell_overwrite_ok=True)
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            sheet.write(number, column, xlwt.Formula(value[1:]) if str(value).startswith("=") else value)
    for merge in merges:
        sheet.merge(*merge)
    workbook.save(path)


def write_ods(path, rows, merges=(), repeat=1):
    sheet = table.Table(name="Order")
    spans = {(top, left): bottom - top + 1 for top, bottom, left, _ in merges}
    for number, values in enumerate(rows):
        row = table.TableRow(parent=sheet, numberrowsrepeated=repeat if number else 1)
        for column, value in enumerate(values):
            cell = table.TableCell(parent=row, numberrowsspanned=spans.get((number, column), 1))
            if str(value).startswith("="):
                cell.setAttribute("formula", f"of:{value}")
            elif isinstance(value, str):
                text.P(parent=office.Annotation(parent=cell), text="checked")
                text.P(parent=cell, text=value)
            elif value is not None:
                cell.setAttribute("valuetype", "float")
                cell.setAttribute("value", value)
        table.TableCell(parent=row, numbercolumnsrepeated=16_000)
    table.TableCell(parent=table.TableRow(parent=sheet, numberrowsrepeated=1_000_000), numbercolumnsrepeated=16_000)
    document = OpenDocumentSpreadsheet()
    document.spreadsheet.addElement(sheet)
    document.save(path)


@pytest.mark.parametrize("write", [write_xlsx, write_xls, write_ods])
def test_merged_cells_count_for_all_that_they_cover(roundel, tmp_path, write):
    write(tmp_path / "order", MERGED, MERGES)
    assert read_items(roundel, tmp_path, "order") == [
        {"id": "a", "diameter": 240, "innerDiameter": 60, "minCount": 3},
        {"id": "b", "diameter": 100, "innerDiameter": 60, "minCount": 2},
    ]


@pytest.mark.parametrize("write", [write_xlsx, write_xls, write_ods])
def test_a_formula_without_a_value_is_no_blank(roundel, tmp_path, write):
    write(tmp_path / "order", [["OD", "qty", "bore"], [240, 3, "=A2-50"]])
    assert 'row 2, column "bore": holds a formula' in read_items(roundel, tmp_path, "order")
    write(tmp_path / "order", [["OD", "qty", "price"], [240, 3, "=A2-50"]])
    assert read_items(roundel, tmp_path, "order") == [{"id": "d240", "diameter": 240, "minCount": 3}]


def test_a_formulas_zero_counts_only_where_a_spreadsheet_calculated_it(roundel, tmp_path):
    for is_calculated in [False, True]:
        with xlsxwriter.Workbook(tmp_path / "order.xlsx") as workbook:
            workbook.calc_on_load = not is_calculated
            sheet = workbook.add_worksheet()
            sheet.write_row(0, 0, ["OD", "bore", "qty"])
            sheet.write_row(1, 0, [240, "=A2-240"])
            sheet.write_formula(1, 2, "=100*1.1", value=100 * 1.1)
            sheet.write_row(2, 0, [100, None, 1])
            sheet.write_formula(2, 1, '=IF(A3>200,60,"")', value=" " if is_calculated else 0)
        items = read_items(roundel, tmp_path, "order.xlsx")
        if is_calculated:
            assert [(item.get("innerDiameter"), item["minCount"]) for item in items] == [(None, 110), (None, 1)]
        else:
            assert "holds a formula" in items


def test_repeated_rows_are_read_up_to_the_limit(roundel, tmp_path):
    write_ods(tmp_path / "order", [["OD"], [12]], repeat=3)
    assert [item["id"] for item in read_items(roundel, tmp_path, "order")] == ["d12", "d12-2", "d12-3"]
    write_ods(tmp_path / "order", [["OD"], [12]], repeat=1_000_000_000)
    assert "past the limit" in read_items(roundel, tmp_path, "order")
