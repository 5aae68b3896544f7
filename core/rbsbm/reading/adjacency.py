"""Rows of edges to an adjacency matrix: weights, repeats, self-loops and direction."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from rbsbm.phrases import counted, examples, listed, quoted
from rbsbm.reading import vocabulary as hints
from rbsbm.reading.decisions import Decisions
from rbsbm.reading.links import Links


class Adjacency:
    """Builds the matrix, with a note for everything that is merged or dropped."""

    def __init__(self, ids: np.ndarray, decisions: Decisions) -> None:
        self.ids, self.decisions = ids, decisions

    def build(self, parts: Sequence[Links]) -> tuple[sparse.csr_array, bool]:
        """The matrix, and whether it is directed."""
        sources, targets, weights, one_way = map(np.concatenate, zip(*map(self._usable, parts), strict=True))
        shape = (len(self.ids), len(self.ids))
        matrix = sparse.csr_array((weights, (sources, targets)), shape)
        if matrix.nnz < len(sources):
            repeats = sparse.csr_array((np.ones(len(sources), np.float32), (sources, targets)), shape) > 1
            shown = self._pairs(*repeats.nonzero())
            self.decisions.note(f"Merged {counted(len(sources) - matrix.nnz, 'repeated edge')} ({shown}).")
        reverse = matrix.T.tocsr()
        mutual = matrix.multiply(reverse).nnz // 2
        symmetric = 2 * mutual == matrix.nnz and np.allclose(matrix.data, reverse.data, 1e-9, 0)
        weighted = any(part.weights is not None and (part.weights != 1).any() for part in parts)
        directed = self._direction(parts, one_way, mutual, matrix.nnz, weighted and not symmetric)
        if directed and not one_way.all() and one_way.any():
            back = sparse.csr_array((weights[~one_way], (targets[~one_way], sources[~one_way])), shape)
            matrix = matrix.maximum(back)
            self.decisions.note(f"{counted(back.nnz, 'edge')} marked as undirected go both ways.")
        elif not directed and symmetric:
            matrix = matrix.maximum(reverse)  # equal but for rounding
        elif not directed:
            matrix = matrix + reverse
            if mutual:
                self.decisions.note(f"Merged {counted(mutual, 'pair')} listed in both directions.")
        return self._weighed(matrix, directed, weighted), directed

    def _pairs(self, sources: np.ndarray, targets: np.ndarray) -> str:
        return listed(
            f"{quoted(self.ids[a])} to {quoted(self.ids[b])}" for a, b in zip(sources, targets, strict=True)
        )

    def _usable(self, links: Links) -> tuple[np.ndarray, ...]:
        sources, targets, name = links.sources, links.targets, links.table.name
        weights = np.ones(len(sources)) if links.weights is None else links.weights
        keep = (sources >= 0) & (targets >= 0)
        if not keep.all():
            rows = f"{counted(int((~keep).sum()), 'row')} with an empty end"
            grouped = np.mean((sources < 0) & (targets >= 0)) > 0.25  # as a pivot table prints its rows
            advice = " If an empty source means the one above it, fill those cells in." if grouped else ""
            self.decisions.note(f"skipped {rows} (line {listed(links.table.lines[~keep])}).{advice}", name)

        def drop(rows: np.ndarray, what: str, why: str = "") -> None:
            if (rows := rows & keep).any():
                shown = self._pairs(sources[rows], targets[rows])
                self.decisions.note(f"dropped {counted(int(rows.sum()), what)}{why} ({shown}).", name)
                keep[rows] = False

        drop(sources == targets, "self-loop")
        drop(weights < 0, "row", " of negative weight")
        zero = keep & (weights == 0)
        if zero.any() and self._zeros_are_links(links, weights[keep]):
            self.decisions.note(
                f"kept {counted(int(zero.sum()), 'row')} of weight zero as links "
                f"({self._pairs(sources[zero], targets[zero])}). You can have them dropped instead.",
                name,
            )
            weights = np.where(zero, 1e-100, weights)  # a sparse matrix would forget a true zero
        drop(weights == 0, "row", " of weight zero")
        one_way = (
            np.full(len(keep), links.table.directed is not False) if links.one_way is None else links.one_way
        )
        return tuple(values[keep] for values in (sources, targets, weights, one_way))

    def _zeros_are_links(self, links: Links, weights: np.ndarray) -> bool:
        """A count of zero is no link. Among scores that run down to nothing, a zero may be a rounded one."""
        all_pairs = len(weights) > len(self.ids) * (len(self.ids) - 1) / 4
        rounded = bool(np.mean((weights > 0) & (weights < 0.001)) > 0.01) and not all_pairs
        reason = "Other weights run down to nearly zero." if rounded else "A weight of zero means no link."
        return self.decisions.decide("zero_links", rounded, reason, table=links.table.name)

    def _direction(
        self, parts: Sequence[Links], one_way: np.ndarray, mutual: int, n_pairs: int, uneven: bool
    ) -> bool:
        """`mutual` pairs go both ways, among `n_pairs` ordered ones. `uneven`: their weights differ."""
        names = [name for part in parts for name in part.end_names]
        if any(part.one_way is not None or part.table.directed is not None for part in parts):
            guess, reason = bool(one_way.any()), "the input says so"
        elif 2 * mutual == n_pairs:
            guess, reason = (
                uneven,
                "every edge is listed in both directions" + ", but weights differ" * uneven,
            )
        elif mutual:
            guess, reason = True, f"{counted(mutual, 'pair')} linked both ways, and others one way only"
        elif any(map(hints.ONE_WAY.within, names)):
            guess, reason = True, f"the ends are called {examples(names)}"
        else:
            guess, reason = False, "no pair is listed in both directions"
        directed = self.decisions.decide("directed", guess, f"{reason[0].upper()}{reason[1:]}.")
        reason = reason if self.decisions.given("directed") is None else "you chose so"
        self.decisions.note(f"Edges are {'directed' if directed else 'undirected'}: {reason}.")
        return directed

    def _weighed(self, matrix: sparse.csr_array, directed: bool, weighted: bool) -> sparse.csr_array:
        minimum = self.decisions.given("min_weight")
        if minimum is not None:
            before = matrix.nnz
            matrix.data[matrix.data < minimum] = 0
            matrix.eliminate_zeros()
            dropped = counted((before - matrix.nnz) // (1 if directed else 2), "edge")
            self.decisions.note(
                f"Dropped {dropped} with a total weight below the minimum weight {minimum:g}."
            )
        if not (weighted or (matrix.data != 1).any()):
            return matrix
        what = "Edge weights" if weighted else "Repeats of an edge"
        if self.decisions.decide("counts", False, "By default only whether two nodes are linked matters."):
            counts = np.maximum(np.rint(matrix.data), 1)
            rounded = (
                "" if np.array_equal(counts, matrix.data) else ", rounded to whole numbers of at least 1"
            )
            self.decisions.note(f"{what} are used as counts under the Poisson link model{rounded}.")
            matrix.data = counts
        else:
            self.decisions.note(
                f"{what} are not used in the fit: every link counts once. "
                "You can use them as counts, or set a minimum weight."
            )
            matrix.data[:] = 1
        return matrix
