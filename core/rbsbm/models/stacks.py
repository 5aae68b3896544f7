"""Products on the arrays of one start, (n, k), or of a stack of starts, (n, starts, k).

A sparse product over 60 columns costs a third as much for each as one over 7, so starts are swept together.
What is (k, k) or (k,) for one start is (starts, k, k) or (starts, k) for a stack.
"""

import math
from typing import Any

import numpy as np
from scipy import sparse

PerStart = Any  # a number, or for a stack an array with one for each start

_NARROW = 10  # BLAS is up to twice as fast on so few columns if two rows lie side by side
_ROWS_AT_ONCE = 32
_ROWS_IN_A_SUM = 4096
_ONES = np.ones(_ROWS_IN_A_SUM, dtype=np.float32)


def wide(values: np.ndarray) -> np.ndarray:
    """The communities of all starts side by side."""
    return values if values.ndim == 2 else values.reshape(len(values), math.prod(values.shape[1:]))


def product(matrix: sparse.sparray | np.ndarray, values: np.ndarray) -> np.ndarray:
    """matrix @ values, for each start."""
    if values.ndim == 2:
        return matrix @ values
    return (matrix @ wide(values)).reshape(matrix.shape[:-1] + values.shape[1:])


def cross(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """leftᵀ @ right, for each start."""
    n, k = len(left), left.shape[-1]
    if left.ndim > 2 or k > _NARROW or n < 1000:
        return left.swapaxes(0, -2).mT @ right.swapaxes(0, -2)
    even = n - n % 2
    paired = left[:even].reshape(-1, 2 * k).T @ right[:even].reshape(-1, 2 * k)
    total = paired[:k, :k] + paired[k:, k:]
    return total if even == n else total + np.outer(left[-1], right[-1])


def mix(values: np.ndarray, blocks: np.ndarray) -> np.ndarray:
    """values @ blocks, each start with its own."""
    mixed = np.empty_like(values)
    np.matmul(values.swapaxes(0, -2), blocks.astype(values.dtype, order="C"), out=mixed.swapaxes(0, -2))
    return mixed


def add_to_rows(values: np.ndarray, row: np.ndarray) -> None:
    """In place, many rows at a time, since NumPy is slow along short ones."""
    values, row = wide(values), row.astype(values.dtype).ravel()
    even = len(values) - len(values) % _ROWS_AT_ONCE
    long_rows = values[:even].reshape(-1, _ROWS_AT_ONCE * len(row), copy=False)
    long_rows += row[None].repeat(_ROWS_AT_ONCE, axis=0).ravel()
    values[even:] += row


def inner(left: np.ndarray, right: np.ndarray) -> PerStart:
    """The sum of left * right, for each start."""
    if left.ndim == 2 and len(left) <= _ROWS_IN_A_SUM:
        return float(np.vdot(left, right))
    return column_sums(left * right).sum(axis=-1)


def column_sums(values: np.ndarray, weights: np.ndarray | None = None) -> np.ndarray:
    """Through BLAS, which is far faster along short rows; in parts, so that rounding cannot build up."""
    n = len(values)
    if n <= _ROWS_IN_A_SUM:
        return product(_ONES[:n] if weights is None else weights, values).astype(np.float64)
    parts = (slice(first, first + _ROWS_IN_A_SUM) for first in range(0, n, _ROWS_IN_A_SUM))
    return np.sum(
        [column_sums(values[rows], None if weights is None else weights[rows]) for rows in parts], 0
    )
