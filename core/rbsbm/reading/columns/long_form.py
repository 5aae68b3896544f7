"""Covariates listed one a row: node, covariate and perhaps a value."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from scipy import sparse

from rbsbm.data.covariates import Covariates, Group
from rbsbm.errors import InputError
from rbsbm.phrases import counted, examples, listed
from rbsbm.reading import vocabulary as hints
from rbsbm.reading.cells import Cells
from rbsbm.reading.columns.encoders import bag
from rbsbm.reading.decisions import Decisions
from rbsbm.reading.ids import as_ids, in_natural_order, union
from rbsbm.reading.layout.keys import Facts
from rbsbm.reading.table import Column, check_shape, count_pairs


class LongForm:
    def __init__(self, facts: Facts, decisions: Decisions) -> None:
        self.key, self.table, self.decisions = facts.key, facts.table, decisions
        columns = [c for c in self.table.columns if c.name != "column 1" or c.n_distinct < len(c)]  # no index
        if not columns:
            raise InputError(
                f"{self.table.name} has only ids. Add a column of covariates, or change its role."
            )
        name = min(columns, key=_rank_as_name)
        others = [column for column in columns if column is not name]
        valued = [c for c in others if hints.WEIGHT.within(c.name)] or [
            c for c in others if not hints.TIME.within(c.name) and self._is_value(c, name)
        ]
        self.names = as_ids(name)
        self.values = Cells(valued[0], self.table, decisions) if valued else None
        if unused := [column.name for column in others if column not in valued[:1]]:
            decisions.note(f"columns that are not used: {examples(unused)}.", self.table.name)

    def _is_value(self, column: Column, name: Column) -> bool:
        """Numbers are values. So is text, if it varies for one covariate: ('office', 'Boston')."""
        cells = Cells(column, self.table, self.decisions)
        if cells.share(cells.numeric) >= 0.9:
            return not hints.KEY.within(column.name)
        of_the_node = count_pairs(self.key, column) == self.key.n_distinct < len(column)
        return name.n_distinct < min(50, column.n_distinct) and not of_the_node

    def is_bag(self) -> bool:
        """Words or tags, as against a node table written the long way."""
        if self.values is None or self.values.share(self.values.amounts == 1) == 1:
            return True
        complete = len(self.key) >= 0.8 * self.key.n_distinct * self.names.n_distinct
        # In a large vocabulary, a few values that are not amounts are slips.
        enough = 0.99 if self.names.n_distinct > 100 else 1
        return not complete and self.values.share(self.values.amounts >= 0) >= enough

    def as_bag(self, nodes: np.ndarray, n_nodes: int) -> Covariates:
        """`nodes` has the node of each row."""
        values = np.ones(len(nodes)) if self.values is None else self.values.amounts[self.values.column.codes]
        keep = ~self.names.blank[self.names.codes] & (values >= 0)
        if not keep.all():
            rows = f"{counted(int((~keep).sum()), 'row')} (line {listed(self.table.lines[~keep])})"
            self.decisions.note(
                f"skipped {rows} without a covariate, or without a value of 0 or more.", self.table.name
            )
        shape = (n_nodes, len(self.names.levels))
        matrix = sparse.csr_array((values[keep], (nodes[keep], self.names.codes[keep])), shape)
        if repeats := int(keep.sum()) - matrix.nnz:
            self.decisions.note(f"added up {counted(repeats, 'repeated row')}.", self.table.name)
        return bag(Group(self.names.name, "bag", "long"), self.names.levels.to_pylist(), matrix)

    def as_node_table(self) -> Facts:
        """One column a covariate. A cell without a row is missing, and one with several is a list of tags."""
        names = in_natural_order(union([self.names.levels])).to_pylist()
        check_shape(self.table.name, self.key.n_distinct, len(names))
        values = self.values.column.cells() if self.values else ["1"] * len(self.key)
        cells = defaultdict(set)
        for name, node, value in zip(self.names.cells(), self.key.codes.tolist(), values, strict=True):
            cells[name, node].add(value)
        nodes, first_rows = np.unique(self.key.codes, return_index=True)
        columns = tuple(
            Column.of(name, ("; ".join(sorted(cells[name, node] - {""})) for node in nodes.tolist()))
            for name in names
        )
        table = replace(self.table, columns=columns, lines=self.table.lines[first_rows])
        return Facts(table, replace(self.key, codes=nodes), long=False)


def _rank_as_name(column: Column) -> tuple[bool, ...]:
    """'term description' says more than 'term ID'."""
    name = column.name
    hinted = hints.COVARIATE.within(name)
    return not hinted, hints.WEIGHT.within(name), hinted and hints.KEY.within(name)
