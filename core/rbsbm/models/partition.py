"""The bound of the model with one community a node, and its sweep."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from rbsbm.models import kernels
from rbsbm.models.ascent import DAMPING, softmax
from rbsbm.models.links import Blocks, Links
from rbsbm.models.rbm import RBM, Smoothing, Tally
from rbsbm.models.solution import Solution
from rbsbm.models.stacks import Layouts, PerStart, as_rows, repeated, to_lines
from rbsbm.models.sums import inner, line_sums

# An average node's pair with itself costs up to about density * k nats. The search ignores less than this.
_SLIGHT_PAIR = 0.05


@dataclass(frozen=True)
class Balance:
    """How covariates count: their weight against the links, and the smoothing of their rates."""

    weight: float
    smoothing: Smoothing


class Partition(NamedTuple):
    """Memberships, with the parameters that are best for them and the scores that those give."""

    memberships: np.ndarray  # (n, k)
    elbo: PerStart
    objective: PerStart
    link_scores: np.ndarray  # (n, k), over the temperature
    covariate_scores: np.ndarray  # (n, k), likewise, and weighted
    log_sizes: np.ndarray  # (k,)
    blocks: Blocks
    weights: np.ndarray  # (m, k)
    offsets: np.ndarray  # (m, k)
    tally: Tally
    link_bound: PerStart
    covariate_gain: PerStart
    entropy: PerStart

    def scores(self) -> np.ndarray:
        scores = to_lines(self.link_scores) + self.log_sizes.astype(self.link_scores.dtype)[..., None]
        if len(self.weights):
            scores += to_lines(self.covariate_scores)
        return as_rows(scores)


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
        if self.links.dtype is np.float64:  # heavy counts would magnify a row's rounding
            memberships = memberships / memberships.sum(axis=-1, keepdims=True, dtype=np.float64)
        layouts = Layouts.of(memberships)
        rows, lines, memberships = layouts.rows, layouts.lines, as_rows(layouts.lines)
        link_scores, blocks = self.links.evaluate(lines, rows, exact, self.temperature)
        link_bound = blocks.evidence + self.links.constant
        sizes, entropy = _sizes_and_entropy(lines)
        if self.rbm.families:
            tally = features.tally(rows, sizes)
            weights, offsets, gain = self.rbm.fit(tally, smoothing)
            covariate_scores = features.scores(weights, offsets, memberships.dtype)
        else:
            weights = offsets = np.empty((0, *sizes.shape))
            tally, gain = Tally(weights, weights), np.zeros(sizes.shape[:-1])
            covariate_scores = repeated(np.zeros(sizes.shape, memberships.dtype), n)
        log_sizes = np.log((sizes + 1) / (n + k))
        prior = np.vecdot(sizes + 1, log_sizes) + k * math.log(k)
        likelihood = link_bound + weight * (self.rbm.baseline + gain)
        elbo = likelihood + prior + entropy

        influence = self.rbm.own_influence(tally, smoothing) if self.searching and weight else None
        if influence is not None:
            own = features.times(influence)
            own *= rows
            gain = gain - inner(own, rows)
            covariate_scores -= own
            likelihood = link_bound + weight * (self.rbm.baseline + gain)
        if len(weights):
            covariate_scores *= weight / self.temperature
        objective = likelihood / self.temperature + prior + entropy
        return Partition(
            memberships, elbo, objective, as_rows(link_scores), covariate_scores, log_sizes, blocks,
            weights, offsets, tally, link_bound, gain, entropy,
        )  # fmt: skip

    def moved(self, point: Partition, length: float) -> np.ndarray:
        """Memberships this share of the way to the best ones."""
        if kernels.serve(point.memberships):
            moved = kernels.native.move_memberships(
                to_lines(point.link_scores), to_lines(point.covariate_scores) if len(point.weights) else None,
                point.log_sizes, to_lines(point.memberships), length,
            )  # fmt: skip
            return as_rows(moved)
        moved = softmax(point.scores(), length, overwrite=True)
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
        covariate_scores = weight * self.rbm.features.scores(weights, offsets, weights.dtype)
        return Solution(
            point.link_scores, covariate_scores, point.log_sizes, np.empty((0, len(point.log_sizes))),
            weights, offsets, blocks.log_rate, blocks.cost, self.links.chance(blocks),
            *self.links.totals(point.memberships), np.array(history), self.evidence(point), converged,
        )  # fmt: skip


def _sizes_and_entropy(lines: np.ndarray) -> tuple[np.ndarray, PerStart]:
    if kernels.serve(lines):
        return kernels.native.sizes_and_entropy(lines)
    return line_sums(lines), -line_sums(lines, np.log(lines)).sum(axis=-1)


def community_sizes(memberships: np.ndarray) -> np.ndarray:
    return line_sums(to_lines(memberships))
