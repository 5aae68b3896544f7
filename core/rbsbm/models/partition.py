"""The bound of the model with one community a node, and its sweep."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from rbsbm.models.ascent import DAMPING, softmax
from rbsbm.models.links import Blocks, Links
from rbsbm.models.rbm import RBM, Smoothing, Tally
from rbsbm.models.solution import Solution
from rbsbm.models.stacks import PerStart, add_to_rows, column_sums, inner

# An average node's pair with itself costs up to about density * k nats. The search ignores less than this.
_SLIGHT_PAIR = 0.01


@dataclass(frozen=True)
class Balance:
    """How covariates count: their weight against the links, and the smoothing of their rates."""

    weight: float
    smoothing: Smoothing


@dataclass(frozen=True, eq=False)
class Partition:
    """Memberships, with the parameters that are best for them and the scores that those give."""

    memberships: np.ndarray  # (n, k)
    elbo: PerStart
    objective: PerStart
    link_scores: np.ndarray  # (n, k)
    covariate_scores: np.ndarray  # (n, k), weighted
    log_sizes: np.ndarray  # (k,)
    blocks: Blocks
    weights: np.ndarray  # (m, k)
    offsets: np.ndarray  # (m, k)
    tally: Tally
    link_bound: PerStart
    covariate_gain: PerStart
    entropy: PerStart

    def scores(self, temperature: float = 1.0) -> np.ndarray:
        scores = self.link_scores + self.covariate_scores
        if temperature != 1:
            scores /= temperature
        add_to_rows(scores, self.log_sizes)
        return scores


@dataclass(frozen=True, eq=False)
class PartitionBound:
    """The bound, or with `searching` a variant that is harder to overfit.

    While searching, a node is scored by weights learnt without its own words, so rare words cannot tie
    it to its start; and a temperature above 1 keeps small cliques from freezing where they began.
    Memberships may be those of a stack of starts.
    """

    links: Links
    rbm: RBM
    balance: Balance
    searching: bool = False
    temperature: float = 1.0

    def at(self, memberships: np.ndarray) -> Partition:
        n, k = len(memberships), memberships.shape[-1]
        weight, smoothing, features = self.balance.weight, self.balance.smoothing, self.rbm.features
        exact = not self.searching or self.links.density * k > _SLIGHT_PAIR
        link_scores, link_bound, blocks = self.links.evaluate(memberships, exact)
        sizes = community_sizes(memberships)
        tally = features.tally(memberships, sizes)
        weights, offsets, gain = self.rbm.fit(tally, smoothing)
        covariate_scores = features.scores(weights, offsets, memberships.dtype, weight)
        log_sizes = np.log((sizes + 1) / (n + k))
        entropy = -inner(memberships, np.log(memberships))
        prior = np.vecdot(sizes + 1, log_sizes) + k * math.log(k)
        likelihood = link_bound + weight * (self.rbm.baseline + gain)
        elbo = likelihood + prior + entropy

        influence = self.rbm.own_influence(tally, smoothing) if self.searching else None
        if influence is not None:
            own = features.times(influence)
            own *= memberships
            gain = gain - inner(own, memberships)
            covariate_scores -= weight * own
            likelihood = link_bound + weight * (self.rbm.baseline + gain)
        objective = likelihood / self.temperature + prior + entropy
        return Partition(
            memberships, elbo, objective, link_scores, covariate_scores, log_sizes, blocks, weights, offsets,
            tally, link_bound, gain, entropy,
        )  # fmt: skip

    def moved(self, point: Partition, length: float) -> np.ndarray:
        """Memberships this share of the way to the best ones."""
        moved = softmax(point.scores(self.temperature), length)
        moved += (1 - length) * point.memberships
        return moved

    def step(self, point: Partition, length: float) -> Partition:
        return self.at(self.moved(point, length))

    def after(self, memberships: np.ndarray, sweeps: int) -> Partition:
        """A fixed number of sweeps, whether or not each one gains."""
        for _ in range(sweeps):
            memberships = self.moved(self.at(memberships), DAMPING)
        return self.at(memberships)

    def evidence(self, point: Partition) -> float:
        """The bound with B, the rates and the sizes integrated out and w = 1, which compares across k."""
        n, k = point.memberships.shape
        sizes = gammaln(community_sizes(point.memberships) + 1).sum() + gammaln(k) - gammaln(n + k)
        covariates = self.rbm.baseline + self.rbm.evidence(point.tally)[0] if self.balance.weight else 0
        return float(point.link_bound + covariates + sizes + point.entropy)

    def solution(self, point: Partition, history: list[float], converged: bool) -> Solution:
        weight, blocks = self.balance.weight, point.blocks
        # In double precision, so that a node's covariates add up to its score.
        weights, offsets = point.weights.astype(float), point.offsets.astype(float)
        covariate_scores = self.rbm.features.scores(weights, offsets, weights.dtype, weight)
        return Solution(
            point.link_scores, covariate_scores, point.log_sizes, np.empty((0, len(point.log_sizes))),
            weights, offsets, blocks.log_rate, blocks.cost, blocks.chance,
            *self.links.totals(point.memberships), np.array(history), self.evidence(point), converged,
        )  # fmt: skip


def community_sizes(memberships: np.ndarray) -> np.ndarray:
    sizes = column_sums(memberships)
    return sizes * (len(memberships) / sizes.sum(axis=-1, keepdims=True))
