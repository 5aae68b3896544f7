"""Adjacency matrices, with or without names for their rows and columns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from rbsbm.data.cells import Cells
from rbsbm.data.decisions import Decisions
from rbsbm.data.ids import folded, loosened, numbering, tidy, union
from rbsbm.data.phrases import examples, quoted
from rbsbm.data.table import TEXT, Column, Table, matches, positions
from rbsbm.data.vocabulary import is_header_word
from rbsbm.errors import InputError

_CELL = r"(?i)[+-]?[\d.,]*(e[+-]?\d+)?|na|nan|n/a|x|true|false|yes|no"


@dataclass(frozen=True)
class Matrix:
    """Where the cells of a matrix are in its table, and whose they are."""

    table: Table
    top: int  # 1 if the first row holds names
    left: int  # 1 if the first column does
    row_ids: pa.Array
    column_ids: pa.Array

    @property
    def ids(self) -> pa.Array:
        return union([self.row_ids, self.column_ids])

    @property
    def is_numbered(self) -> bool:
        """Whether the names are only positions, such as V1, V2, V3."""
        bare = loosened(self.ids)
        return any(bare.equals(numbering(first, len(bare))) for first in (0, 1))

    def renamed(self, ids: pa.Array) -> "Matrix":
        old = self.ids
        rows, columns = (ids.take(positions(names, old)) for names in (self.row_ids, self.column_ids))
        return replace(self, row_ids=rows, column_ids=columns)

    def links(self, decisions: Decisions) -> tuple[Column, Column, np.ndarray]:
        """The source, target and value of each cell that is neither zero nor empty."""
        rows, columns, values = [], [], []
        unknown = 0
        for place, column in enumerate(self.table.columns[self.left :]):
            cells = Cells(column.of_rows(slice(self.top, None)), self.table, decisions)
            levels = cells.amounts
            for level in np.flatnonzero(np.isnan(levels) & cells.present)[:1]:
                line = self.table.lines[self.top + np.argmax(cells.column.codes == level)]
                raise InputError(
                    f"{self.table.name}, line {line}: {quoted(cells.column.texts[level])} is not a number. "
                    "Correct it, or give the table another role if it is not a matrix."
                )
            unknown += cells.column.counts[~cells.present & ~cells.column.blank].sum()
            weights = np.nan_to_num(levels)[cells.column.codes]
            rows.append(np.flatnonzero(weights))
            columns.append(np.full(len(rows[-1]), place))
            values.append(weights[rows[-1]])
        if unknown:
            decisions.note(f"{unknown:,} cells marked as missing are not links.", self.table.name)
        sources = Column("source", self.row_ids, np.concatenate(rows))
        targets = Column("target", self.column_ids, np.concatenate(columns))
        return sources.of_rows(slice(None)), targets.of_rows(slice(None)), np.concatenate(values)


def find_matrix(table: Table, others: Sequence[Table], forced: bool) -> Matrix | None:
    """The table as a matrix, if it has the shape and the cells of one. With `forced`, the shape is enough."""
    if table.named:
        table = _with_names_as_row(table) if _may_be_square(table) or forced else replace(table, columns=())
    n_rows, n_columns = table.n_rows, len(table.columns)
    if min(n_rows, n_columns) < (2 if forced else 3):
        return None
    if not forced and not all(_holds_numbers(column, 1) for column in table.columns[1:50]):
        return None
    header = tidy(pa.array(table.head(1)[0], TEXT))
    first = table.columns[0]
    if len(first.levels) == n_rows and _distinct(header[1:]):
        matrix = _named_both_ways(table, tidy(first.levels.take(first.codes[1:])), header, others, forced)
        if matrix:
            return matrix
    if n_rows == n_columns + 1 and _distinct(header) and (forced or _holds_numbers(first, 1)):
        matrix = Matrix(table, 1, 0, header, header)
    elif n_rows == n_columns - 1 and len(first.levels) == n_rows and not first.blank.any():
        ids = tidy(first.levels.take(first.codes))
        matrix = Matrix(table, 0, 1, ids, ids)
    elif n_rows == n_columns:
        matrix = Matrix(table, 0, 0, numbering(1, n_rows), numbering(1, n_rows))
    else:
        return None
    return matrix if forced or _looks_like_links(matrix) else None


def _named_both_ways(
    table: Table, rows: pa.Array, header: pa.Array, others: Sequence[Table], forced: bool
) -> Matrix | None:
    columns = header[1:]
    if not _distinct(rows) or (header[0].as_py() == "0" and not _distinct(header)):
        return None
    # R turns the column names 'Ann Lee' and '7' into 'Ann.Lee' and 'X7'.
    for simplify in (lambda texts: texts, folded, loosened):
        where = positions(simplify(columns), simplify(rows))
        if len(rows) == len(columns) and np.array_equal(np.sort(where), np.arange(len(rows))):
            return Matrix(table, 1, 1, rows, rows.take(where))
    matrix = Matrix(table, 1, 1, rows, columns)
    if len(rows) == len(columns) and matches(columns, r"V\d+").all():
        return replace(matrix, column_ids=rows)
    if len(rows) < len(columns) and rows.equals(columns[: len(rows)]) and not header[0].as_py().isdigit():
        if not matches(rows, r"\d+").all() or not others:
            raise InputError(
                f"{table.name} is a matrix with {len(columns)} columns but only {len(rows)} rows, so it "
                f"looks cut off. Get the file again, or add the rows of {examples(columns[len(rows) :])}."
            )
    if forced or matches(columns, r"[\d.,]+").any():
        return matrix if forced else None
    shared = (positions(columns, rows) >= 0).sum() >= max(2, min(len(rows), len(columns)) / 2)
    # A two-mode matrix looks like a table of covariates, unless another table lists its columns as nodes.
    keys = (column.levels for other in others for column in other.columns[:10])
    listed = any((positions(matrix.ids, key) >= 0).all() for key in keys)
    return matrix if shared or listed else None


def _may_be_square(table: Table) -> bool:
    return not table.id_columns and len(table.columns) - table.n_rows in (0, 1)


def _with_names_as_row(table: Table) -> Table:
    """Parquet files and data frames keep their header apart. pandas stores the index last."""
    columns = sorted(table.columns, key=lambda column: column.name != "index")
    raised = [Column.of("", [column.name, *column.cells()]) for column in columns]
    return replace(Table.of_columns(table.name, raised), named=False)


def _distinct(names: pa.Array) -> bool:
    return len(union([names])) == len(names)


def _holds_numbers(column: Column, top: int) -> bool:
    return bool(matches(column.levels.take(column.codes[top:200]), _CELL).mean() > 0.9)


def _looks_like_links(matrix: Matrix) -> bool:
    """Tells a matrix from an edge list or a node table that happens to be square."""
    columns = matrix.table.columns[matrix.left :][:50]
    cells = np.array([column.cells(slice(matrix.top, matrix.top + 50)) for column in columns], dtype=object)
    flat = pa.array(cells.ravel(), TEXT)
    if not matches(flat, _CELL).all():
        return False
    empty = matches(flat, r"(?i)[0.,-]*(e\+00)?|na|nan|false|no").reshape(cells.shape)
    if len(columns) <= 4:
        named_as_list = matrix.top and any(map(is_header_word, matrix.table.head(1)[0][:2]))
        return bool(empty.diagonal().all()) and not (named_as_list and not matrix.is_numbered)
    return bool(empty.diagonal().all() or empty.mean() > 0.3 or (cells == cells.T).all())
