"""Tables about nodes to covariates, display names and known classes."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from rbsbm import limits
from rbsbm.data import vocabulary as hints
from rbsbm.data.cells import Cells
from rbsbm.data.covariates import Covariates
from rbsbm.data.decisions import Decisions
from rbsbm.data.encoders import category_labels, encode, encode_counts
from rbsbm.data.keys import Facts
from rbsbm.data.kinds import guess_kinds, is_class
from rbsbm.data.links import Locate
from rbsbm.data.long_form import LongForm
from rbsbm.data.phrases import counted, examples, listed, quoted
from rbsbm.data.table import TEXT, Column, Table, distinct
from rbsbm.errors import InputError


@dataclass(frozen=True)
class NodeTable:
    """The columns of a table with exactly one row for each of `nodes`."""

    name: str
    nodes: np.ndarray
    columns: list[Cells]


@dataclass(frozen=True)
class Attributes:
    covariates: Covariates
    names: np.ndarray
    classes: np.ndarray | None


def read_attributes(
    facts: Sequence[Facts], locate: Locate, ids: np.ndarray, decisions: Decisions
) -> Attributes:
    tables, bags = split_facts(facts, locate, ids, decisions)
    columns = [(table, cells) for table in tables for cells in table.columns]
    decisions.check_subjects("column", (cells.column.name for _, cells in columns))
    truth = _truth([cells for _, cells in columns], decisions)
    names, classes, titles = ids.copy(), None, []
    parts = []
    for table in tables:
        kinds = _kinds(table, truth, decisions)
        encoded = [encode(cells, kind) for cells, kind in kinds if kind not in ("name", "ignore", "bag")]
        if counts := [cells for cells, kind in kinds if kind == "bag"]:
            encoded.append(encode_counts("counts", counts))
        parts.append(Covariates.join(len(table.nodes), encoded).placed(table.nodes, len(ids)))
        titles += [(0, table, c) for c, kind in kinds if kind == "name"]
        titles += [(1, table, c) for c, kind in kinds if kind == "text" and hints.TITLE.name(c.column.name)]
        if truth in table.columns:
            classes = np.full(len(ids), "", dtype=object)
            classes[table.nodes] = category_labels(truth)[truth.column.codes]
    if titles:
        _, table, cells = min(titles, key=lambda t: (t[0], decisions.given("kind", t[2].column.name) is None))
        filled = ~cells.column.blank[cells.column.codes]
        names[table.nodes[filled]] = cells.column.texts[cells.column.codes[filled]]
    covariates = with_distinct_names(Covariates.join(len(ids), parts + bags))
    check_covariate_count(len(covariates))
    return Attributes(covariates, names, classes)


def check_covariate_count(count: int) -> None:
    if count > limits.MAX_COVARIATES:
        raise InputError(
            f"The input gives {count:,} covariates, and the limit is {limits.MAX_COVARIATES:,}. "
            "Remove rare words, or leave out a column (--kind COLUMN=ignore)."
        )


def split_facts(
    facts: Sequence[Facts],
    locate: Locate,
    ids: np.ndarray,
    decisions: Decisions,
    is_bag: Callable[[LongForm], bool] = LongForm.is_bag,
) -> tuple[list[NodeTable], list[Covariates]]:
    """Node tables with distinct column names, and the bags of the long tables."""
    wide, bags = [], []
    described = np.zeros(len(ids), dtype=bool)
    for item in facts:
        described[locate(item.key)] = True
    for item in facts:
        form = LongForm(item, decisions) if item.long else None
        if form and is_bag(form):
            check_covariate_count(form.names.n_distinct)
            # A listed node without rows has none of the words. Of other nodes nothing is known.
            words = form.as_bag(locate(item.key), len(ids))
            bags.append(words.of_nodes(np.flatnonzero(described)).placed(np.flatnonzero(described), len(ids)))
        else:
            wide.append(form.as_node_table() if form else item)
    names = iter(distinct(name for item in wide for name in item.table.column_names))
    tables = []
    for item in wide:
        table = item.table.renamed([next(names) for _ in item.table.columns])
        table, nodes = _one_row_each(table, locate(item.key), ids, decisions)
        tables.append(
            NodeTable(table.name, nodes, [Cells(column, table, decisions) for column in table.columns])
        )
    return tables, bags


def _one_row_each(
    table: Table, nodes: np.ndarray, ids: np.ndarray, decisions: Decisions
) -> tuple[Table, np.ndarray]:
    """Repeated rows fill each other's gaps. Where they disagree, no row's place makes it right."""
    unique, first, inverse, counts = np.unique(
        nodes, return_index=True, return_inverse=True, return_counts=True
    )
    if len(unique) == len(nodes):
        return table, nodes
    columns, disputed = [], []
    for column in table.columns:
        present = Cells(column, table, decisions).present[column.codes]
        empty = len(column.levels)
        low, high = np.full(len(unique), empty), np.full(len(unique), -1)
        np.minimum.at(low, inverse[present], column.codes[present])
        np.maximum.at(high, inverse[present], column.codes[present])
        disputed += [column.name] * bool((high > low).any())
        levels = pa.concat_arrays([column.levels, pa.array([""], TEXT)])
        columns.append(Column.of(column.name, levels.take(np.where(low == high, low, empty))))
    text = f"merged {counted(len(nodes) - len(unique), 'repeated node row')} ({examples(ids[unique[counts > 1]])})"
    decisions.note(
        text + (f"; cells that disagree, in {examples(disputed)}, are missing." if disputed else "."),
        table.name,
    )
    return replace(table, columns=tuple(columns), lines=table.lines[first]), unique


def _truth(columns: Sequence[Cells], decisions: Decisions) -> Cells | None:
    likely = [c for c in columns if is_class(c) and decisions.given("kind", c.column.name) is None]
    guess = likely[0].column.name if likely else ""
    if not columns and not decisions.given("truth"):
        return None
    names = [cells.column.name for cells in columns]
    reason = (
        "It is called so, and nodes share its values." if guess else "No column is called 'label' or 'class'."
    )
    choices = ["", *names] if len(names) <= 200 else ["", *names[:100], *names[-100:], guess]
    name = decisions.decide("truth", guess, reason, choices)
    if not name:
        return None
    found = [c for c in columns if c.column.name == name] or [
        c for c in columns if c.column.name.casefold() == name.casefold()
    ]
    if not found:
        raise InputError(
            f"There is no column {quoted(name)} to take known classes from. "
            + (f"Use one of: {examples(names, 12)}." if names else "Add a node table that has it.")
        )
    decisions.note(
        f"{quoted(name)} holds known classes: results are compared with it, and no fit sees it.",
        found[0].table.name,
    )
    return found[0]


def _kinds(table: NodeTable, truth: Cells | None, decisions: Decisions) -> list[tuple[Cells, str]]:
    columns = [cells for cells in table.columns if cells is not truth]
    kinds, summary = [], defaultdict(list)
    for cells, (guess, reason) in zip(columns, guess_kinds(columns), strict=True):
        name = cells.column.name
        if truth and guess != "ignore" and _mirrors(cells, truth):
            guess, reason = "ignore", "the known classes under other names"
        kind = decisions.decide("kind", guess, f"{reason.capitalize()}.", table=table.name, column=name)
        kinds.append((cells, kind))
        chosen = decisions.given("kind", name) is not None
        summary[kind if kind != "ignore" else f"not used ({'your choice' if chosen else reason})"].append(
            name
        )
    if summary:
        described = (f"{kind}: {examples(names, 8)}" for kind, names in sorted(summary.items()))
        decisions.note(f"columns taken as {'; '.join(described)}.", table.name)
    gaps = [
        (c.column.name, len(c.column) - c.n_present)
        for c, kind in kinds
        if kind not in ("ignore", "name", "bag")
    ]
    if gaps := [(name, count) for name, count in gaps if count]:
        decisions.note(
            f"missing cells: {listed((f'{count:,} in {quoted(name)}' for name, count in gaps), 8)}.",
            table.name,
        )
    return kinds


def _mirrors(cells: Cells, truth: Cells) -> bool:
    """Whether a column such as 'label_id' is the known classes again, which no fit may see."""
    if cells.table is not truth.table or not hints.CLASS.within(cells.column.name):
        return False
    pairs = set(zip(cells.column.codes.tolist(), truth.column.codes.tolist(), strict=True))
    return len(pairs) == len(cells.column.levels) == len(truth.column.levels)


def with_distinct_names(covariates: Covariates) -> Covariates:
    """A word that is also another covariate's name gets its column's name in front."""
    groups = tuple(
        replace(group, name=name)
        for group, name in zip(covariates.groups, distinct(g.name for g in covariates.groups), strict=True)
    )
    repeats = Counter(covariates.names)
    names = [
        f"{groups[index].name}: {name}" if repeats[name] > 1 and groups[index].kind == "bag" else name
        for name, index in zip(covariates.names, covariates.group_of, strict=True)
    ]
    return replace(covariates, names=np.array(distinct(names), dtype=object), groups=groups)
