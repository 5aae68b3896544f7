"""The seam between the likelihood and inference. A node's score for a community is a sum of terms."""

from typing import Any, NamedTuple, Protocol, Self

import numpy as np


class TermFit(NamedTuple):
    """A term with the parameters that are best for some memberships."""

    scores: np.ndarray  # (n, k) each node's log-likelihood in each community
    bound: float  # its part of the bound
    objective: float  # its part of what a search climbs, which may be harder to overfit than the bound
    parameters: Any


class Term(Protocol):
    def fit(self, memberships: np.ndarray, sizes: np.ndarray) -> TermFit: ...

    def learn(self, fit: TermFit) -> tuple[Self, float]:
        """The term with the prior that suits this fit, and its evidence: all parameters integrated out."""

    def merge_gains(self, labels: np.ndarray) -> np.ndarray:
        """(k, k) about what the evidence would gain if two communities were one."""
