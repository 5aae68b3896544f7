"""The rows of a relation as a matrix, and what they show of its direction."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from rbsbm.phrases import counted, examples
from rbsbm.reading import vocabulary as hints
from rbsbm.reading.links.rows import Links

# So few pairs listed both ways, among so many that are not, are slips in an undirected list.
_MOST_SLIPS = 5
_PAIRS_A_SLIP = 100
_TOO_MANY_FOR_CHANCE = 3  # when this many are expected, none at all happens one time in twenty


class Listing:
    """Rows as they are listed, with repeats added up."""

    def __init__(self, parts: Sequence[Links], n_nodes: int) -> None:
        self.parts, self.shape = parts, (n_nodes, n_nodes)
        self.sources = _joined([links.sources for links in parts])
        self.targets = _joined([links.targets for links in parts])
        self.weights = _joined([np.ones(len(p)) if p.weights is None else np.abs(p.weights) for p in parts])
        self.matrix = sparse.csr_array((self.weights, (self.sources, self.targets)), self.shape)
        self.has_weights = bool(self.weights.min() < self.weights.max())
        self.n_repeats = len(self.sources) - self.matrix.nnz

    @cached_property
    def reverse(self) -> sparse.csr_array:
        return self.matrix.T.tocsr()

    @cached_property
    def mutual(self) -> int:
        """How many pairs are listed both ways."""
        return self.matrix.minimum(self.reverse).nnz // 2

    @cached_property
    def symmetric(self) -> bool:
        return 2 * self.mutual == self.matrix.nnz and np.allclose(
            self.matrix.data, self.reverse.data, 1e-9, 0
        )

    @cached_property
    def one_way(self) -> np.ndarray:
        """Which rows the input does not mark as undirected."""
        marks = [
            np.full(len(p), p.table.directed is not False) if p.one_way is None else p.one_way
            for p in self.parts
        ]
        return _joined(marks)

    @property
    def has_only_slips(self) -> bool:
        return self.mutual <= min(_MOST_SLIPS, self.matrix.nnz / _PAIRS_A_SLIP)

    @property
    def tables(self) -> set[str]:
        return {links.table.name for links in self.parts}


def guess_direction(listing: Listing, everything: Sequence[Listing], ids: np.ndarray) -> tuple[bool, str]:
    """Whether one of the relations is directed, and why."""
    parts, mutual = listing.parts, listing.mutual
    names = [name for links in parts for name in links.end_names]
    if any(links.one_way is not None or links.table.directed is not None for links in parts):
        return bool(listing.one_way.any()), "the input says so"
    if 2 * mutual == listing.matrix.nnz:
        uneven = (listing.has_weights or all(links.times for links in parts)) and not listing.symmetric
        return uneven, "every edge is listed in both directions" + ", but weights differ" * uneven
    if not listing.has_only_slips:
        return True, f"{counted(mutual, 'pair')} linked both ways, and others one way only"
    if any(map(hints.ONE_WAY.within, names)) or tuple(map(str.casefold, names[:2])) in hints.TRIPLE_ENDS:
        return True, f"the ends are called {examples(dict.fromkeys(names))}"
    siblings = [other for other in everything if other.tables & listing.tables]
    if len(siblings) > 1 and _order_matters(siblings) and not _is_sorted(listing, ids):
        return True, "its table lists some pairs both ways"
    if mutual:
        return False, f"only {mutual} of {listing.matrix.nnz - mutual:,} pairs listed in both directions"
    return False, "no pair is listed in both directions"


def _order_matters(siblings: Sequence[Listing]) -> bool:
    """Undirected relations may list one pair in opposite orders, but never within one relation."""
    if not all(listing.has_only_slips for listing in siblings):
        return True
    whole = Listing([links for listing in siblings for links in listing.parts], siblings[0].shape[0])
    sizes = np.array([listing.matrix.nnz for listing in siblings])
    expected_within = whole.mutual * ((sizes / sizes.sum()) ** 2).sum()
    return not whole.has_only_slips and expected_within < _TOO_MANY_FOR_CHANCE


def _is_sorted(listing: Listing, ids: np.ndarray) -> bool:
    """Programs write an undirected pair with the smaller id first."""
    sources, targets = listing.sources[:1000], listing.targets[:1000]
    return len(sources) >= 10 and bool((sources < targets).all() or (ids[sources] < ids[targets]).all())


def _joined(arrays: list[np.ndarray]) -> np.ndarray:
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)
