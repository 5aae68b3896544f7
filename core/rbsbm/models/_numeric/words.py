"""The M-step of bags of words, which with a large vocabulary is much of a sweep."""

import math

import numpy as np

from rbsbm.compiling import compiled

_TRACE = 0.003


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


@compiled
def hold_out(both: np.ndarray, memberships: np.ndarray) -> tuple[np.ndarray, float]:
    """From scores and a member's own influence on them, side by side: the scores without it, and its sum."""
    scores, total, k = np.empty_like(memberships), 0.0, memberships.shape[1]
    for node in range(len(both)):
        part = both.dtype.type(0)
        for c in range(k):
            own = both[node, k + c] * memberships[node, c]
            scores[node, c] = both[node, c] - own
            part += own * memberships[node, c]
        total += part
    return scores, total


@compiled
def marginal(sums: np.ndarray, expected: np.ndarray, shrinkage: np.ndarray, smoothing: float) -> float:
    """The log-likelihood of Poisson counts with Gamma factors on their expectations, less that without.

    `shrinkage` is ln(1 + expected / smoothing).
    """
    total, unused, log_smoothing = 0.0, math.lgamma(smoothing), math.log(smoothing)
    # Most words are all but absent from most communities, and there a tangent serves.
    slope = (math.lgamma(smoothing + _TRACE) - unused) / _TRACE
    for word in range(len(sums)):
        for c in range(sums.shape[1]):
            count = np.float64(sums[word, c])
            total += math.lgamma(smoothing + count) - unused if count > _TRACE else slope * count
            total += expected[word, c] - count * log_smoothing - (count + smoothing) * shrinkage[word, c]
    return total
