"""Tables that programs and people write in shapes of their own."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rbsbm.phrases import examples
from rbsbm.reading.decisions import Decisions
from rbsbm.reading.table import TEXT, Column, Table, mask, matches, positions
from rbsbm.reading.vocabulary import CODEBOOK

_INTERACTION = r"(?P<source>.+?) \([^()]+\) (?P<target>.+)"


def narrowed(table: Table, decisions: Decisions) -> Table:
    """With cells such as 'ＡＢ１２', which East Asian keyboards type, in ordinary letters and digits."""
    changed: list[str] = []

    def narrow(texts: pa.Array) -> pa.Array:
        if mask(pc.string_is_ascii(texts)).all():
            return texts
        wide = matches(texts, r"[ -~\x{3000}\x{ff01}-\x{ff5e}]*") & ~mask(pc.string_is_ascii(texts))
        changed.extend(texts.filter(wide)[:3].to_pylist())
        return pc.if_else(wide, pc.utf8_normalize(texts, "NFKC"), texts)

    columns = tuple(column.rewritten(narrow) for column in table.columns)
    if not changed:
        return table
    decisions.note(
        f"full-width letters and digits are read as ordinary ones ({examples(changed)}).", table.name
    )
    return replace(table, columns=columns)


def is_codebook(table: Table, tables: Sequence[Table]) -> bool:
    """Whether its rows explain the columns of another table."""
    if not 2 <= table.n_rows <= 2000 or len(table.columns) < 2:
        return False
    titled = CODEBOOK.within(table.name.rpartition(": ")[2])
    prose = any(matches(column.levels, r"(?s)\S+ \S+ .*").mean() > 0.5 for column in table.columns[1:5])
    for other in tables if titled or prose else ():
        if other is table or not other.n_rows:
            continue
        # A name in the header does not occur again below it, as an id would.
        names = (
            other.column_names
            if other.named
            else [c.texts[c.codes[0]] for c in other.columns if c.counts[c.codes[0]] == 1]
        )
        for column in table.columns[:2]:
            listed = positions(pa.array(names, TEXT), column.levels) >= 0
            enough = listed.sum() >= max(2 if titled else 3, len(names) / 2, (not titled) * table.n_rows / 2)
            if enough and (titled or listed[0]):
                return True
    return False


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
