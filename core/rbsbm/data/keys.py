"""Tables of facts about nodes: which column names the node, and whether a node has one row or many."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from rbsbm.data import vocabulary as hints
from rbsbm.data.decisions import Decisions
from rbsbm.data.ends import is_unique
from rbsbm.data.ids import as_ids, loosened, numbering, union
from rbsbm.data.matrices import Matrix
from rbsbm.data.options import ROW_NUMBER
from rbsbm.data.phrases import counted, examples, listed, quoted
from rbsbm.data.roles import stated_role, title_of
from rbsbm.data.table import Column, Table, matches, positions
from rbsbm.errors import InputError


@dataclass(frozen=True)
class Facts:
    """A table about nodes: its key as ids, and its other columns."""

    table: Table
    key: Column
    long: bool  # one row a node and covariate, instead of one row a node


def find_facts(tables: Sequence[Table], nodes: pa.Array, decisions: Decisions) -> list[Facts]:
    """The tables that describe the linked nodes, node tables first. Others are set aside, or refused."""
    keys = {table.name: _matching_key(table, nodes, decisions) for table in tables}
    facts = [keyed(table, key, decisions) for table in tables if (key := keys[table.name]) is not None]
    for table in (table for table in tables if keys[table.name] is None):
        key = _through_other_names(table, facts, decisions) or _by_position(table, nodes, decisions)
        if key is not None:
            facts.append(keyed(table, key, decisions))
            continue
        title = title_of(table)
        expected = (
            stated_role(table, decisions) or hints.NODE_FILE.within(title) or hints.COVARIATE.within(title)
        )
        if table.n_rows and (expected or not (facts or table.optional)):
            raise _no_shared_ids(table, nodes, decisions)
        why = "it shares no ids with the edges" if table.n_rows else "it has no rows"
        decisions.set_aside(table.name)
        decisions.decide("role", "ignore", f"{why.capitalize()}.", table=table.name)
        decisions.note(f"not used, since {why}.", table.name)
    return sorted(facts, key=lambda f: (f.long, not hints.NODE_FILE.within(title_of(f.table))))


def keyed(table: Table, key: Column, decisions: Decisions) -> Facts:
    rest = replace(table, columns=tuple(column for column in table.columns if column.name != key.name))
    if key.blank.any():
        empty = key.blank[key.codes]
        rows = f"{counted(int(empty.sum()), 'row')} without an id (line {listed(table.lines[empty])})"
        decisions.note(f"skipped {rows}.", table.name)
        rest, key = rest.keeping(~empty), key.of_rows(~empty)
    role, long = stated_role(table, decisions), _is_long(rest, key)
    if role == "covariates" and decisions.given("role", table.name) is None and not long:
        role = None  # --covariates may name a wide table
    reason = "A node has many rows, each with another value." if long else "Its rows describe linked nodes."
    role = decisions.decide("role", role or ("covariates" if long else "nodes"), reason, table=table.name)
    return Facts(rest, key, role == "covariates")


def _is_long(rest: Table, key: Column) -> bool:
    if not 1 <= len(rest.columns) <= 3 or not len(key):
        return False
    first = next((c for c in rest.columns if hints.COVARIATE.name(c.name)), rest.columns[0])
    if hints.COVARIATE.name(first.name) and not hints.TAGS.name(first.name):
        rows_are_pairs = len(rest.columns) == 1 or any(hints.WEIGHT.name(c.name) for c in rest.columns)
        if not first.name.lower().endswith("s") and (
            first.name.lower() == "covariate" or len(key) > key.n_distinct and rows_are_pairs
        ):
            return True
    pairs = np.unique(key.codes[:100_000].astype(np.int64) * len(first.levels) + first.codes[:100_000])
    return len(pairs) >= 1.25 * len(np.unique(key.codes[:100_000])) and len(pairs) > 4


def likeliest_key(table: Table, decisions: Decisions) -> Column:
    """The column that would be the key, judging by the table alone."""
    given = decisions.given("key", table.name) or next(iter(table.id_columns), None)
    if given and given != ROW_NUMBER:
        return as_ids(table.column(given))
    return as_ids(
        max(
            table.columns[:50],
            key=lambda c: (hints.KEY.name(c.name), is_unique(c) and len(table.columns) > 3),
        )
    )


def _decide_key(table: Table, guess: str, reason: str, decisions: Decisions, rival: str = "") -> str:
    choices = [guess, rival or guess, *table.column_names[:200], ROW_NUMBER]
    return decisions.decide("key", guess, reason, choices, table=table.name, ask=bool(rival))


def _matching_key(table: Table, nodes: pa.Array, decisions: Decisions) -> Column | None:
    """The column whose values best match these ids, if any does."""
    given = decisions.given("key", table.name)
    if given == ROW_NUMBER or not table.n_rows:
        return None
    simplify = loosened if decisions.given("loose_ids") else lambda texts: texts
    nodes = union([simplify(nodes)])
    fixed = given or next(iter(table.id_columns), None)
    columns = [table.column(fixed)] if fixed else table.columns
    scored = []
    for place, column in enumerate(columns):
        if place >= 50 and not is_unique(column):
            continue
        key = as_ids(column)
        found = int((positions(simplify(key.levels), nodes) >= 0).sum())
        cover, own = found / max(len(nodes), 1), key.n_distinct / len(key)
        hinted = hints.KEY.within(key.name)
        # Small numbers, such as ages, match numbered nodes by chance.
        by_chance = not (fixed or hinted or place == 0) and matches(key.levels[:1000], r"-?\d*").all()
        if found and (
            cover >= 0.8
            or (own > 0.9 and cover >= 0.5)
            or not by_chance
            and (own > 0.5 or cover > 0.3 or place == 0 or hinted)
        ):
            hint = 0.2 * hinted + 0.2 * hints.KEY.name(key.name) - 0.1 * _counts_rows(key)
            scored.append((2 * cover + found / key.n_distinct + own / 2 + hint, place, key))
    if not scored:
        return None
    scored.sort(key=lambda entry: -entry[0] - 0.05 * (entry[1] == 0))
    (score, _, key), others = scored[0], scored[1:2]
    rival = next((k.name for s, _, k in others if abs(s - score) < 0.02 and not _same(k, key)), "")
    if rival and key.name == "column 1":
        rival = ""  # without a header, the first column is the key by convention
    reason = (
        f"{table.name}: both {quoted(key.name)} and {quoted(rival)} match the edges. Which is the node id?"
    )
    _decide_key(table, key.name, reason if rival else "Its values match the edges' ends.", decisions, rival)
    return key


def _same(first: Column, second: Column) -> bool:
    return first.cells(slice(1000)) == second.cells(slice(1000))


def _counts_rows(column: Column) -> bool:
    """Whether it is the unnamed index that pandas and R write."""
    return column.name in ("column 1", "index", "Unnamed: 0") and column.cells(slice(2)) in (
        ["0", "1"],
        ["1", "2"],
    )


def _through_other_names(table: Table, facts: Sequence[Facts], decisions: Decisions) -> Column | None:
    """A table may know the nodes by the names that a node table gives them."""
    for known in facts:
        for names in (as_ids(column) for column in known.table.columns[:20] if is_unique(column)):
            exact = names.n_distinct == len(names) and not matches(names.levels, r"[\d.,-]*").all()
            key = _matching_key(table, names.levels, decisions) if exact else None
            if key is not None:
                ids = dict(zip(names.cells(), known.key.cells(), strict=True))
                decisions.note(f"joined through {quoted(names.name)} of {known.table.name}.", table.name)
                return Column.of(key.name, (ids.get(cell, cell) for cell in key.cells()))
    return None


def _by_position(table: Table, nodes: pa.Array, decisions: Decisions) -> Column | None:
    """Row numbers as ids, for a table that has no column of them."""
    first = 0 if positions(numbering(0, 1), nodes)[0] >= 0 else 1
    numbers = numbering(first, table.n_rows)
    if decisions.given("key", table.name) != ROW_NUMBER:
        has_ids = any(map(_could_be_key, table.columns)) or table.optional
        if has_ids or not 0.8 * table.n_rows <= len(nodes) or (positions(nodes, numbers) < 0).any():
            return None
    _decide_key(table, ROW_NUMBER, "It has no ids, and one row for each numbered node.", decisions)
    decisions.note(f"its rows are taken to be the nodes {first}, {first + 1}, ... in order.", table.name)
    return Column.of(ROW_NUMBER, numbers)


def _could_be_key(column: Column) -> bool:
    fractions = matches(column.levels[:100], r"-?\d*[.,]\d+(e.*)?").any()
    small_numbers = (
        len(column) < 30 and matches(column.levels, r"\d+").all() and not hints.KEY.within(column.name)
    )
    return column.n_distinct == len(column) and not fractions and not small_numbers


def named_by_table(matrix: Matrix, tables: Sequence[Table], decisions: Decisions) -> Matrix:
    """A matrix whose rows are only numbered takes its ids from a table of as many rows."""
    ids = matrix.ids
    tables = [table for table in tables if table.n_rows == len(ids)] if matrix.is_numbered else []
    for table in tables:
        columns = [as_ids(column) for column in table.columns[:50] if column.n_distinct == len(ids)]
        if decisions.given("key", table.name) == ROW_NUMBER or any(
            (positions(ids, c.levels) >= 0).all() for c in columns
        ):
            break
        key = likeliest_key(table, decisions)
        if key.n_distinct < len(ids) or not (_could_be_key(key) or key.name == "column 1"):
            continue
        names = key.levels.take(key.codes)
        where = positions(loosened(ids), loosened(names))
        names, how = (names.take(where), "number") if (where >= 0).all() else (names, "position")
        pairs = listed(f"{quoted(a)} is {quoted(b)}" for a, b in zip(ids, names, strict=True))
        decisions.note(
            f"matched to {quoted(key.name)} of {table.name} by {how} ({pairs}).", matrix.table.name
        )
        return matrix.renamed(names)
    else:
        if tables:
            return matrix.renamed(loosened(ids))
    return matrix


def _no_shared_ids(table: Table, nodes: pa.Array, decisions: Decisions) -> InputError:
    near = (
        c for c in table.columns[:50] if (positions(loosened(nodes), loosened(c.levels)) >= 0).mean() > 0.5
    )
    key = next(near, None)
    remedy = f"Check that the files belong together, name its id column (--key, also '{ROW_NUMBER}'), or leave it out."
    if key is not None and not decisions.given("loose_ids"):
        decisions.decide("loose_ids", False, "The ids differ only in how they are written.")
        remedy = "They nearly match: write them alike in both files, or have them joined (--loose-ids)."
    key = key or likeliest_key(table, decisions)
    decisions.decide("role", stated_role(table, decisions) or "nodes", "It holds no edges.", table=table.name)
    _decide_key(table, key.name, "It looks most like a column of ids.", decisions)
    return InputError(
        f"{table.name} shares no ids with the edges. Its column {quoted(key.name)} has {examples(key.levels)}, "
        f"and the edges have {examples(nodes)}. {remedy}"
    )
