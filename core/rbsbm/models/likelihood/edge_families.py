"""Distributions of a pair's links, each with the conjugate prior on its cell of B.

A prior or posterior is two arrays (a, b): edges add to the first, and `exposure` to the second.
"""

from typing import Protocol

import numpy as np
from scipy.special import betaln, digamma, gammaln


class EdgeFamily(Protocol):
    linked_pairs_cost: bool  # whether a pair with an edge also pays the cost of an empty one

    def prior(self, shape: np.ndarray, mean: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """With this mean, and as firm as `shape` edges."""

    def normaliser(self, a: np.ndarray, b: np.ndarray) -> np.ndarray: ...

    def moments(self, a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """E ln B, the cost of an empty pair, and E B."""

    def chance(self, mean: np.ndarray) -> np.ndarray:
        """Of at least one edge."""


class PoissonEdges:
    """Counts, or links under degree correction, with a Gamma prior."""

    linked_pairs_cost = True

    def prior(self, shape: np.ndarray, mean: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return shape, shape / mean

    def normaliser(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return gammaln(a) - a * np.log(b)

    def moments(self, a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return digamma(a) - np.log(b), a / b, a / b

    def chance(self, mean: np.ndarray) -> np.ndarray:
        return -np.expm1(-mean)


class BernoulliEdges:
    """The paper's: a pair is linked or not, with a Beta prior."""

    linked_pairs_cost = False

    def prior(self, shape: np.ndarray, mean: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return shape, shape * (1 / np.minimum(mean, 0.9) - 1)

    def normaliser(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return betaln(a, b)

    def moments(self, a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        total = digamma(a + b)
        return digamma(a) - total, total - digamma(b), a / (a + b)

    def chance(self, mean: np.ndarray) -> np.ndarray:
        return mean


# By the names that saved runs hold.
EDGE_FAMILIES: dict[str, EdgeFamily] = {"poisson": PoissonEdges(), "bernoulli": BernoulliEdges()}


def edge_value(family: EdgeFamily, log_rate: np.ndarray, cost: np.ndarray) -> np.ndarray:
    """What an edge scores over an empty pair."""
    return log_rate if family.linked_pairs_cost else log_rate + cost
