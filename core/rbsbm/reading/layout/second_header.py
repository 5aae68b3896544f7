"""A second row above the data: the lower half of a header, or the columns' units."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from rbsbm.reading.cells import MISSING, is_number
from rbsbm.reading.decisions import Decisions
from rbsbm.reading.table import TEXT, Column, Table, matches

_SAMPLE_ROWS = 50
_UNIT_OF_TEXT = r"(?i)\(.*\)|\[.*\]|units?|text|string|name|id|code|category|date|y/n|yes/no|[ymd./-]{6,}"


def with_one_header_row(table: Table, decisions: Decisions) -> Table:
    """'id, Demographics, , dept' above ', age, sex, ' is the header 'id, age, sex, dept'."""
    if table.n_rows < 4:
        return table
    upper, lower = table.head(2)
    spans = any(upper[i - 1] and lower[i - 1] and not upper[i] for i in range(1, len(upper)))
    alone = [column for column, below in zip(table.columns, lower, strict=True) if not below]
    if not (spans and alone and all(map(max, upper, lower))) or is_number(pa.array(upper, TEXT)).any():
        return table
    # An empty cell in the first row of data would be one of many.
    if not any(column.n_filled == len(column) - 1 for column in alone) or (lower[0] and len(alone) < 2):
        return table
    names, group = [], ""
    for above, below in zip(upper, lower, strict=True):
        group = above or group
        plain = lower.count(below) == 1 and not below[0:1].isdigit()
        names.append(above if not below else below if plain else f"{group} {below}")
    decisions.note(f"lines {table.lines[0]} and {table.lines[1]} are read as one header.", table.name)
    rest = table.keeping(slice(1, None))
    columns = (
        Column.of(c.name, [name, *c.cells(slice(1, None))])
        for name, c in zip(names, rest.columns, strict=True)
    )
    return replace(rest, columns=tuple(columns))


def is_units_row(table: Table, row: int) -> bool:
    """Whether the row has words above columns of numbers, and nothing that could be data above the others."""
    if table.n_rows < row + 3:
        return False
    found = False
    for column in table.columns[:200]:
        cells = column.levels.take(column.codes[row : row + _SAMPLE_ROWS])
        text = cells[0].as_py()
        if not text or text.lower() in MISSING:
            continue
        numeric = is_number(cells)
        if numeric[0] or (column.counts[column.codes[row]] > 1):
            return False
        if numeric[1:].sum() > 0.8 * np.count_nonzero(cells[1:].to_pylist()):
            found = True
        elif not matches(cells[:1], _UNIT_OF_TEXT)[0]:
            return False
    return found
