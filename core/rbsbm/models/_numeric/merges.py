"""Counts between hard communities, and what joining two of them does to the evidence."""

import math

import numpy as np

from rbsbm.compiling import compiled, inlined


@compiled
def count_blocks(
    data: np.ndarray,
    indices: np.ndarray,
    indptr: np.ndarray,
    rows: np.ndarray,
    columns: np.ndarray,
    out: np.ndarray,
) -> None:
    """Add each entry of a sparse matrix to the cell of its row's and its column's label."""
    for row in range(len(indptr) - 1):
        totals = out[rows[row]]
        for entry in range(indptr[row], indptr[row + 1]):
            totals[columns[indices[entry]]] += data[entry]


@inlined
def _cell(edges: float, exposure: float, shape: float, rate: float) -> float:
    """A Poisson count's log-likelihood under a Gamma prior, up to what merging leaves alone."""
    value = -shape * math.log1p(exposure / rate)
    if edges > 0:
        value += math.lgamma(shape + edges) - math.lgamma(shape) - edges * math.log(rate + exposure)
    return value


@inlined
def _row_gain(
    edges: np.ndarray, relative: np.ndarray, own: np.ndarray, a: int, b: int, shape: float, known: np.ndarray
) -> float:
    """Of joining rows a and b outside columns a and b. `own` is what each cell's edges add to it alone."""
    gain, product = 0.0, 1.0
    for c in range(len(edges)):
        if c != a and c != b:
            first, second = relative[a, c], relative[b, c]
            # Most cells are empty, and their part needs one logarithm for all.
            product *= 1 + first * second / (1 + first + second)
            if product > 1e150:
                gain, product = gain + shape * math.log(product), 1.0
            count = edges[a, c] + edges[b, c]
            if count > 0:
                is_known = count < len(known) and count == int(count)
                gain += known[int(count)] if is_known else math.lgamma(shape + count)
                gain += known[0] - count * math.log(1 + first + second) - own[a, c] - own[b, c]
    return gain + shape * math.log(product)


@compiled
def link_gains(
    edges: np.ndarray, exposure: np.ndarray, directed: bool, within: np.ndarray, between: np.ndarray
) -> np.ndarray:
    """For each pair of communities. Cells count each pair of nodes once; priors are a shape and a rate."""
    k, shape, rate = len(edges), between[0], between[1]
    cells, gains = np.empty((k, k)), np.zeros((k, k))
    known = np.empty(4 * k)  # ln Γ(shape + count) for small counts, which would else take most of the time
    for small in range(len(known)):
        known[small] = math.lgamma(shape + small)
    # By rows and then by columns: edges, exposure over the prior's rate, and the edges' own part.
    parts = np.empty((2, 3, k, k))
    for a in range(k):
        for b in range(k):
            prior, count, relative = within if a == b else between, edges[a, b], exposure[a, b] / rate
            cells[a, b] = _cell(count, exposure[a, b], prior[0], prior[1])
            for part, value in enumerate(
                (count, relative, math.lgamma(shape + count) - count * math.log1p(relative))
            ):
                parts[0, part, a, b] = parts[1, part, b, a] = value
    for a in range(k):
        for b in range(a + 1, k):
            inner, pairs = (
                edges[a, a] + edges[b, b] + edges[a, b],
                exposure[a, a] + exposure[b, b] + exposure[a, b],
            )
            gain = -cells[a, a] - cells[b, b] - cells[a, b]
            if directed:
                inner, pairs, gain = inner + edges[b, a], pairs + exposure[b, a], gain - cells[b, a]
            gain += _cell(inner, pairs, within[0], within[1])
            for way in range(1 + directed):
                gain += _row_gain(parts[way, 0], parts[way, 1], parts[way, 2], a, b, shape, known)
            gains[a, b] = gains[b, a] = gain
    return gains
