"""A table of nodes and the groups that they are pinned to."""

import re
from typing import Any

import numpy as np

from rbsbm.data.network import Network
from rbsbm.errors import InputError
from rbsbm.phrases import examples, quoted
from rbsbm.reading.decisions import Decisions
from rbsbm.reading.ids import as_ids
from rbsbm.reading.layout.headers import trimmed, with_header
from rbsbm.reading.loading import load_tables
from rbsbm.reading.table import Column, Table, composed, id_table, positions
from rbsbm.reading.vocabulary import is_header_word

_LAYOUT = "Start it with the header id,group, and give one node a line."
_OPTION_REMEDY = re.compile(r",? or [a-z ]+ \(--[a-z]+\)")  # reading options apply to the network only


def read_pins(table: Any, network: Network) -> dict[str, str]:
    """Read which nodes are to be held in which group, for ``fit(network, pins=...)``.

    Parameters
    ----------
    table : str, Path or DataFrame
        In any format that `read_network` takes, with the columns ``id`` and ``group``. Other columns are
        ignored, and a node whose group is empty stays free.
    network : Network
        The network that the ids refer to. An id that it lacks, or one in two groups, raises `InputError`.

    Returns
    -------
    dict of str to str
        The name of a group by node id.

    Examples
    --------
    >>> import pandas as pd
    >>> import rbsbm
    >>> network = rbsbm.planted(90, 3, 9, within=0.4, signal=4).network
    >>> rbsbm.read_pins(pd.DataFrame({"id": [1, 90], "group": ["Sales", "Legal"]}), network)
    {'1': 'Sales', '90': 'Legal'}
    """
    known = id_table(network.ids)
    table = _one_table(table, known)
    ids, groups = _columns(table)
    rows = np.flatnonzero(~groups.blank[groups.codes])
    if not len(rows):
        raise InputError(f"{table.name} pins no node. {_LAYOUT}")
    table, ids, groups = table.keeping(rows), ids.of_rows(rows), groups.of_rows(rows)
    nodes, pins = _nodes(table, ids, network), dict[str, tuple[str, int]]()
    for node, group, line in zip(nodes, groups.cells(), table.lines.tolist(), strict=True):
        first, first_line = pins.setdefault(node, (group, line))
        if first != group:
            raise InputError(
                f"{table.name}, lines {first_line} and {line}: {quoted(node)} is in both {quoted(first)} and "
                f"{quoted(group)}, but a node can be pinned to only one group. Remove one of the lines."
            )
    return {node: group for node, (group, _) in pins.items()}


def _one_table(given: Any, known: Table) -> Table:
    """Of several sheets, the one whose header is ours."""
    decisions = Decisions({})
    try:
        tables = [trimmed(table, decisions) for table in load_tables([given], decisions)]
    except InputError as error:
        raise InputError(_OPTION_REMEDY.sub("", str(error))) from error
    tables = [_named(table, known) for table in tables]
    ours = tables if len(tables) == 1 else [table for table in tables if table.find("group")]
    if len(ours) != 1:
        raise InputError(f"Give one table of pins, not {examples(t.name for t in tables)}. {_LAYOUT}")
    return ours[0]


def _named(table: Table, known: Table) -> Table:
    """Only words that name columns make a header, so that a pin with a mistyped id is not lost as one."""
    if table.named or not table.n_rows:
        return table
    first = table.head(1)[0]
    is_id = first[0] in known.columns[0].texts
    is_header = "group" in map(str.casefold, first) or (not is_id and is_header_word(first[0]))
    return with_header(table, [table, known], Decisions({"header": is_header}))


def _columns(table: Table) -> tuple[Column, Column]:
    """By name. Where there are just two, one name or their order tells both."""
    ids, groups = table.find("id"), table.find("group")
    if len(table.columns) == 2:
        first, second = table.columns
        return (second, first) if ids is second or groups is first else (first, second)
    if ids is None or groups is None:
        raise InputError(
            f"{table.name} has no column {quoted('id' if ids is None else 'group')}, "
            f"only {examples(table.column_names, 6)}. {_LAYOUT}"
        )
    return ids, groups


def _nodes(table: Table, ids: Column, network: Network) -> list[str]:
    """Each row's id as the network spells it."""
    known = Column.of("id", network.ids)
    found = np.full(len(ids), -1)
    for spelt, among in ((ids, known.levels), (as_ids(ids).rewritten(composed), composed(known.levels))):
        found = np.where(found < 0, positions(spelt.levels, among)[spelt.codes], found)
    if len(unknown := np.flatnonzero(found < 0)):
        header = " If it is the header, write it as id,group." * bool(table.lines[unknown[0]] == 1)
        first, *others = dict.fromkeys(ids.cells(unknown))
        more = f" {len(others) + 1:,} ids are unknown in all: {examples([first, *others], 6)}." * bool(others)
        raise InputError(
            f"{table.name}, line {table.lines[unknown[0]]}: {quoted(first)} is not a node of the network, "
            f"whose ids are like {examples(network.ids)}.{more} Correct or remove "
            f"{'those lines' if len(unknown) > 1 else 'the line'}.{header}"
        )
    return network.ids[np.unique(known.codes, return_index=True)[1][found]].tolist()
