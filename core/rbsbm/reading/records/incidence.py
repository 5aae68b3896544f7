"""Who or what each record names, and the pairs that this links."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
from scipy import sparse

from rbsbm import limits
from rbsbm.reading.lists import Items
from rbsbm.reading.table import Column

# Pairs grow with the square of a record's size. Past this allowance the largest records give none.
_PAIRS_ALWAYS_ALLOWED = 2_000_000
_PAIRS_A_MENTION = 10


@dataclass(frozen=True)
class Incidence:
    matrix: sparse.csr_array  # (records, members), positive
    ids: pa.Array  # (members,)
    names: pa.Array  # (members,) to display

    @classmethod
    def of(cls, column: Column, items: Items) -> "Incidence":
        """`items` are those of the column's levels."""
        ones = (items.counts() > 0)[column.codes].astype(np.float32)
        return cls(ones, items.column.levels, items.column.levels)

    @property
    def sizes(self) -> np.ndarray:
        return np.diff(self.matrix.indptr)

    def of_records(self, kept: np.ndarray) -> "Incidence":
        """The other records name nobody, and those whom only they named are gone."""
        matrix = sparse.csr_array(self.matrix.multiply(kept[:, None].astype(np.float32)))
        matrix.eliminate_zeros()
        used = np.flatnonzero(np.bincount(matrix.indices, minlength=len(self.ids)))
        return replace(self, matrix=matrix[:, used], ids=self.ids.take(used), names=self.names.take(used))


def largest_linked(sizes: np.ndarray) -> int:
    """The size of the largest group whose members are all linked to each other."""
    counts = np.bincount(sizes[sizes <= limits.MAX_LINKED_BY_ONE_RECORD], minlength=3)
    size = np.arange(len(counts))
    allowed = _PAIRS_ALWAYS_ALLOWED + _PAIRS_A_MENTION * (size * counts).sum()
    over = np.cumsum(counts * size * (size - 1) // 2) > allowed
    return int(np.argmax(over)) - 1 if over.any() else limits.MAX_LINKED_BY_ONE_RECORD


def pairs_within(groups: sparse.csr_array, largest: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each pair of columns in a row with at most `largest`: the smaller, the larger, and the row."""
    groups = groups.sorted_indices()
    sizes = np.diff(groups.indptr)
    found = [np.zeros((3, 0), dtype=np.int32)]
    for size in np.unique(sizes[(sizes > 1) & (sizes <= largest)]):
        rows = np.flatnonzero(sizes == size)
        members = groups.indices[groups.indptr[rows, None] + np.arange(size)]
        first, second = np.triu_indices(size, 1)
        ends = [members[:, first].ravel(), members[:, second].ravel(), np.repeat(rows, len(first))]
        found.append(np.array(ends, dtype=np.int32))
    sources, targets, rows = np.concatenate(found, axis=1)
    return sources, targets, rows
