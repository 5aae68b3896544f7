"""Excel workbooks: one table a visible sheet."""

import io
import re
import warnings
from dataclasses import replace
from typing import Any

from rbsbm.errors import InputError
from rbsbm.reading.formats.files import File
from rbsbm.reading.formats.objects import text_of
from rbsbm.reading.table import Table, check_shape

_NODEXL_ROLES = {"Edges": "edges", "Vertices": "nodes"}


def read_workbook(file: File) -> list[Table]:
    sheets, hidden = _sheets(file)
    is_nodexl = any("Vertex 1" in row for row in sheets.get("Edges", [])[:3])
    tables = []
    for title, rows in sheets.items():
        if title in hidden or not any(map(any, rows)):
            continue
        table = replace(Table.of_rows(f"{file.name}: {title}", rows), optional=True)
        if is_nodexl:  # its other sheets hold its own results
            table = replace(
                table, role=_NODEXL_ROLES.get(title, "ignore"), directed=_nodexl_direction(sheets)
            )
        tables.append(table)
    if not tables:
        raise InputError(
            f"{file.name} has no visible sheet with data. Put the edges on a sheet, or unhide it."
        )
    return tables


def _sheets(file: File) -> tuple[dict[str, list[list[str]]], set[str]]:
    """The rows of every sheet, and the titles of the hidden ones."""
    import openpyxl  # slow to import; it parses with defusedxml, which resolves no entities

    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(file.content), read_only=True, data_only=True)
            sheets = {sheet.title: _rows(file.name, sheet) for sheet in book.worksheets}
        return sheets, {sheet.title for sheet in book.worksheets if sheet.sheet_state != "visible"}
    except InputError:
        raise
    except Exception as error:  # openpyxl has no exception class for a damaged file
        raise InputError(
            f"{file.name} is damaged, or is not an .xlsx workbook. Save it again as .xlsx or as CSV."
        ) from error


def _rows(name: str, sheet: Any) -> list[list[str]]:
    sheet.reset_dimensions()  # some programs write wrong ones
    rows: list[list[str]] = []
    width = 0
    for cells in sheet.iter_rows():
        row = [_text(cell) for cell in cells]
        while row and not row[-1]:
            row.pop()
        rows.append(row)
        width = max(width, len(row))
        check_shape(name, len(rows), width)
    return rows


def _text(cell: Any) -> str:
    """A whole number formatted as 000 keeps the zeros that it shows."""
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format):
        return str(cell.value).zfill(len(cell.number_format))
    return text_of(cell.value)


def _nodexl_direction(sheets: dict[str, list[list[str]]]) -> bool | None:
    for row in sheets.get("Misc", []):
        if "Graph Directedness" in row[:-1]:
            return row[row.index("Graph Directedness") + 1] == "Directed"
    return None
