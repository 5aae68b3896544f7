"""Small operations on memberships and sparse matrices that every part of a fit needs."""

from functools import lru_cache

import numpy as np
from scipy import sparse

from rbsbm.models import _numeric

_ROWS_IN_A_PART = 8192


def compact(matrix: sparse.sparray, dtype: type = np.float32) -> sparse.csr_array:
    """32-bit indices and, by default, values, which halve the memory that a product reads."""
    matrix = sparse.csr_array(matrix)
    parts = matrix.data.astype(dtype), matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    return sparse.csr_array(parts, matrix.shape)


def cross(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """leftᵀ @ right in double precision. BLAS takes a part at a time, so that rounding cannot build up."""
    total = (left[:_ROWS_IN_A_PART].T @ right[:_ROWS_IN_A_PART]).astype(np.float64)
    for first in range(_ROWS_IN_A_PART, len(left), _ROWS_IN_A_PART):
        part = slice(first, first + _ROWS_IN_A_PART)
        total += left[part].T @ right[part]
    return total


@lru_cache(maxsize=8)
def ones(n: int, dtype: np.dtype) -> np.ndarray:
    """To be read only, since callers share it."""
    return np.ones(n, dtype)


def column_sums(values: np.ndarray) -> np.ndarray:
    return cross(ones(len(values), values.dtype), values)


def inner(left: np.ndarray, right: np.ndarray) -> float:
    """The sum of left * right, likewise."""
    left, right, size = left.ravel(), right.ravel(), 8 * _ROWS_IN_A_PART
    return sum(
        float(left[first : first + size] @ right[first : first + size]) for first in range(0, len(left), size)
    )


def softmax(scores: np.ndarray) -> np.ndarray:
    """Rows to shares, none so small that it is 0 or denormal."""
    shares = np.array(scores, order="C")
    _numeric.rows.exponentiate(shares)
    _numeric.rows.blend(shares, shares, 1.0)
    return shares


def soften(labels: np.ndarray, k: int, doubt: float = 0.1) -> np.ndarray:
    """Memberships that lean to the labels but leave every community possible. Label k leans nowhere."""
    rows = np.vstack([(1 - doubt) * np.eye(k) + doubt / k, np.full(k, 1 / k)])
    return rows.astype(np.float32).take(labels, axis=0)


def block_sums(matrix: sparse.csr_array, labels: np.ndarray, columns: np.ndarray | None = None) -> np.ndarray:
    """The matrix summed by the labels of its rows, and by those of its columns if any are given."""
    columns = np.arange(matrix.shape[1]) if columns is None else columns
    sums = np.zeros((labels.max() + 1, columns.max(initial=-1) + 1))
    _numeric.merges.count_blocks(matrix.data, matrix.indices, matrix.indptr, labels, columns, sums)
    return sums


def renumbered(labels: np.ndarray) -> np.ndarray:
    """The labels that are in use, as 0, 1, 2, ..."""
    return (np.cumsum(np.bincount(labels) > 0) - 1)[labels]
