"""An edge list whose ends are known."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from rbsbm.errors import InputError
from rbsbm.phrases import counted, examples, quoted
from rbsbm.reading.decisions import Decisions
from rbsbm.reading.ids import as_ids, rounded_ids, union
from rbsbm.reading.links.columns import EdgeColumns
from rbsbm.reading.links.dyads import one_relation_a_row
from rbsbm.reading.links.rows import Links, Locate
from rbsbm.reading.table import Column, Table, contains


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
        if wide := one_relation_a_row(table, [source.name, target.name], decisions):
            table, source, target = wide[0], source.of_rows(wide[1]), target.of_rows(wide[1])
        return cls(table, source, target)._one_target_a_row(decisions)

    @cached_property
    def ids(self) -> pa.Array:
        return union([self.source.levels, self.target.levels])

    @property
    def sides(self) -> tuple[Column, Column]:
        return self.source, self.target

    def links(self, locate: Locate, decisions: Decisions) -> Links:
        columns = EdgeColumns(self.table, self.sides, len(self.ids), decisions)
        return Links(
            self.table,
            locate(self.source),
            locate(self.target),
            columns.weights(),
            columns.one_way(),
            (self.source.name, self.target.name),
            columns.kinds(),
            columns.times(),
            columns.others(),
            columns.weight_name(),
        )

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
    if rounded := examples(rounded_ids(table.column(end.name).levels), 1):
        decisions.note(
            f"ids such as {rounded} may have been rounded by a spreadsheet, and so have merged. "
            "Export them as text.",
            table.name,
        )
