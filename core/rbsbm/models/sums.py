"""Sums over the nodes or covariates of each start, in double precision and without drift.

They go through BLAS in single precision, a part at a time, so that rounding cannot build up.
"""

from collections.abc import Callable

import numpy as np

from rbsbm.models.stacks import PerStart, ones, product, to_lines

_TERMS_IN_A_PART = 8192
_MANY_LINES = 12  # from which a matrix product beats separate dot products


def cross(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """left @ rightᵀ, of lines."""
    if left.shape[-1] > _TERMS_IN_A_PART:
        return _in_parts(left.shape[-1], lambda part: cross(left[..., part], right[..., part]))
    sums = left @ right.mT if left.shape[-2] >= _MANY_LINES else np.matvec(right[..., None, :, :], left)
    return sums.astype(np.float64)


def line_sums(lines: np.ndarray, factors: np.ndarray | None = None) -> np.ndarray:
    """The sum along each line, of its values times the factors if there are any."""
    n = lines.shape[-1]
    if n > _TERMS_IN_A_PART:
        return _in_parts(
            n, lambda part: line_sums(lines[..., part], None if factors is None else factors[..., part])
        )
    return np.vecdot(lines, ones(n) if factors is None else factors).astype(np.float64)


def column_sums(values: np.ndarray) -> np.ndarray:
    if len(values) > _TERMS_IN_A_PART:
        return _in_parts(len(values), lambda part: column_sums(values[part]))
    return product(ones(len(values)), values).astype(np.float64)


def inner(left: np.ndarray, right: np.ndarray) -> PerStart:
    """The sum of left * right, of rows."""
    if not left.flags.c_contiguous:
        return line_sums(to_lines(left), to_lines(right)).sum(axis=-1)
    if len(left) > _TERMS_IN_A_PART:
        return _in_parts(len(left), lambda part: inner(left[part], right[part]))
    if left.ndim == 2:
        return float(np.vdot(left, right))
    return np.einsum("i...,i...->...", left, right).sum(axis=-1, dtype=np.float64)


def _in_parts(n: int, sum_of: Callable[[slice], np.ndarray]) -> np.ndarray:
    return np.sum(
        [sum_of(slice(first, first + _TERMS_IN_A_PART)) for first in range(0, n, _TERMS_IN_A_PART)], 0
    )
