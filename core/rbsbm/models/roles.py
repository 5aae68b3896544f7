"""The bound of the mixed model in linear time: the roles of edges are summed out and never stored."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import digamma

from rbsbm.models.links import Blocks, Links
from rbsbm.models.simplex import log_beta

_EDGE_CHUNK = 1 << 14


def best_means(shapes: np.ndarray, field: np.ndarray) -> np.ndarray:
    """shapes / (λ - field), with λ such that rows sum to 1. Shapes are role counts plus the prior."""
    field = field - field.max(axis=1, keepdims=True)
    level = (shapes + field).max(axis=1, keepdims=True)  # below the root, so Newton rises to it
    ones = np.ones((shapes.shape[1], 1))
    for _ in range(50):
        gaps = level - field
        means = shapes / gaps
        total = means @ ones
        if np.abs(total - 1).max() < 1e-12:
            break
        level = level + total * (total - 1) / ((means / gaps) @ ones)
    return means


def best_concentrations(shapes: np.ndarray, field: np.ndarray) -> np.ndarray:
    """The Dirichlet with those means, and nearly the spread of Dirichlet(shapes) · exp(field · z)."""
    means, k = best_means(shapes, field), shapes.shape[1]
    if k == 1:
        return shapes
    return means * ((1 - means) * shapes / means).sum(axis=1, keepdims=True) / (k - 1)


def expected_logs(concentrations: np.ndarray, mixing: float) -> tuple[np.ndarray, float]:
    """E ln z, and the divergence of all the nodes' Dirichlets from Dirichlet(mixing)."""
    n, k = concentrations.shape
    logs = digamma(concentrations) - digamma(concentrations.sum(axis=1, keepdims=True))
    normalisers = n * log_beta(np.full(k, mixing)) - log_beta(concentrations).sum()
    return logs, float(np.vdot(concentrations - mixing, logs) + normalisers)


def edge_masses(adjacency: sparse.csr_array, sending: np.ndarray, receiving: np.ndarray) -> np.ndarray:
    """sending[i] · receiving[j] for each stored edge (i, j)."""
    sources = np.repeat(np.arange(adjacency.shape[0], dtype=np.int32), np.diff(adjacency.indptr))
    masses = np.empty(adjacency.nnz)
    for first in range(0, adjacency.nnz, _EDGE_CHUNK):
        part = slice(first, first + _EDGE_CHUNK)
        masses[part] = np.einsum(
            "ij,ij->i", sending.take(sources[part], 0), receiving.take(adjacency.indices[part], 0)
        )
    return np.maximum(masses, 1e-300)


@dataclass(frozen=True, eq=False)
class Mixture:
    """The nodes' Dirichlets and B, with what the next step needs."""

    concentrations: np.ndarray  # (n, k)
    memberships: np.ndarray  # (n, k) their means
    blocks: Blocks
    role_counts: np.ndarray  # (n, k) edge ends in each role
    edge_counts: np.ndarray  # (k, k) edges between each pair of roles
    link_field: np.ndarray  # (n, k) minus the cost of the empty pairs
    elbo: float

    @property
    def objective(self) -> float:
        return self.elbo


@dataclass(frozen=True, eq=False)
class MixtureBound:
    """The bound for a fixed RBM, which adds `field` · z for each node and a `constant`."""

    links: Links
    mixing: float
    field: np.ndarray
    constant: float

    def at(self, concentrations: np.ndarray, edge_counts: np.ndarray) -> Mixture:
        links, adjacency = self.links, self.links.adjacency
        means = concentrations / concentrations.sum(axis=1, keepdims=True)
        pairs = links.pairs(means)
        neighbours = None if links.poisson else links.neighbours(means)
        exposure = pairs.between if neighbours is None else pairs.between - means.T @ neighbours[0]
        blocks = links.posterior(edge_counts, exposure)
        link_field = -links.pair_costs(pairs, blocks.cost)
        if neighbours is not None:
            link_field += links.edge_sums(neighbours, blocks.cost)

        logs, divergence = expected_logs(concentrations, self.mixing)
        leanings, rates = np.exp(np.maximum(logs, -200)), np.exp(blocks.log_rate)
        masses = edge_masses(adjacency, leanings @ rates, leanings)
        shares = sparse.csr_array(
            (adjacency.data / masses, adjacency.indices, adjacency.indptr), adjacency.shape
        )
        outgoing = shares @ leanings
        pulls = outgoing @ rates.T + (shares.T @ leanings) @ rates if links.directed else outgoing @ rates

        likelihood = links.pair_share * (adjacency.data @ np.log(masses) - (exposure * blocks.cost).sum())
        elbo = likelihood + links.constant - blocks.divergence - divergence + np.vdot(self.field, means)
        return Mixture(
            concentrations, means, blocks, leanings * pulls, rates * (leanings.T @ outgoing), link_field,
            float(elbo + self.constant),
        )  # fmt: skip

    def step(self, point: Mixture, length: float) -> Mixture:
        best = best_concentrations(point.role_counts + self.mixing, point.link_field + self.field)
        length = min(1.6 * length, 1)  # mixtures swing less than partitions, so they need less damping
        return self.at(point.concentrations + length * (best - point.concentrations), point.edge_counts)
