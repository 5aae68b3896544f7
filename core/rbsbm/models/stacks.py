"""Layouts and products for the arrays of one start, (n, k), or of a stack of starts, (n, starts, k).

A sparse product costs less for each column the more columns it has, so starts are swept together.
What is (k, k) or (k,) for one start is (starts, k, k) or (starts, k) for a stack.

Sparse products need a node's values side by side in memory. NumPy and BLAS are several times faster along
a community's n values, so all else works on *lines*: the same values as (k, n), or (starts, k, n).
"""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import blas

from rbsbm.models import kernels

PerStart = Any  # a number, or for a stack an array with one for each start

_CELLS_TO_TRANSPOSE = 32_000  # at a time, so that they stay in the cache
_CELLS_TO_SCATTER = 200_000
_FEW_COLUMNS, _MANY_ROWS = 8, 500


class Layouts(NamedTuple):
    """The same values in both orders. The kernels need only lines, so for them the rows are a view."""

    rows: np.ndarray
    lines: np.ndarray

    @classmethod
    def of(cls, values: np.ndarray) -> "Layouts":
        lines = to_lines(values)
        if kernels.serve(lines):
            return cls(as_rows(lines), lines)
        return cls(values if values.flags.c_contiguous else to_rows(lines), lines)


def as_rows(lines: np.ndarray) -> np.ndarray:
    """A view with the nodes first."""
    return lines.T if lines.ndim == 2 else lines.transpose(2, 0, 1)


def to_lines(values: np.ndarray, out: np.ndarray | None = None) -> np.ndarray:
    """Costs nothing if the values are a view of lines and there is no `out`."""
    view = values.T if values.ndim == 2 else values.transpose(1, 2, 0)
    if out is None:
        if view.flags.c_contiguous:
            return view
        out = np.empty(view.shape, view.dtype)
    if values.size <= _CELLS_TO_TRANSPOSE:
        out[...] = view
        return out
    size = _CELLS_TO_TRANSPOSE * len(values) // values.size + 1
    for first in range(0, len(values), size):
        out[..., first : first + size] = view[..., first : first + size]
    return out


def to_rows(lines: np.ndarray) -> np.ndarray:
    """A copy with the nodes first. A narrow one is quicker to fill column by column."""
    if lines.ndim > 2 or len(lines) > _FEW_COLUMNS or lines.shape[1] < _MANY_ROWS:
        return as_rows(lines).copy()
    rows = np.empty(lines.shape[::-1], lines.dtype)
    for column, line in enumerate(lines):
        rows[:, column] = line
    return rows


def stack(starts: Sequence[np.ndarray]) -> np.ndarray:
    """(n, starts, k), as a view of lines."""
    return as_rows(np.array([to_lines(start) for start in starts]))


def wide(values: np.ndarray) -> np.ndarray:
    """The communities of all starts side by side."""
    return values if values.ndim == 2 else values.reshape(len(values), math.prod(values.shape[1:]))


def product(matrix: sparse.sparray | np.ndarray, values: np.ndarray) -> np.ndarray:
    """matrix @ values, for each start."""
    is_compact = isinstance(matrix, sparse.csr_array) and matrix.indices.dtype == np.int32
    if is_compact and matrix.dtype == values.dtype and kernels.serve(values):
        return kernels.native.times(matrix, values, False)
    if values.ndim == 2:
        return matrix @ values
    return (matrix @ wide(values)).reshape(matrix.shape[:-1] + values.shape[1:])


class Factor:
    """A sparse matrix that is multiplied again and again, in whichever form is the fastest."""

    def __init__(self, matrix: sparse.csr_array, transposed: sparse.csr_array | None = None) -> None:
        self._by_rows, self._transposed = matrix, transposed
        self._columns_to_scatter = _CELLS_TO_SCATTER / max(matrix.shape[0], 1)

    @cached_property
    def _by_columns(self) -> sparse.csc_array:
        return self._by_rows.tocsc() if self._transposed is None else self._transposed.T

    def times(self, values: np.ndarray) -> np.ndarray:
        # Along a row each addition waits for the last. Down a column they scatter, and need the cache.
        scatter = values.size <= self._columns_to_scatter * len(values)
        return product(self._by_columns if scatter else self._by_rows, values)


def add_to_rows(values: np.ndarray, row: np.ndarray) -> np.ndarray:
    """values + row, which may overwrite the values. BLAS is faster than NumPy along short rows."""
    if not values.size:
        return values
    if not values.flags.c_contiguous:
        return np.add(values, row.reshape(values.shape[1:]).astype(values.dtype), out=values)
    gemm = blas.sgemm if values.dtype == np.float32 else blas.dgemm
    total = gemm(1.0, row.reshape(-1, 1), ones(len(values))[None], 1.0, wide(values).T, overwrite_c=True)
    return total.T.reshape(values.shape)


def repeated(row: np.ndarray, count: int) -> np.ndarray:
    """A read-only view, as from `np.broadcast_to`, whose checks cost a small network's sweep too much."""
    row = np.ascontiguousarray(row)
    rows = np.ndarray((count, *row.shape), row.dtype, row, strides=(0, *row.strides))
    rows.flags.writeable = False
    return rows


@lru_cache(maxsize=8)
def ones(n: int) -> np.ndarray:
    """To be read only, since callers share it."""
    return np.ones(n, dtype=np.float32)
