"""A table of pairs with one column of yes and no for each relation."""

from dataclasses import replace

import numpy as np

from rbsbm.phrases import examples
from rbsbm.reading import vocabulary as hints
from rbsbm.reading.cells import Cells
from rbsbm.reading.decisions import Decisions
from rbsbm.reading.table import Column, Table, joined


def one_relation_a_row(
    table: Table, ends: list[str], decisions: Decisions
) -> tuple[Table, np.ndarray] | None:
    """The table with a row for each pair and relation, and where each comes from; or None.

    Yes and no may also be facts about a link. They name relations if every row has a yes, or if nearly all
    pairs have a row.
    """
    others = [column for column in table.columns if column.name not in ends]
    telling = any(hints.WEIGHT.name(c.name) or hints.RELATION.name(c.name) for c in others)
    if (
        telling
        or table.n_rows < 10
        or any(decisions.given(o) is not None for o in ("weight", "relation_column"))
    ):
        return None
    few = (Cells(column, table, decisions) for column in others if len(column.levels) <= 3)
    flags = [cells for cells in few if cells.share(~np.isnan(cells.flags)) == 1 and (cells.flags == 1).any()]
    if len(flags) < 2 or any(hints.words_of(cells.column.name)[:1] == ("column",) for cells in flags):
        return None
    marked = np.array([cells.flags[cells.column.codes] == 1 for cells in flags])
    n_nodes = len(joined("", [table.column(end) for end in ends]).levels)
    if not marked.any(axis=0).all() and table.n_rows < 0.45 * n_nodes * (n_nodes - 1):
        return None
    names = [cells.column.name for cells in flags]
    decisions.note(f"each of {examples(names, 12)} is read as a relation.", table.name)
    # A pair with no yes keeps a row of weight zero, so that its nodes stay.
    linked = marked.sum(axis=0) > 0
    marked[0] |= ~linked
    kinds, rows = np.nonzero(marked)
    rest = replace(table, columns=tuple(c for c in table.columns if c.name not in names)).keeping(rows)
    added = [
        Column.of("relation", np.array(names)[kinds]),
        Column.of("weight", np.where(linked[rows], "1", "0")),
    ]
    return replace(rest, columns=(*rest.columns, *added)), rows
