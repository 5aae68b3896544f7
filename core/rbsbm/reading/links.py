"""An edge list whose ends are known: its weights, and what it says about direction."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from rbsbm.errors import InputError
from rbsbm.phrases import counted, examples, quoted
from rbsbm.reading import vocabulary as hints
from rbsbm.reading.cells import Cells
from rbsbm.reading.decisions import Decisions
from rbsbm.reading.ids import as_ids, union
from rbsbm.reading.table import Column, Table, contains, matches

Locate = Callable[[Column], np.ndarray]  # the node of each cell of a column of ids; -1 for an empty one


@dataclass(frozen=True)
class Links:
    """The rows of one table of edges, with their ends as node numbers."""

    table: Table
    sources: np.ndarray
    targets: np.ndarray
    weights: np.ndarray | None
    one_way: np.ndarray | None = None  # which rows are marked as directed, if any are marked either way
    end_names: tuple[str, ...] = ()


@dataclass(frozen=True)
class EdgeList:
    table: Table
    source: Column
    target: Column

    @classmethod
    def of(cls, table: Table, source: Column, target: Column, decisions: Decisions) -> "EdgeList":
        for end in (source, target):
            _check_ids(table, end, decisions)
        rows = counted(table.n_rows, "row")
        decisions.note(f"{rows} of edges, from {quoted(source.name)} to {quoted(target.name)}.", table.name)
        edges = cls(table, source, target)._one_target_a_row(decisions)
        if len(edges.ids) == edges.source.n_distinct + edges.target.n_distinct > 10:
            decisions.note("no id is at both ends, so this is a two-mode network.", table.name)
        return edges

    @cached_property
    def ids(self) -> pa.Array:
        return union([self.source.levels, self.target.levels])

    def links(self, locate: Locate, decisions: Decisions) -> Links:
        ends = locate(self.source), locate(self.target)
        return Links(
            self.table, *ends, self.weights(decisions), self._one_way(), (self.source.name, self.target.name)
        )

    def weights(self, decisions: Decisions) -> np.ndarray | None:
        name = self._weight_column(decisions)
        unused = [
            c.name for c in self._others if c.n_distinct and c.name != name and c is not self._type_column
        ]
        if unused:
            decisions.note(f"edge columns that are not used: {examples(unused, 6)}.", self.table.name)
        if not name:
            return None
        cells = Cells(self.table.column(name), self.table, decisions)
        weights = cells.amounts[cells.column.codes]
        unknown = np.isnan(weights)
        if unknown.all():
            raise InputError(
                f"{self.table.name}: {quoted(name)} holds no numbers. Choose another weight column."
            )
        if unknown.any():
            where = f"{counted(int(unknown.sum()), 'row')} (line {self.table.lines[np.argmax(unknown)]})"
            decisions.note(f"{quoted(name)} has no number in {where}; those count as 1.", self.table.name)
        return np.where(unknown, 1.0, weights)

    @property
    def _others(self) -> list[Column]:
        return [c for c in self.table.columns if c.name not in (self.source.name, self.target.name)]

    def _weight_column(self, decisions: Decisions) -> str:
        readings = (Cells(column, self.table, decisions) for column in self._others)
        numeric = [cells.column for cells in readings if cells.share(cells.numeric) >= 0.6]
        named = [column for column in numeric if hints.WEIGHT.within(column.name)]
        named.sort(key=lambda column: (column.name.lower() != "weight", not hints.WEIGHT.name(column.name)))
        # The third column is a weight by convention, if no other could be one.
        amounts = [column for column in numeric if not _is_time_or_id(column)]
        third = amounts if amounts == list(self.table.columns[2:3]) else []
        guess = next((column.name for column in named + third), "")
        reason = "Its name or its place says so." if guess else "No column looks like a weight."
        return decisions.decide(
            "weight", guess, reason, ["", *(c.name for c in numeric)], table=self.table.name
        )

    @cached_property
    def _type_column(self) -> Column | None:
        """Gephi's Type, or Kumu's Direction."""
        for column in self._others:
            named = hints.DIRECTION.name(column.name) and column.n_distinct
            if named and matches(column.levels, "(?i)directed|undirected|mutual|").all():
                return column
        return None

    def _one_way(self) -> np.ndarray | None:
        if self._type_column is None:
            return None
        pattern = "(?i)directed" if self.table.directed is False else "(?i)directed|"
        return matches(self._type_column.levels, pattern)[self._type_column.codes]

    def _one_target_a_row(self, decisions: Decisions) -> "EdgeList":
        """A target such as 'Ann; Bob' is two edges, if its parts are ids and no source is written so."""
        for mark in () if self.table.id_columns else ";|,":
            several = contains(self.target.levels, mark)
            if not several.any() or contains(self.source.levels, mark).any():
                continue
            lists = [re.split(rf"\s*{re.escape(mark)}\s*", text.strip(mark)) for text in self.target.texts]
            known = {*self.source.texts, *self.target.texts}
            if np.mean([part in known for level in np.flatnonzero(several) for part in lists[level]]) > 0.5:
                shown = examples(self.target.texts[several], 1)
                decisions.note(f"a target such as {shown} is read as several edges.", self.table.name)
                cells = [lists[code] for code in self.target.codes]
                rows = np.repeat(np.arange(len(cells)), [len(cell) for cell in cells])
                target = Column.of(self.target.name, (part for cell in cells for part in cell))
                return EdgeList(self.table.keeping(rows), self.source.of_rows(rows), as_ids(target))
        return self


def _check_ids(table: Table, end: Column, decisions: Decisions) -> None:
    for level in np.flatnonzero(contains(end.levels, "\n"))[:1]:
        raise InputError(
            f"{table.name}, line {table.lines[np.argmax(end.codes == level)]}: the id "
            f"{quoted(end.texts[level])} runs over several lines. Close the quote, or remove the break."
        )
    if rounded := examples(end.levels.filter(matches(end.levels, r"\d[.,]\d+[Ee]\+\d\d")), 1):
        decisions.note(
            f"ids such as {rounded} were rounded by a spreadsheet, so different nodes may have merged. "
            "Export them as text.",
            table.name,
        )


def _is_time_or_id(column: Column) -> bool:
    stamps = matches(column.levels[:100], r"(19|20)\d\d|\d{8,}(\.\d*)?").all()
    return bool(stamps or hints.TIME.within(column.name) or hints.CODE.within(column.name))
