"""The link half of the model: Bernoulli edges with a Beta prior on B, or Poisson edges with a Gamma prior."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import betaln, digamma, gammaln, xlogy

from rbsbm.data.network import Network
from rbsbm.models.encoding import compact
from rbsbm.models.stacks import PerStart, column_sums, cross, mix, product, wide

# A preference must grow with the network to matter: disfavoured blocks get this share of extra empty pairs.
_PREFERENCE = 0.25


@dataclass(frozen=True, eq=False)
class Blocks:
    """The posterior of B, (k, k) each."""

    log_rate: np.ndarray  # E ln B: what an edge scores
    cost: np.ndarray  # what an empty pair costs: -E ln(1 - B), or E B for any pair under Poisson
    chance: np.ndarray  # of a link
    divergence: PerStart  # from the prior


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
        self._edge_total = float(self.out_degree.sum())
        total = max(self._edge_total, 1.0)
        self.density = min(total / (n * max(n - 1, 1)), np.inf if self.poisson else 0.5)
        self.mean_degree = total / n if degree_correction else 0.0
        self.out_activity = activity(self.out_degree, self.mean_degree)
        self.in_activity = activity(self.in_degree, self.mean_degree)
        self._activities = np.stack([self.out_activity, self.in_activity])
        self._own_activity = (self.out_activity * self.in_activity)[:, None]
        self._constants_by_k: dict[int, tuple[np.ndarray, ...]] = {}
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
        alpha, beta, prior_normaliser, once = self._block_constants(edges.shape[-1])
        if not self.directed:
            edges, exposure = once * (edges + edges.mT) / 2, once * (exposure + exposure.mT) / 2
        exposure = np.maximum(exposure, 0)
        a, b = alpha + edges, beta + exposure
        if self.poisson:
            log_rate, cost = digamma(a) - np.log(b), a / b
            chance = -np.expm1(-cost)
        else:
            log_rate, cost, chance = digamma(a) - digamma(a + b), digamma(a + b) - digamma(b), a / (a + b)
        divergence = edges * log_rate - exposure * cost - self._normaliser(a, b) + prior_normaliser
        return Blocks(log_rate, cost, chance, (divergence / once).sum(axis=(-2, -1)) * self.pair_share)

    def _normaliser(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return gammaln(a) - a * np.log(b) if self.poisson else betaln(a, b)

    def _block_constants(self, k: int) -> tuple[np.ndarray, ...]:
        """The prior, its normaliser, and the share of each block's ordered pairs that counts."""
        if k not in self._constants_by_k:
            prior, once = self._prior(k), np.ones((k, k)) if self.directed else 1 - np.eye(k) / 2
            self._constants_by_k[k] = *prior, self._normaliser(*prior), once
        return self._constants_by_k[k]

    def neighbours(self, memberships: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(n, k) each node's links to, and from, each community."""
        outgoing = product(self.adjacency, memberships)
        return outgoing, product(self.reverse, memberships) if self.directed else outgoing

    def totals(self, memberships: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(k,) each community's activity as a source, and as a target."""
        sources = column_sums(memberships, self.out_activity)
        return sources, column_sums(memberships, self.in_activity) if self.directed else sources

    def pairs(self, memberships: np.ndarray, exact: bool = True) -> "Pairs":
        """Unless `exact`, a node's pair with itself counts as one more empty pair, which is quicker."""
        if not exact:
            return Pairs(*self.totals(memberships), memberships.dtype)
        own = (wide(memberships) * self._own_activity).reshape(memberships.shape)
        return Pairs(*self.totals(memberships), memberships.dtype, own, cross(memberships, own))

    def pair_costs(self, pairs: "Pairs", cost: np.ndarray) -> np.ndarray:
        """(n, k) the cost of a node's pairs with all others, were they all empty."""
        cost = self.pair_share * cost
        by_activity = np.array([np.matvec(cost, pairs.targets), np.vecmat(pairs.sources, cost)], pairs.dtype)
        costs = product(self._activities.T, by_activity)
        if pairs.own is not None:
            costs -= mix(pairs.own, cost + cost.mT)
        return costs

    def edge_sums(self, neighbours: tuple[np.ndarray, np.ndarray], value: np.ndarray) -> np.ndarray:
        """(n, k) the sum of a (k, k) value over a node's edges, for each community it might be in."""
        outgoing, incoming = neighbours
        sums = mix(outgoing, value.mT)
        if self.directed:
            sums += mix(incoming, value)
        return sums

    def evaluate(self, memberships: np.ndarray, exact: bool = True) -> tuple[np.ndarray, PerStart, Blocks]:
        """With one community a node: (n, k) scores, the links' part of the bound, and the best B."""
        neighbours, pairs = self.neighbours(memberships), self.pairs(memberships, exact)
        edges = cross(memberships, neighbours[0]).astype(np.float64)
        # Single precision loses a few edges in a million, which would drown a converging bound.
        edges *= self._edge_total / np.maximum(edges.sum(axis=(-2, -1), keepdims=True), 1e-300)
        exposure = pairs.between if self.poisson else pairs.between - edges
        blocks = self.posterior(edges, exposure)
        scores = self.edge_sums(neighbours, edge_value(blocks.log_rate, blocks.cost, self.poisson))
        scores -= self.pair_costs(pairs, blocks.cost)
        likelihood = self.pair_share * (edges * blocks.log_rate - exposure * blocks.cost).sum(axis=(-2, -1))
        return scores, likelihood - blocks.divergence + self.constant, blocks


@dataclass(frozen=True, eq=False)
class Pairs:
    """Activity-weighted sums over all ordered pairs of different nodes."""

    sources: np.ndarray  # (k,)
    targets: np.ndarray  # (k,)
    dtype: np.dtype  # of the memberships
    own: np.ndarray | None = None  # (n, k) each node's pair with itself, which is left out
    own_total: np.ndarray | float = 0.0  # (k, k)

    @property
    def between(self) -> np.ndarray:
        return self.sources[..., None] * self.targets[..., None, :] - self.own_total


def edge_value(log_rate: np.ndarray, cost: np.ndarray, poisson: bool) -> np.ndarray:
    """What an edge scores over an empty pair."""
    return log_rate if poisson else log_rate + cost


def activity(degree: np.ndarray, mean_degree: float) -> np.ndarray:
    """θ of the degree correction. A mean degree of 0 stands for no correction."""
    return (degree / mean_degree if mean_degree else np.ones(len(degree))).astype(np.float32)
