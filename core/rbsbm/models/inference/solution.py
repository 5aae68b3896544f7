"""Everything that a fit found, as plain arrays: what explanations read and saved runs hold."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rbsbm.models.inference.problem import Hyperparameters, Problem
from rbsbm.models.likelihood.links import Blocks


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
class LinkRates:
    """B and its companions, for each of L layers."""

    log_rate: np.ndarray  # (L, k, k), as in Blocks
    cost: np.ndarray  # (L, k, k)
    chance: np.ndarray  # (L, k, k) of a link between nodes of average degree
    sources: np.ndarray  # (L, k) each community's activity as a source
    targets: np.ndarray  # (L, k) and as a target

    @classmethod
    def of(cls, problem: Problem, blocks: Sequence[Blocks], memberships: np.ndarray) -> "LinkRates":
        rows = [
            (b.log_rate, b.cost, layer.family.chance(b.mean), *layer.totals(memberships))
            for layer, b in zip(problem.layers, blocks, strict=True)
        ]
        return cls(*map(np.array, zip(*rows, strict=True)))

    def reordered(self, order: np.ndarray) -> "LinkRates":
        squares = (part[:, order][:, :, order] for part in (self.log_rate, self.cost, self.chance))
        log_rate, cost, chance = squares
        return LinkRates(log_rate, cost, chance, self.sources[:, order], self.targets[:, order])


@dataclass(frozen=True, eq=False)
class Solution:
    """For n nodes, k communities, m covariates and R relations."""

    link_scores: np.ndarray  # (R, n, k); in the mixed model, only what is linear in the memberships
    covariate_scores: np.ndarray  # (n, k), weighted
    size_scores: np.ndarray  # (k,)
    role_counts: np.ndarray  # (R, n, k) edge ends in each role; (R, 0, k) with one community a node
    weights: np.ndarray  # (m, k)
    offsets: np.ndarray  # (m, k): a known value y scores y · weight - offset
    rates: LinkRates
    hyperparameters: Hyperparameters
    history: np.ndarray  # the bound after each sweep
    converged: bool
    mixing: float = 0.0  # the Dirichlet parameter under the mixed model's RBM

    @property
    def k(self) -> int:
        return len(self.size_scores)

    def reordered(self, nodes: np.ndarray, communities: np.ndarray) -> "Solution":
        """A node numbered -1 was not in the fit, and has nothing but the sizes to go by."""

        def moved(values: np.ndarray) -> np.ndarray:
            values = values.take(communities, -1)
            if values.shape[-2]:
                values = values.take(nodes, -2)
                values[..., nodes < 0, :] = 0
            return values

        return replace(
            self,
            link_scores=moved(self.link_scores),
            covariate_scores=moved(self.covariate_scores),
            size_scores=self.size_scores[communities],
            role_counts=moved(self.role_counts),
            weights=self.weights[:, communities],
            offsets=self.offsets[:, communities],
            rates=self.rates.reordered(communities),
        )


def by_relation(problem: Problem, parts: Sequence[np.ndarray]) -> np.ndarray:
    """(R, n, k) from an (n, k) array for each layer."""
    totals = np.zeros((problem.layers[-1].plan.relation + 1, *parts[0].shape), parts[0].dtype)
    for layer, part in zip(problem.layers, parts, strict=True):
        totals[layer.plan.relation] += part
    return totals
