"""Ends of two kinds that are numbered apart, so that user 1 is not film 1."""

from collections.abc import Sequence
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from rbsbm.phrases import examples, quoted
from rbsbm.reading.decisions import Decisions
from rbsbm.reading.ids import as_ids
from rbsbm.reading.layout.ends import is_unique
from rbsbm.reading.links.edge_list import EdgeList
from rbsbm.reading.table import Column, Table, matches, positions
from rbsbm.reading.vocabulary import SOURCE, TARGET, THING, words_of


def kinds_apart(
    edges: EdgeList, others: Sequence[Table], decisions: Decisions
) -> tuple[EdgeList, list[Table]]:
    """If the ends are of two kinds, their ids start with the column's name, in the other tables too."""
    source, target, name = edges.source, edges.target, edges.table.name
    stated = edges.table.two_mode
    if not (stated or decisions.given("two_mode") is not None or _may_be_two_kinds(edges)):
        return edges, list(others)
    question = (
        f"{name}: {quoted(source.name)} and {quoted(target.name)} have some of the same numbers. "
        "Are they two kinds of node, each with its own numbering?"
    )
    reason = "The format says so." if stated else question
    if not decisions.decide("two_mode", True, reason, table=name, ask=not stated):
        return edges, list(others)

    def renumbered(table: Table) -> Table:
        kinds = {table.find(end.name): end.name for end in (source, target)}
        columns = (_prefixed(c, kinds[c]) if c in kinds else c for c in table.columns)
        return replace(table, columns=tuple(columns))

    apart = EdgeList(
        replace(edges.table, two_mode=True), _prefixed(source, source.name), _prefixed(target, target.name)
    )
    shown = examples([apart.source.levels[0], apart.target.levels[0]])
    decisions.note(f"the ends are two kinds of node, so ids start with their kind ({shown}).", name)
    return apart, [renumbered(table) for table in others]


def _may_be_two_kinds(edges: EdgeList) -> bool:
    source, target = edges.source, edges.target
    # As in student_id and module_id. Managers are few too, but each employee has only one row.
    keys = all(len(words_of(end.name)) > 1 and words_of(end.name)[-1] == "id" for end in (source, target))
    few, many = sorted((source, target), key=lambda end: end.n_distinct)
    lopsided = keys and 2 * few.n_distinct < many.n_distinct and not is_unique(many)
    if not lopsided and THING.within(source.name) == THING.within(target.name):
        return False
    if SOURCE.within(source.name) or TARGET.within(target.name):
        return False
    shared = source.levels.filter(positions(source.levels, target.levels) >= 0)
    return bool(matches(shared, r"\d+").any())


def _prefixed(column: Column, kind: str) -> Column:
    def prefix(texts: pa.Array) -> pa.Array:
        return pc.if_else(pc.equal(texts, ""), texts, pc.utf8_replace_slice(texts, 0, 0, f"{kind}: "))

    return as_ids(column).rewritten(prefix)
