"""Work along the short rows of (n, k) arrays, where NumPy is slow.

Exponentials and logarithms stay with NumPy, whose are vectorised while Numba's are not.
"""

import numpy as np

from rbsbm.compiling import compiled

# No share is 0 or denormal, so logarithms are finite and products stay fast.
_LOWEST = -30


@compiled
def _below_top(scores: np.ndarray, bias: np.ndarray, factor: float, tops: np.ndarray) -> None:
    lowest = scores.dtype.type(_LOWEST)
    for node in range(len(scores)):
        top = scores[node, 0] * factor + bias[0]
        for c in range(scores.shape[1]):
            scores[node, c] = scores[node, c] * factor + bias[c]
            top = max(top, scores[node, c])
        for c in range(scores.shape[1]):
            scores[node, c] = max(scores[node, c] - top, lowest)
        tops[node] = top


def exponentiate(scores: np.ndarray, bias: np.ndarray | None = None, factor: float = 1.0) -> np.ndarray:
    """Overwrite with exp(factor * scores + bias - top), and return each row's top."""
    tops, dtype = np.empty(len(scores), scores.dtype), scores.dtype
    bias = np.zeros(scores.shape[1], dtype) if bias is None else bias.astype(dtype)
    _below_top(scores, bias, dtype.type(factor), tops)
    np.exp(scores, out=scores)
    return tops


@compiled
def blend(amounts: np.ndarray, shares: np.ndarray, length: float) -> None:
    """Overwrite `amounts` with shares that lie `length` of the way from `shares` to their own."""
    new, old = amounts.dtype.type(length), amounts.dtype.type(1 - length)
    for node in range(len(amounts)):
        total = amounts.dtype.type(0)
        for c in range(amounts.shape[1]):
            total += amounts[node, c]
        scale = new / total
        for c in range(amounts.shape[1]):
            amounts[node, c] = amounts[node, c] * scale + old * shares[node, c]


@compiled
def append_activities(shares: np.ndarray, activities: np.ndarray, out: np.ndarray, offset: int) -> None:
    """From column `offset`: the shares times a node's activity with itself, then its activities."""
    k = shares.shape[1]
    for node in range(len(shares)):
        own, row = activities[node, 0] * activities[node, -1], out[node, offset:]
        for c in range(k):
            row[c] = own * shares[node, c]
        for way in range(activities.shape[1]):
            row[k + way] = activities[node, way]
