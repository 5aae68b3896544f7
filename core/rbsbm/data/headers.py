"""Where a table starts, and whether its first row names the columns."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from rbsbm.data.cells import MISSING, is_number
from rbsbm.data.decisions import Decisions
from rbsbm.data.ids import tidy
from rbsbm.data.phrases import counted, examples
from rbsbm.data.table import TEXT, Column, Table, positions
from rbsbm.data.vocabulary import is_header_word

_SAMPLE_ROWS = 100
_MAX_TITLE_ROWS = 10


def trimmed(table: Table, decisions: Decisions) -> Table:
    """Without empty rows and columns, and without titles that fill one cell."""
    if table.named:
        return table
    filled = np.zeros(table.n_rows, dtype=np.int32)
    for column in table.columns:
        filled += ~column.blank[column.codes] if column.blank.any() else 1
    rows = np.flatnonzero(filled)
    titles = 0
    while titles < min(_MAX_TITLE_ROWS, len(rows) - 1) and filled[rows[titles]] == 1 < filled.max():
        text = max(column.cells(rows[[titles]])[0] for column in table.columns)
        corner = filled.max() == 2 and not table.columns[0].cells(rows[[titles]])[0] and table.delimiter
        if corner or _occurrences([text], [table])[text] > 1:
            break  # the header ',x' of an indexed column, or a node with no partner
        decisions.note(f"skipped a title above the table ({examples([text])}).", table.name)
        titles += 1
    if len(rows) - titles < table.n_rows:
        table = table.keeping(rows[titles:])
    columns = tuple(column for column in table.columns if column.n_distinct) or table.columns
    return replace(table, columns=columns).renamed([""] * len(columns))


def with_header(table: Table, everything: Sequence[Table], decisions: Decisions) -> Table:
    """The table with named columns, and only data in its rows."""
    if table.named:
        return table
    sample = [tidy(column.levels.take(column.codes[:_SAMPLE_ROWS])) for column in _telling(table)]
    rows = list(zip(*(cells.to_pylist() for cells in sample), strict=True))
    seen = _occurrences([cell for row in rows for cell in row], everything)
    for other in everything:  # tables may share a header, and a header may be repeated
        seen.subtract(other.head(1)[0] if other is not table and not other.named and other.n_rows else ())
    numeric = np.column_stack([is_number(cells) for cells in sample])
    votes = [_header_votes(rows, numeric, index, seen) for index in range(min(len(rows), _MAX_TITLE_ROWS))]

    first = 0
    for index in range(1, len(votes)):
        if _recurs(rows[index - 1], seen) and votes[index - 1] < 0 and all(rows[index - 1][:2]):
            break  # the data has begun
        fuller = sum(map(bool, rows[index])) - sum(map(bool, rows[first]))
        if votes[index] > 0 and (votes[index], fuller) > (votes[first], 0) and fuller >= 0:
            first = index
    if first:
        titles = examples(filter(None, rows[0]))
        decisions.note(f"skipped {counted(first, 'row')} above the header ({titles}).", table.name)

    names = table.head(first + 1)[first]
    guess, ask = votes[first] > 0, False
    if votes[first] == 0:
        # With nothing else to go by: a header is the one row none of whose cells occurs again.
        alone = [not _recurs(row, seen) for row in rows[first:]]
        guess, ask = alone[0], alone[0] and np.mean(alone[1:] or [1]) > 0.1
    reason = f"It reads {examples(names)}, {'unlike' if guess else 'like'} the rows below."
    if ask:
        reason = f"{table.name}, line {table.lines[first]}: are {examples(names)} the names of columns?"
    if decisions.decide("header", bool(guess), reason, table=table.name, ask=bool(ask)):
        return _below_header(table, first, names, decisions)
    decisions.note(f"no header; the first row ({examples(names)}) is data.", table.name)
    table = replace(table.keeping(slice(first, None)) if first else table, named=True)
    return table.renamed(table.comment) if len(table.comment) == len(table.columns) else table


def _telling(table: Table) -> tuple[Column, ...]:
    """The columns worth looking at: in a wide table, ids and classes are near an edge."""
    return table.columns if len(table.columns) <= 40 else table.columns[:30] + table.columns[-10:]


def _occurrences(texts: list[str], tables: Sequence[Table]) -> Counter[str]:
    """How many cells of the tables hold each text."""
    wanted = pa.array(list(dict.fromkeys(texts)), TEXT)
    totals = np.zeros(len(wanted) + 1)
    for column in (column for table in tables for column in _telling(table)):
        totals += np.bincount(positions(column.levels, wanted) + 1, column.counts, len(totals))
    return Counter(dict(zip(wanted.to_pylist(), totals[1:].astype(int).tolist(), strict=True)))


def _recurs(row: tuple[str, ...], seen: Counter[str]) -> bool:
    return any(cell and seen[cell] > row.count(cell) for cell in row)


def _header_votes(rows: list[tuple[str, ...]], numeric: np.ndarray, index: int, seen: Counter[str]) -> int:
    """Cells that look like names of columns, less cells that look like the data below."""
    row, votes = rows[index], 0
    copies = rows.count(row)
    numbers = [cell for cell, is_numeric in zip(row, numeric[index], strict=True) if is_numeric]
    enumerated = len(numbers) > 2 and _is_run(numbers[:8]) and not (len(row) <= 4 and numeric[index].all())
    for place, cell in enumerate(row):
        below = [(r[place], n[place]) for r, n in zip(rows[index + 1 :], numeric[index + 1 :], strict=True)]
        below = [(text, number) for text, number in below if text and text.lower() not in MISSING]
        over_numbers = bool(below) and np.mean([number for _, number in below]) > 0.7
        again = seen[cell] > row.count(cell)
        if not cell or cell.lower() in MISSING:
            continue
        if numeric[index, place]:
            votes += 1 if enumerated else -1  # columns called 0, 1, 2 or 2019, 2020, 2021
        elif is_header_word(cell) and not _is_like(cell, below) and (not again or copies > 1 or over_numbers):
            votes += 2
        elif again and not over_numbers:
            votes -= 1
        elif over_numbers:
            votes += not again
        elif below and _is_like(cell, below):
            votes -= bool(re.search(r"[\d @]", cell))
        elif below and _is_like(below[-1][0], below):
            votes += bool(re.search(r"[\d @]", below[-1][0]))
    return votes


def _is_run(numbers: list[str]) -> bool:
    return all(map(str.isdecimal, numbers)) and set(np.diff([float(n) for n in numbers])) == {1}


def _is_like(cell: str, below: list[tuple[str, bool]]) -> bool:
    """Whether most cells below have this one's pattern, as 's07' and 's12' do. One plain word is no pattern."""

    def pattern(text: str) -> str:
        return re.sub(r"\d+", "0", re.sub(r"[^\W\d_]+", "a", text))

    like = sum(pattern(text) == pattern(cell) for text, _ in below)
    return pattern(cell) != "a" and like > 0.7 * len(below) > 0


def _below_header(table: Table, first: int, names: tuple[str, ...], decisions: Decisions) -> Table:
    repeated = np.arange(first + 1, table.n_rows)
    for column in table.columns:
        repeated = repeated[column.codes[repeated] == column.codes[first]]
    rows: np.ndarray | slice = slice(first + 1, None)
    if len(repeated):
        decisions.note(f"skipped a repeat of the header (line {table.lines[repeated[0]]}).", table.name)
        rows = np.setdiff1d(np.arange(first + 1, table.n_rows), repeated)
    return replace(table.keeping(rows), named=True).renamed([" ".join(name.split()) for name in names])
