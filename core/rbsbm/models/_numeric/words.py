"""The M-step of bags of words, which with a large vocabulary is much of a sweep."""

import numpy as np

from rbsbm.compiling import compiled


@compiled
def rate_factors(
    sums: np.ndarray, share: np.ndarray, unit_of: np.ndarray, draws: np.ndarray, smoothing: float
) -> np.ndarray:
    """Each word's smoothed count over its smoothed expectation."""
    factors, prior = np.empty_like(sums), sums.dtype.type(smoothing)
    for word in range(len(sums)):
        drawn = draws[unit_of[word]]
        for c in range(sums.shape[1]):
            factors[word, c] = (sums[word, c] + prior) / (share[word] * drawn[c] + prior)
    return factors


@compiled
def subtract_by_unit(values: np.ndarray, unit_of: np.ndarray, rows: np.ndarray) -> None:
    for word in range(len(values)):
        row = rows[unit_of[word]]
        for c in range(values.shape[1]):
            values[word, c] -= row[c]
