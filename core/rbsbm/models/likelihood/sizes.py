"""The price of a partition: a flat Dirichlet-multinomial on the sizes of its communities."""

import math

import numpy as np
from scipy.special import gammaln


def fit_sizes(sizes: np.ndarray) -> tuple[np.ndarray, float]:
    """Each community's score, and this term's part of the bound."""
    k = len(sizes)
    scores = np.log((sizes + 1) / (sizes.sum() + k))
    return scores, float((sizes + 1) @ scores) + k * math.log(k)


def size_evidence(sizes: np.ndarray, distinct: int) -> float:
    """Names do not matter, so each order of the `distinct` communities is the same partition."""
    k = len(sizes)
    return float(gammaln(sizes + 1).sum() + gammaln(k) - gammaln(sizes.sum() + k) + gammaln(distinct + 1))


def size_merge_gains(sizes: np.ndarray) -> np.ndarray:
    k, apart = len(sizes), gammaln(sizes + 1)
    fewer = math.log((sizes.sum() + k - 1) / (k * max(k - 1, 1)))
    return gammaln(np.add.outer(sizes, sizes) + 1) - np.add.outer(apart, apart) + fewer
