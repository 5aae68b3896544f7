"""The bound of the model with one community a node, and its sweep."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from rbsbm.models.ascent import softmax
from rbsbm.models.links import Blocks, Links
from rbsbm.models.rbm import RBM, Smoothing, Tally
from rbsbm.models.solution import Solution


@dataclass(frozen=True)
class Balance:
    """How covariates count: their weight against the links, and the smoothing of their rates."""

    weight: float
    smoothing: Smoothing


@dataclass(frozen=True, eq=False)
class Partition:
    """Memberships, with the parameters that are best for them and the scores that those give."""

    memberships: np.ndarray  # (n, k)
    elbo: float
    objective: float
    link_scores: np.ndarray  # (n, k)
    covariate_scores: np.ndarray  # (n, k), weighted
    log_sizes: np.ndarray  # (k,)
    blocks: Blocks
    weights: np.ndarray  # (m, k)
    offsets: np.ndarray  # (m, k)
    tally: Tally
    link_bound: float
    covariate_gain: float
    entropy: float

    def scores(self, temperature: float = 1.0) -> np.ndarray:
        scores = self.link_scores + self.covariate_scores
        if temperature != 1:
            scores /= temperature
        scores += self.log_sizes.astype(scores.dtype)
        return scores


@dataclass(frozen=True, eq=False)
class PartitionBound:
    """The bound, or with `searching` a variant that is harder to overfit.

    While searching, a node is scored by weights learnt without its own words, so rare words cannot tie
    it to its start; and a temperature above 1 keeps small cliques from freezing where they began.
    """

    links: Links
    rbm: RBM
    balance: Balance
    searching: bool = False
    temperature: float = 1.0

    def at(self, memberships: np.ndarray) -> Partition:
        n, k = memberships.shape
        weight, smoothing, features = self.balance.weight, self.balance.smoothing, self.rbm.features
        link_scores, link_bound, blocks = self.links.evaluate(memberships)
        sizes = community_sizes(memberships)
        tally = features.tally(memberships, sizes)
        weights, offsets, gain = self.rbm.fit(tally, smoothing)
        covariate_scores = features.scores(weight * weights, weight * offsets, memberships.dtype)
        log_sizes = np.log((sizes + 1) / (n + k))
        entropy = -float(np.einsum("ij,ij->i", memberships, np.log(memberships)).sum(dtype=np.float64))
        prior = float(sizes @ log_sizes + (log_sizes + np.log(k)).sum())
        elbo = link_bound + weight * (self.rbm.baseline + gain) + prior + entropy

        influence = self.rbm.own_influence(tally, smoothing) if self.searching else None
        if influence is not None:
            own = memberships * (features.matrix @ influence.astype(memberships.dtype))
            covariate_scores -= weight * own
            gain -= float(np.vdot(own, memberships))
        objective = (link_bound + weight * (self.rbm.baseline + gain)) / self.temperature + prior + entropy
        return Partition(
            memberships, elbo, objective, link_scores, covariate_scores, log_sizes, blocks, weights, offsets,
            tally, link_bound, gain, entropy,
        )  # fmt: skip

    def step(self, point: Partition, length: float) -> Partition:
        moved = softmax(point.scores(self.temperature))
        moved *= length
        moved += (1 - length) * point.memberships
        return self.at(moved)

    def evidence(self, point: Partition) -> float:
        """The bound with B, the rates and the sizes integrated out and w = 1, which compares across k."""
        n, k = point.memberships.shape
        sizes = gammaln(community_sizes(point.memberships) + 1).sum() + gammaln(k) - gammaln(n + k)
        covariates = self.rbm.baseline + self.rbm.evidence(point.tally)[0] if self.balance.weight else 0
        return float(point.link_bound + covariates + sizes + point.entropy)

    def solution(self, point: Partition, history: list[float], converged: bool) -> Solution:
        weight, blocks = self.balance.weight, point.blocks
        # In double precision, so that a node's covariates add up to its score.
        covariate_scores = weight * self.rbm.features.scores(point.weights, point.offsets, np.dtype(float))
        return Solution(
            point.link_scores, covariate_scores, point.log_sizes, np.empty((0, len(point.log_sizes))),
            point.weights, point.offsets, blocks.log_rate, blocks.cost, blocks.chance,
            *self.links.totals(point.memberships), np.array(history), self.evidence(point), converged,
        )  # fmt: skip


def community_sizes(memberships: np.ndarray) -> np.ndarray:
    sizes = (np.ones(len(memberships), dtype=memberships.dtype) @ memberships).astype(np.float64)
    return sizes * (len(memberships) / sizes.sum())
