"""Where a table starts, and whether its first row names the columns."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np
import pyarrow as pa

from rbsbm.phrases import counted, examples
from rbsbm.reading.cells import MISSING, is_number
from rbsbm.reading.decisions import Decisions
from rbsbm.reading.layout.counts_line import is_counts_line
from rbsbm.reading.layout.second_header import is_units_row, with_one_header_row
from rbsbm.reading.table import TEXT, Column, Table, positions
from rbsbm.reading.vocabulary import SOURCE, TARGET, TOTAL, is_header_word, words_of

_SAMPLE_ROWS = 100
_MAX_TITLE_ROWS = 10
# What Markdown and database shells print below the header, and below the table.
_RULE = re.compile(r"[-+=:]{5,}")
_ROW_COUNT = re.compile(r"\(\d+ rows?( affected)?\)")
_QUALTRICS = '{"ImportId"'


def trimmed(table: Table, decisions: Decisions) -> Table:
    """Without empty rows and columns, titles that fill one cell, footnotes and a row of totals."""
    if table.named:
        return table
    filled = np.zeros(table.n_rows, dtype=np.int32)
    for column in table.columns:
        filled += ~column.blank[column.codes]
    rows, widest = np.flatnonzero(filled), filled.max()

    def skip(row: int, what: str) -> bool:
        """Unless it starts with an id, which would occur again."""
        text = next(filter(None, (column.cells(slice(row, row + 1))[0] for column in table.columns)))
        if _occurrences([text], _telling(table))[text] > 1:
            return False
        decisions.note(f"skipped {what} on line {table.lines[row]} ({examples([text])}).", table.name)
        return True

    def is_title(row: int) -> bool:
        index_header = widest == 2 and table.delimiter and not table.columns[0].cells(slice(row, row + 1))[0]
        return filled[row] == 1 < widest and not index_header and row < _MAX_TITLE_ROWS

    def is_footer(row: int) -> bool:
        start = table.columns[0].cells(slice(row, row + 1))[0]
        is_note = filled[row] == 1 < widest and (": " in start or (" " in start and not filled[row - 1]))
        return (
            is_note
            or bool(_ROW_COUNT.fullmatch(start))
            or (TOTAL.name(start) and (filled[row] < widest or not filled[row - 1]))
        )

    while len(rows) > 1 and is_title(rows[0]) and skip(rows[0], "a title"):
        rows = rows[1:]
    if len(rows) > 2 and _RULE.fullmatch("".join(c.cells(rows[1:2])[0] for c in table.columns[:40])):
        decisions.note(f"skipped the rule on line {table.lines[rows[1]]}.", table.name)
        rows = np.delete(rows, 1)
    while len(rows) > 2 and is_footer(rows[-1]) and skip(rows[-1], "a footer"):
        rows = rows[:-1]
    table = table.keeping(rows) if len(rows) < table.n_rows else table
    columns = tuple(column for column in table.columns if column.n_distinct) or table.columns
    return with_one_header_row(replace(table, columns=columns).renamed([""] * len(columns)), decisions)


def with_header(table: Table, everything: Sequence[Table], decisions: Decisions) -> Table:
    """The table with named columns, and only data in its rows."""
    if table.named:
        return table
    if (below := _below_counts(table, decisions)) is not None:
        return below
    sample = _Sample(table, everything)
    first = sample.first_row()
    first -= bool(first and all(table.head(first)[-1][1:]) and is_units_row(table, first))
    if first:
        titles = examples(filter(None, sample.rows[0]))
        decisions.note(f"skipped {counted(first, 'row')} above the header ({titles}).", table.name)
    names = table.head(first + 1)[first]
    guess, ask = sample.is_header(first)
    reason = f"It reads {examples(names)}, {'unlike' if guess else 'like'} the rows below."
    if ask:
        reason = f"{table.name}, line {table.lines[first]}: are {examples(names)} the names of columns?"
    if decisions.decide("header", guess, reason, table=table.name, ask=ask):
        return _below_header(table, first, names, decisions)
    decisions.note(f"no header; the first row ({examples(names)}) is data.", table.name)
    table = replace(table.keeping(slice(first, None)) if first else table, named=True)
    if len(table.columns) <= 2 and "labels" in words_of(
        table.name
    ):  # known classes must not become covariates
        return table.renamed([""] * (len(table.columns) - 1) + ["label"])
    return table.renamed(table.comment) if len(table.comment) == len(table.columns) else table


def _below_counts(table: Table, decisions: Decisions) -> Table | None:
    """The edges below a line that counts the nodes and the edges, if the table starts with one."""
    guess, ask = is_counts_line(table)
    if not guess or decisions.given("header", table.name) is False:
        return None
    line = f"line {table.lines[0]} ({examples(filter(None, table.head(1)[0]))})"
    question = f"{table.name}: is {line} a header that counts the nodes and edges, and not an edge?"
    reason = question if ask else "It counts the nodes and the edges."
    decisions.decide("header", True, reason, table=table.name, ask=ask)
    decisions.note(f"skipped {line}, which counts the nodes and the edges.", table.name)
    return replace(table.keeping(slice(1, None)), named=True)


class _Sample:
    """The first rows of a table, and how often their cells occur in all tables."""

    def __init__(self, table: Table, everything: Sequence[Table]) -> None:
        columns = [column.levels.take(column.codes[:_SAMPLE_ROWS]) for column in _telling(table)]
        self.rows = list(zip(*(cells.to_pylist() for cells in columns), strict=True))
        self.numeric = np.column_stack([is_number(cells) for cells in columns])
        self.seen = _occurrences([cell for row in self.rows for cell in row], _telling(table))
        for other in (other for other in everything if other is not table):
            # Only its ids count: not its header, which two tables may share, nor the names of a few kinds.
            ids = [c for c in _telling(other) if c.n_distinct > min(10, len(c) / 2)]
            self.seen.update(_occurrences(list(self.seen), ids))
            self.seen.subtract(column.cells(slice(1))[0] for column in ids if not other.named)

    def first_row(self) -> int:
        """The row that is most like a header, among those above the data."""
        first, most = 0, self._votes(0)
        for index in range(1, min(len(self.rows) - 1, _MAX_TITLE_ROWS)):
            above, row, below = self.rows[index - 1 : index + 2]
            if self._recurs(above) and all(above[:2]) and self._votes(index - 1) < 0:
                break
            votes = self._votes(index)
            better = (votes, _filled(row)) > (most, _filled(self.rows[first]))
            listing = any(";" in cell for cell in row)  # only data lists several things in a cell
            if votes > 0 and better and not listing and _filled(row) >= _filled(below):
                first, most = index, votes
        return first

    def is_header(self, index: int) -> tuple[bool, bool]:
        """The guess, and whether it is too close to call."""
        row = self.rows[index]
        # pandas calls columns 0, 1, 2. As ids, these would be seen again, or be followed by the next.
        numbered = row == tuple(map(str, range(len(row)))) and 2 <= len(row) <= 4 and len(self.rows) > 10
        if numbered and not self._recurs(row[:2]) and not self.seen[str(len(row))]:
            return True, True
        if votes := self._votes(index):
            return votes > 0, False
        # With nothing else to go by, a header is the one row none of whose cells occurs again.
        alone, *others = (not self._recurs(row) for row in self.rows[index:])
        return alone, alone and sum(others) >= 0.1 * len(others)

    def _recurs(self, row: tuple[str, ...]) -> bool:
        return any(cell and self.seen[cell] > row.count(cell) for cell in row)

    def _votes(self, index: int) -> int:
        """Cells that look like names of columns, less cells that look like the data below."""
        row, numeric = self.rows[index], self.numeric[index]
        numbers = list(compress(row, numeric))
        # Columns may be called 0, 1, 2 or 2019, 2020, 2021. pandas leaves the name of its index empty.
        indexed = not row[0] and _is_run([other[0] for other in self.rows[index + 1 : index + 6]])
        enumerated = _is_run(numbers[:8]) and (indexed or len(numbers) > (4 if numeric.all() else 2))
        if any(map(SOURCE.name, row)) and any(map(TARGET.name, row)):
            return 2 * len(row)  # even in a network of words, where 'from' and 'to' are nodes too
        votes = len(numbers) if enumerated else -len(numbers)
        return votes + sum(self._text_vote(index, int(place)) for place in np.flatnonzero(~numeric))

    def _text_vote(self, index: int, place: int) -> int:
        row, cell = self.rows[index], self.rows[index][place]
        if not _is_filled(cell):
            return 0
        lower = [i for i in range(index + 1, len(self.rows)) if _is_filled(self.rows[i][place])]
        below = [self.rows[i][place] for i in lower]
        over_numbers = self.numeric[lower, place].sum() > 0.7 * len(lower)
        again = self.seen[cell] > row.count(cell) * self.rows.count(row)
        like = _is_like(cell, below)
        if is_header_word(cell) and not like and (over_numbers or not again):
            return 2
        if over_numbers:
            return 0 if again else 1
        return -1 if again or like else 0 if like is None else 1


def _is_filled(cell: str) -> bool:
    return bool(cell) and cell.lower() not in MISSING


def _filled(row: tuple[str, ...]) -> int:
    return sum(map(bool, row))


def _telling(table: Table) -> tuple[Column, ...]:
    """The columns worth looking at: in a wide table, ids and classes are near an edge."""
    return table.columns if len(table.columns) <= 40 else table.columns[:30] + table.columns[-10:]


def _occurrences(texts: list[str], columns: Sequence[Column]) -> Counter[str]:
    """How many cells of the columns hold each text."""
    wanted = pa.array(list(dict.fromkeys(texts)), TEXT)
    totals = np.zeros(len(wanted) + 1)
    for column in columns:
        totals += np.bincount(positions(column.levels, wanted) + 1, column.counts, len(totals))
    return Counter(dict(zip(wanted.to_pylist(), totals[1:].astype(int).tolist(), strict=True)))


def _is_run(numbers: list[str]) -> bool:
    whole = all(number.isdecimal() and len(number) < 10 for number in numbers)
    return whole and set(np.diff([int(number) for number in numbers])) == {1}


def _is_like(cell: str, below: list[str]) -> bool | None:
    """Whether the cell has the pattern of those below, such as 's07' or 'Ann Lee'. None if they have none."""
    for pattern in (_without_digits, _without_digits_and_letters):
        usual, count = next(iter(Counter(map(pattern, below)).most_common(1)), ("", 0))
        if count > 0.7 * len(below) and re.search("[0 @]", usual):
            return pattern(cell) == usual
    return None


def _without_digits(text: str) -> str:
    return re.sub(r"\d+", "0", text)


def _without_digits_and_letters(text: str) -> str:
    return re.sub(r"[^\W\d_]+", "a", _without_digits(text))


def _below_header(table: Table, first: int, names: tuple[str, ...], decisions: Decisions) -> Table:
    start = first + 1
    if any(cell.startswith(_QUALTRICS) for cell in table.columns[0].cells(slice(first + 2, first + 3))):
        decisions.note("skipped the two rows of question texts and import ids below the header.", table.name)
        start += 2
    elif is_units_row(table, start):
        units = examples(filter(None, table.head(start + 1)[start]))
        decisions.note(f"skipped the row of units on line {table.lines[start]} ({units}).", table.name)
        start += 1
    repeated = np.arange(start, table.n_rows)
    for column in table.columns:
        repeated = repeated[column.codes[repeated] == column.codes[first]]
    rows: np.ndarray | slice = slice(start, None)
    if len(repeated):
        decisions.note(f"skipped a repeat of the header (line {table.lines[repeated[0]]}).", table.name)
        rows = np.setdiff1d(np.arange(start, table.n_rows), repeated)
    return replace(table.keeping(rows), named=True).renamed([" ".join(name.split()) for name in names])
