"""Tables that Cytoscape, Neo4j and NumPy write in shapes of their own."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from rbsbm.reading.decisions import Decisions
from rbsbm.reading.table import Column, Table, matches

_INTERACTION = r"(?P<source>.+?) \([^()]+\) (?P<target>.+)"


def ends_as_columns(table: Table, decisions: Decisions) -> Table:
    """An edge index has one long row of sources above one of targets."""
    if table.named or table.n_rows != 2 or len(table.columns) < 10:
        return table
    rows = table.head(2)
    # Numbers that name columns would not repeat.
    if not all(cell.isdecimal() for row in rows for cell in row) or len(set(rows[0])) == len(rows[0]):
        return table
    decisions.note("its two rows are read as the sources and the targets.", table.name)
    return Table.of_columns(table.name, [Column.of("source", rows[0]), Column.of("target", rows[1])])


def split_export(table: Table, decisions: Decisions) -> list[Table]:
    """The ordinary tables in this one."""
    if {"_id", "_start", "_end"} <= set(table.column_names):
        return _split_neo4j(table)
    name = table.find("shared name") or table.find("name")
    if name and table.find("interaction") and matches(name.levels, _INTERACTION).all():
        if table.find("source") or table.find("target"):
            return [table]
        decisions.note(f"the ends are taken from '{name.name}'.", table.name)
        parts = pc.extract_regex(name.levels.take(name.codes), f"^{_INTERACTION}$")
        ends = tuple(Column.of(end, parts.field(end)) for end in ("source", "target"))
        return [replace(table, columns=ends + table.columns)]
    return [table]


def _split_neo4j(table: Table) -> list[Table]:
    """APOC lists nodes and relationships in one table, each leaving the other's columns empty."""
    start = table.column("_start")
    is_node = start.blank[start.codes]
    parts = []
    for role, rows, ids in (("nodes", is_node, ("_id",)), ("edges", ~is_node, ("_start", "_end"))):
        if rows.any():
            part = table.keeping(np.flatnonzero(rows))
            columns = tuple(c for c in part.columns if c.n_distinct or c.name in ids)
            name = f"{table.name}: {role}"
            parts.append(replace(part, name=name, columns=columns, role=role, id_columns=ids, directed=True))
    return parts or [table]
