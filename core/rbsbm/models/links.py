"""The link half of the model: Bernoulli edges with a Beta prior on B, or Poisson edges with a Gamma prior."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import betaln, digamma, gammaln, xlogy

from rbsbm.data.network import Network
from rbsbm.models.encoding import compact

# A preference must grow with the network to matter: disfavoured blocks get this share of extra empty pairs.
_PREFERENCE = 0.25


@dataclass(frozen=True, eq=False)
class Blocks:
    """The posterior of B, (k, k) each."""

    log_rate: np.ndarray  # E ln B: what an edge scores
    cost: np.ndarray  # what an empty pair costs: -E ln(1 - B), or E B for any pair under Poisson
    chance: np.ndarray  # of a link
    divergence: float  # from the prior


class Links:
    """Sums over pairs are column totals less a node's own part, so nothing is n x n."""

    def __init__(self, network: Network, degree_correction: bool, prior: Any) -> None:
        self.adjacency = compact(network.adjacency)
        self.directed = network.directed
        self.reverse = compact(self.adjacency.T) if self.directed else self.adjacency
        self.poisson = degree_correction or network.has_counts
        self.prior = prior
        self.n_nodes = n = network.n_nodes
        self.out_degree, self.in_degree = network.adjacency.sum(axis=1), network.adjacency.sum(axis=0)
        total = max(float(self.out_degree.sum()), 1.0)
        self.density = min(total / (n * max(n - 1, 1)), np.inf if self.poisson else 0.5)
        self.mean_degree = total / n if degree_correction else 0.0
        self.out_activity = activity(self.out_degree, self.mean_degree)
        self.in_activity = activity(self.in_degree, self.mean_degree)
        self._activities = np.stack([self.out_activity, self.in_activity])
        # Sums over ordered pairs count an undirected pair twice.
        self.pair_share = 1.0 if self.directed else 0.5
        self.constant = self.pair_share * float(
            xlogy(self.out_degree, self.out_activity).sum()
            + xlogy(self.in_degree, self.in_activity).sum()
            - (gammaln(network.adjacency.data + 1).sum() if network.has_counts else 0)
        )

    def _prior(self, k: int) -> tuple[np.ndarray, np.ndarray]:
        if self.prior == "paper":
            return np.ones((k, k)), 10 - 9 * np.eye(k)
        if not isinstance(self.prior, str):
            # The search also visits other numbers of communities, where a matrix can only lend its mean.
            parts = (np.asarray(part, dtype=float) for part in self.prior)
            alpha, beta = (part if part.shape == (k, k) else np.full((k, k), part.mean()) for part in parts)
            return alpha, beta
        beta = np.full((k, k), 1 / self.density - (not self.poisson))
        if self.prior != "none" and k > 1:
            disfavoured = np.eye(k) if self.prior == "across" else 1 - np.eye(k)
            beta += disfavoured * _PREFERENCE * (self.n_nodes / k) ** 2
        return np.ones((k, k)), beta

    def posterior(self, edges: np.ndarray, exposure: np.ndarray) -> Blocks:
        """B given sums over ordered pairs: of edges, and of all pairs (Poisson) or the empty ones."""
        k = len(edges)
        alpha, beta = self._prior(k)
        once = np.ones((k, k)) if self.directed else 1 - np.eye(k) / 2
        if not self.directed:
            edges, exposure = (edges + edges.T) / 2, (exposure + exposure.T) / 2
        a, b = alpha + once * edges, beta + once * np.maximum(exposure, 0)
        if self.poisson:
            log_rate, cost, chance = digamma(a) - np.log(b), a / b, -np.expm1(-a / b)
            normaliser = gammaln(a) - a * np.log(b) - gammaln(alpha) + alpha * np.log(beta)
        else:
            log_rate, cost, chance = digamma(a) - digamma(a + b), digamma(a + b) - digamma(b), a / (a + b)
            normaliser = betaln(a, b) - betaln(alpha, beta)
        divergence = (a - alpha) * log_rate - (b - beta) * cost - normaliser
        return Blocks(log_rate, cost, chance, float((divergence / once).sum()) * self.pair_share)

    def neighbours(self, memberships: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(n, k) each node's links to, and from, each community."""
        outgoing = self.adjacency @ memberships
        return outgoing, self.reverse @ memberships if self.directed else outgoing

    def totals(self, memberships: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(k,) each community's activity as a source, and as a target."""
        sources, targets = (self._activities @ memberships).astype(np.float64)
        return sources, targets

    def pairs(self, memberships: np.ndarray) -> "Pairs":
        own = memberships * (self.out_activity * self.in_activity).astype(memberships.dtype)[:, None]
        return Pairs(*self.totals(memberships), own, memberships.T @ own)

    def pair_costs(self, pairs: "Pairs", cost: np.ndarray) -> np.ndarray:
        """(n, k) the cost of a node's pairs with all others, were they all empty."""
        dtype = pairs.own.dtype
        by_activity = self.pair_share * np.stack([cost @ pairs.targets, pairs.sources @ cost])
        costs = self._activities.T @ by_activity.astype(dtype)
        costs -= pairs.own @ (self.pair_share * (cost + cost.T)).astype(dtype)
        return costs

    def edge_sums(self, neighbours: tuple[np.ndarray, np.ndarray], value: np.ndarray) -> np.ndarray:
        """(n, k) the sum of a (k, k) value over a node's edges, for each community it might be in."""
        outgoing, incoming = neighbours
        value = value.astype(outgoing.dtype)
        sums = outgoing @ value.T
        if self.directed:
            sums += incoming @ value
        return sums

    def evaluate(self, memberships: np.ndarray) -> tuple[np.ndarray, float, Blocks]:
        """With one community a node: (n, k) scores, the links' part of the bound, and the best B."""
        neighbours, pairs = self.neighbours(memberships), self.pairs(memberships)
        edges = (memberships.T @ neighbours[0]).astype(np.float64)
        # Single precision loses a few edges in a million, which would drown a converging bound.
        edges *= self.out_degree.sum() / max(edges.sum(), 1e-300)
        exposure = pairs.between if self.poisson else pairs.between - edges
        blocks = self.posterior(edges, exposure)
        scores = self.edge_sums(neighbours, edge_value(blocks.log_rate, blocks.cost, self.poisson))
        scores -= self.pair_costs(pairs, blocks.cost)
        likelihood = self.pair_share * float((edges * blocks.log_rate - exposure * blocks.cost).sum())
        return scores, likelihood - blocks.divergence + self.constant, blocks


@dataclass(frozen=True, eq=False)
class Pairs:
    """Activity-weighted sums over all ordered pairs of different nodes."""

    sources: np.ndarray  # (k,)
    targets: np.ndarray  # (k,)
    own: np.ndarray  # (n, k) each node's pair with itself, which is left out
    own_total: np.ndarray  # (k, k)

    @property
    def between(self) -> np.ndarray:
        return np.outer(self.sources, self.targets) - self.own_total


def edge_value(log_rate: np.ndarray, cost: np.ndarray, poisson: bool) -> np.ndarray:
    """What an edge scores over an empty pair."""
    return log_rate if poisson else log_rate + cost


def activity(degree: np.ndarray, mean_degree: float) -> np.ndarray:
    """θ of the degree correction. A mean degree of 0 stands for no correction."""
    return (degree / mean_degree if mean_degree else np.ones(len(degree))).astype(np.float32)
