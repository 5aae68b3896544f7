"""Everything that a fit found, as plain arrays: what explanations read and saved runs hold."""

from dataclasses import dataclass, replace

import numpy as np


@dataclass(frozen=True, eq=False)
class ScoreTerms:
    """The parts of each node's score for each community, (n, k) each. Memberships are their softmax."""

    links: np.ndarray
    covariates: np.ndarray
    size: np.ndarray

    @property
    def total(self) -> np.ndarray:
        return self.links + self.covariates + self.size


@dataclass(frozen=True, eq=False)
class Solution:
    link_scores: np.ndarray  # (n, k); in the mixed model, only what is linear in the memberships
    covariate_scores: np.ndarray  # (n, k), weighted
    size_scores: np.ndarray  # (k,)
    role_counts: np.ndarray  # (n, k) edge ends in each role; (0, k) with one community a node
    weights: np.ndarray  # (m, k)
    offsets: np.ndarray  # (m, k): a known value y scores y · weight - offset
    log_rate: np.ndarray  # (k, k), as in Blocks
    cost: np.ndarray  # (k, k)
    chance: np.ndarray  # (k, k)
    sources: np.ndarray  # (k,), as in Pairs
    targets: np.ndarray  # (k,)
    history: np.ndarray  # the bound after each sweep
    evidence: float  # a bound that compares across k
    converged: bool
    mixing: float = 0.0  # the Dirichlet parameter under the mixed model's RBM

    def reordered(self, nodes: np.ndarray, communities: np.ndarray) -> "Solution":
        square = np.ix_(communities, communities)
        return replace(
            self,
            link_scores=self.link_scores[nodes][:, communities],
            covariate_scores=self.covariate_scores[nodes][:, communities],
            size_scores=self.size_scores[communities],
            role_counts=(self.role_counts[nodes] if len(self.role_counts) else self.role_counts)[
                :, communities
            ],
            weights=self.weights[:, communities],
            offsets=self.offsets[:, communities],
            log_rate=self.log_rate[square],
            cost=self.cost[square],
            chance=self.chance[square],
            sources=self.sources[communities],
            targets=self.targets[communities],
        )
