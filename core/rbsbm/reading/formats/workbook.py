"""Excel workbooks, new and old: one table a visible sheet."""

import io
import re
import warnings
import zipfile
from dataclasses import dataclass, field, replace
from typing import Any

from rbsbm.errors import InputError
from rbsbm.phrases import counted
from rbsbm.reading.decisions import Decisions
from rbsbm.reading.formats.files import File
from rbsbm.reading.formats.objects import text_of
from rbsbm.reading.table import Table, check_shape

_NODEXL_ROLES = {"Edges": "edges", "Vertices": "nodes"}
_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f]|005[Ff]|FFF[EF])_")  # how Excel stores what XML cannot hold
_MERGE = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_FORMULA = re.compile(rb'<c r="([A-Z]+\d+)"([^>]*)><f\b[^>]*?(?:/>|>[^<]*</f>)(?:<v>([^<]*))?')


@dataclass
class _Sheet:
    rows: list[list[str]]
    hidden: bool
    merges: list[tuple[int, int, int, int]]  # first row, row after the last, and the same for columns
    uncomputed: list[str] = field(default_factory=list)  # cells with a formula and no result


def read_workbook(file: File, decisions: Decisions) -> list[Table]:
    try:
        sheets = _new_sheets(file) if file.content.startswith(b"PK") else _old_sheets(file)
    except InputError:
        raise
    except Exception as error:  # neither library has one exception class for a damaged file
        raise InputError(
            f"{file.name} is damaged, has a password, or is not a workbook. Save it again as .xlsx or as CSV."
        ) from error
    is_nodexl = "Edges" in sheets and any("Vertex 1" in row for row in sheets["Edges"].rows[:3])
    tables = []
    for title, sheet in sheets.items():
        name = f"{file.name}: {title}"
        if sheet.hidden or not (any(map(any, sheet.rows)) or sheet.uncomputed):
            continue
        if not is_nodexl and decisions.given("role", name) != "ignore":
            _check_formulas(name, sheet, decisions)
            _fill_merged(name, sheet, decisions)
        table = replace(Table.of_rows(name, sheet.rows), optional=True)
        if is_nodexl:  # its other sheets hold its own results
            table = replace(
                table, role=_NODEXL_ROLES.get(title, "ignore"), directed=_nodexl_direction(sheets)
            )
        tables += [table] * bool(table.columns)
    if not tables:
        raise InputError(
            f"{file.name} has no visible sheet with data. Put the edges on a sheet, or unhide it."
        )
    return tables


def _check_formulas(name: str, sheet: _Sheet, decisions: Decisions) -> None:
    """A few, such as totals, get a note. A column of them would be a column of nothing."""
    if not sheet.uncomputed:
        return
    problem = f"{counted(len(sheet.uncomputed), 'formula')} with no stored value (cell {sheet.uncomputed[0]})"
    remedy = "Open the file in Excel and save it, so that the values are stored."
    if len(sheet.uncomputed) >= len(sheet.rows) / 2:
        raise InputError(f"{name} has {problem}. {remedy}")
    decisions.note(f"it has {problem}, read as empty. {remedy}", name)


def _fill_merged(name: str, sheet: _Sheet, decisions: Decisions) -> None:
    """A merged cell below the header counts in each of its rows. A footer has its row to itself."""
    rows = sheet.rows
    header = next((index for index, row in enumerate(rows) if sum(map(bool, row)) > 1), len(rows))
    width, filled = max(map(len, rows)), 0
    for top, bottom, left, right in sheet.merges:
        if not header < top < len(rows) or left >= len(rows[top]) or not rows[top][left]:
            continue
        if right - left > 1 and sum(map(bool, rows[top])) == 1:
            continue
        filled += 1
        for row in rows[top:bottom]:
            row += [""] * (width - len(row))
            row[left : min(right, width)] = [rows[top][left]] * (min(right, width) - left)
        if filled > len(rows) * width:  # only ranges that overlap can be so many
            break
    if filled:
        decisions.note(f"the value of each of {counted(filled, 'merged cell')} fills all of its rows.", name)


def _new_sheets(file: File) -> dict[str, _Sheet]:
    import openpyxl  # slow to import; it parses with defusedxml, which resolves no entities
    from openpyxl.utils import range_boundaries

    sheets = {}
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # about styles and extensions
        book = openpyxl.load_workbook(io.BytesIO(file.content), read_only=True, data_only=True)
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            names = [name for name in archive.namelist() if name.endswith("workbook.xml")]
            never_opened = any(b'fullCalcOnLoad="1"' in archive.read(name) for name in names)
        for sheet in book.worksheets:
            # The read-only mode, which large files need, tells of neither merges nor formulas.
            with sheet._get_source() as source:
                xml = source.read()
            bounds = (range_boundaries(cells.decode()) for cells in _MERGE.findall(xml))
            merges = [(top - 1, bottom, left - 1, right) for left, top, right, bottom in bounds]
            formulas = _FORMULA.findall(xml) if b"<f" in xml else []
            placeholders = never_opened and all(value == b"0" for *_, value in formulas)  # XlsxWriter's
            empty = [c.decode() for c, kind, v in formulas if placeholders or not (v or b't="str"' in kind)]
            sheets[sheet.title] = _Sheet(
                _rows(file.name, sheet), sheet.sheet_state != "visible", merges, empty
            )
    return sheets


def _rows(name: str, sheet: Any) -> list[list[str]]:
    sheet.reset_dimensions()  # some programs write wrong ones
    rows: list[list[str]] = []
    width = 0
    for cells in sheet.iter_rows():
        row = [_text(cell.value, cell.number_format if type(cell.value) is int else "") for cell in cells]
        while row and not row[-1]:
            row.pop()
        rows.append(row)
        width = max(width, len(row))
        check_shape(name, len(rows), width)
    return rows


def _old_sheets(file: File) -> dict[str, _Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=file.content, formatting_info=True, logfile=io.StringIO(), ragged_rows=True
    )

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_NUMBER and cell.value % 1 == 0:
            shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return _text(int(cell.value), shown.format_str if shown else "")
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return text_of(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    return {
        sheet.name: _Sheet(
            [list(map(text, row)) for row in sheet.get_rows()], bool(sheet.visibility), sheet.merged_cells
        )
        for sheet in book.sheets()
    }


def _text(value: Any, number_format: str) -> str:
    """A whole number formatted as 000 keeps the zeros that it shows."""
    if number_format and re.fullmatch("00+", number_format):
        return str(value).zfill(len(number_format))
    if isinstance(value, str) and "_x" in value:
        return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), value).replace("\r\n", "\n")
    return text_of(value)


def _nodexl_direction(sheets: dict[str, _Sheet]) -> bool | None:
    for row in sheets["Misc"].rows if "Misc" in sheets else ():
        if "Graph Directedness" in row[:-1]:
            return row[row.index("Graph Directedness") + 1] == "Directed"
    return None
