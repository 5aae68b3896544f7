"""A survey's layout: one row a node, whose contacts are in numbered columns such as friend1 and friend2."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from rbsbm.data.cells import MISSING
from rbsbm.data.decisions import Decisions
from rbsbm.data.ids import as_ids
from rbsbm.data.layout.ends import has_key
from rbsbm.data.phrases import examples
from rbsbm.data.table import Column, Table, matches, positions
from rbsbm.data.vocabulary import words_of


def split_nominations(tables: list[Table], decisions: Decisions) -> list[Table]:
    """A lone table in this layout as a node table and an edge list. Other input is left as it is."""
    chosen = [decisions.given(end) for end in ("source", "target")]
    if len(tables) != 1 or not has_key(tables[0]) or any(name in tables[0].column_names for name in chosen):
        return tables
    table, key = tables[0], as_ids(tables[0].columns[0])
    contacts = _contact_columns(table, key)
    if not contacts:
        return tables
    decisions.note(f"each row names its contacts in {examples(c.name for c in contacts)}.", table.name)
    nobody = MISSING - set(key.texts)
    cells = np.array([as_ids(column).cells() for column in contacts], dtype=object).T
    rows, places = np.nonzero([[bool(cell) and cell.lower() not in nobody for cell in row] for row in cells])
    ends = (replace(key.of_rows(rows), name="source"), Column.of("target", cells[rows, places]))
    edges = Table(
        f"{table.name}: contacts", ends, table.lines[rows], id_columns=("source", "target"), directed=True
    )
    attributes = tuple(column for column in table.columns if column not in contacts)
    return [replace(table, columns=attributes, role="nodes"), replace(edges, role="edges")]


def _contact_columns(table: Table, key: Column) -> list[Column]:
    series = defaultdict(list)
    for column in table.columns[1:]:
        words = words_of(column.name)
        if len(words) > 1 and words[-1].isdigit() and words[0] != "column" and column.n_distinct:
            series[words[:-1]].append(column)
    # Two columns of numbers beside a row number are an ordinary edge list.
    fewest = 3 if matches(key.levels, r"\d*").all() else 2
    for columns in series.values():
        found = positions(as_ids(columns[0]).levels, key.levels) >= 0
        if len(columns) >= fewest and found.mean() > 0.7 and found.sum() > 0.25 * len(key):
            return columns
    return []
