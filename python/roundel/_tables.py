"""Hands a table to the sheet reader as a workbook. Unlike CSV, that keeps numbers apart from text."""

import io
import math
import numbers
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any
from xml.sax.saxutils import escape

from ._errors import InputError

SCHEMAS = "http://schemas.openxmlformats.org"
SHEETS = f'xmlns="{SCHEMAS}/spreadsheetml/2006/main"'
LINKS = f"{SCHEMAS}/officeDocument/2006/relationships"
LINK = (
    f'<Relationships xmlns="{SCHEMAS}/package/2006/relationships">'
    f'<Relationship Id="only" Type="{LINKS}/{{}}" Target="{{}}"/></Relationships>'
)
PARTS = {
    "_rels/.rels": LINK.format("officeDocument", "xl/workbook.xml"),
    "xl/_rels/workbook.xml.rels": LINK.format("worksheet", "worksheets/sheet1.xml"),
    "xl/workbook.xml": f'<workbook {SHEETS} xmlns:r="{LINKS}"><sheets><sheet name="table" sheetId="1" r:id="only"/>'
    "</sheets></workbook>",
}
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]")


def workbook(table: Any) -> bytes:
    """An xlsx file with the headings of `table` in its first row."""
    rows = "".join(f"<row>{''.join(map(_cell, row))}</row>" for row in _rows(table))
    sheet = f"<worksheet {SHEETS}><sheetData>{rows}</sheetData></worksheet>"
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in (PARTS | {"xl/worksheets/sheet1.xml": sheet}).items():
            archive.writestr(name, text)
    return content.getvalue()


def _rows(table: Any) -> list[Iterable[object]]:
    """The headings and rows of `table`. It is recognised by its methods, so that pandas and polars need no import."""
    if hasattr(table, "itertuples"):
        table = table.reset_index() if any(table.index.names) else table
        headings = [" ".join(map(str, name)) if isinstance(name, tuple) else name for name in table.columns]
        return [headings, *table.astype(object).where(table.notna(), None).itertuples(index=False, name=None)]
    if hasattr(table, "iter_rows") and hasattr(table, "columns"):
        return [table.columns, *table.iter_rows()]
    if isinstance(table, Sequence) and all(isinstance(row, Mapping) for row in table):
        headings = list({heading: None for row in table for heading in row})
        return [headings, *([row.get(heading) for heading in headings] for row in table)]
    raise InputError("source", "must be a path, bytes, a pandas or polars DataFrame, or a list of dicts")


def _cell(value: object) -> str:
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        if math.isnan(value):
            return "<c/>"
        # A long whole number is an id, whose digits a float would lose.
        if math.isfinite(value) and (not isinstance(value, numbers.Integral) or float(value) == value):
            return f"<c><v>{float(value)!r}</v></c>"
    if value is None:
        return "<c/>"
    return f'<c t="inlineStr"><is><t>{escape(NOT_IN_XML.sub(" ", str(value)))}</t></is></c>'
