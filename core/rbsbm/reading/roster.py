"""The list of all nodes, and notes on how the files agree about it."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rbsbm import limits
from rbsbm.errors import InputError
from rbsbm.phrases import counted, examples, listed, quoted
from rbsbm.reading.decisions import Decisions
from rbsbm.reading.ids import folded, in_natural_order, loosened, union
from rbsbm.reading.layout.keys import Facts
from rbsbm.reading.table import Column, composed, matches, positions


def check_node_count(n_nodes: int) -> None:
    if n_nodes > limits.MAX_NODES:
        raise InputError(
            f"The input has {n_nodes:,} nodes, and the limit is {limits.MAX_NODES:,}. "
            "Check which columns are the ends, or use a part of the network."
        )


class Roster:
    """Nodes in the order of the node table or the matrix, then the others sorted."""

    def __init__(self, linked: pa.Array, ordered: bool, facts: Sequence[Facts], decisions: Decisions) -> None:
        tables = [f for f in facts if not f.long]
        listed_ids = union([f.key.levels.take(f.key.codes) for f in tables])
        unlisted = _without(linked, listed_ids)
        unlisted = unlisted if ordered else in_natural_order(unlisted)
        known = pa.concat_arrays([listed_ids, unlisted])
        strays = in_natural_order(_without(union([f.key.levels for f in facts if f.long]), known))
        self._spellings = pa.concat_arrays([known, strays])
        self._located: dict[int, tuple[pa.Array, np.ndarray]] = {}
        check_node_count(len(self._spellings))

        # Only ids that one side lacks can be the same node under a prefix or a leading zero.
        unlinked = _without(listed_ids, linked) if len(unlisted) else unlisted
        orphans = [(unlisted, unlinked), (strays, known)]
        first = self._first_spellings([pair for pair in orphans if all(map(len, pair))], decisions)
        kept = first == np.arange(len(first))
        self._rows = (np.cumsum(kept, dtype=np.int32) - 1)[first]
        self.ids = self._spellings.filter(kept).to_numpy(zero_copy_only=False)

        unlisted = unlisted.filter(kept[len(listed_ids) : len(known)])
        if tables and len(unlisted):
            decisions.note(
                f"{counted(len(unlisted), 'node')} at edge ends missing from {tables[0].table.name} "
                f"({examples(unlisted)}): kept, with missing covariates."
            )
            if (
                unlisted[:2].to_pylist() in (["0"], [str(len(listed_ids))])
                and matches(listed_ids, r"\d+").all()
            ):
                decisions.note("One file may count nodes from 0 and the other from 1. If so, renumber one.")
        if kept[len(known) :].any():
            strays = strays.filter(kept[len(known) :])
            decisions.note(
                f"Kept {counted(len(strays), 'node')} named only among the covariates ({examples(strays)})."
            )

    def rows(self, column: Column) -> np.ndarray:
        """The node of each cell; -1 for an empty one."""
        if id(column.levels) not in self._located:
            rows = np.append(self._rows, np.int32(-1))[positions(column.levels, self._spellings)]
            self._located[id(column.levels)] = column.levels, rows  # holding them keeps their id their own
        return self._located[id(column.levels)][1][column.codes]

    def _first_spellings(self, orphans: list[tuple[pa.Array, pa.Array]], decisions: Decisions) -> np.ndarray:
        """For each spelling, the one that stands for it: itself, unless the user joins near matches."""
        ids = self._spellings
        own = np.arange(len(ids))
        simple = ids if matches(ids, r"\d+").all() else folded(ids)
        first = positions(simple, simple).copy() if not simple.equals(ids) else own.copy()
        for later, earlier in orphans:
            where = positions(loosened(later), loosened(earlier))
            matched = positions(earlier.take(where[where >= 0]), ids)
            first[positions(later.filter(where >= 0), ids)] = first[matched]
        near = np.flatnonzero(first != own)
        if not len(near):
            return own
        pairs = listed(_contrast(ids[first[row]].as_py(), ids[row].as_py()) for row in near)
        join = decisions.decide(
            "loose_ids", False, f"Ids are compared exactly, but some nearly match: {pairs}."
        )
        outcome = "joined" if join else "kept apart, unless you choose to join ids that nearly match"
        decisions.note(f"{counted(len(near), 'id')} nearly matching another ({pairs}): {outcome}.")
        return first if join else own


def _without(texts: pa.Array, others: pa.Array) -> pa.Array:
    return texts.filter(pc.invert(pc.is_in(texts, others))) if len(texts) and len(others) else texts


def _contrast(first: str, second: str) -> str:
    alike = len(set(composed(pa.array([first, second])).to_pylist())) == 1
    how = " with its accents encoded differently" if alike else ""
    return f"{quoted(first)} and {quoted(second)}{how}"
