"""The bound of the mixed model in linear time: the roles of edges are summed out and never stored."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from rbsbm.models import kernels
from rbsbm.models.dirichlets import best_concentrations, expected_logs
from rbsbm.models.links import Blocks, Links
from rbsbm.models.stacks import as_rows, ones, to_lines, to_rows
from rbsbm.models.sums import cross, line_sums

_CELLS_IN_A_CHUNK = 80_000
# In logarithms, below the largest. They keep every edge's mass within single precision.
_FAINTEST_LEANING, _FAINTEST_RATE = -30, -40


class Edges:
    """Stored edges (i, j), with the products that sum out their roles."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        self.matrix, self.counts = matrix, matrix.data
        self._sources = np.repeat(np.arange(matrix.shape[0], dtype=np.int32), np.diff(matrix.indptr))
        self._targets = matrix.indices
        # Each edge's count over its mass. Both matrices read the one array, which `weigh` refills.
        self.shares = matrix.copy()
        self.reverse_shares = self.shares.T

    @classmethod
    def of(cls, links: Links) -> "Edges":
        """An undirected edge is stored once."""
        return cls(links.adjacency if links.directed else sparse.triu(links.adjacency, format="csr"))

    def weigh(self, sending: np.ndarray, receiving: np.ndarray) -> np.ndarray:
        """The mass of each edge, sending[i] · receiving[j]. Sets the shares."""
        masses, k = np.empty(len(self.counts), sending.dtype), sending.shape[1]
        size = _CELLS_IN_A_CHUNK // k + 1
        for first in range(0, len(masses), size):
            part = slice(first, first + size)
            products = sending.take(self._sources[part], 0)
            products *= receiving.take(self._targets[part], 0)
            np.matmul(products, ones(k), out=masses[part])
        masses.clip(np.finfo(masses.dtype).tiny, np.inf, out=masses)
        np.divide(self.counts, masses, out=self.shares.data)
        return masses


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
    edges: Edges
    mixing: float
    field: np.ndarray
    constant: float

    def at(self, concentrations: np.ndarray, edge_counts: np.ndarray) -> Mixture:
        links, lines = self.links, to_lines(concentrations)
        means, logs, node_bound = self._dirichlets(lines)
        link_field, blocks = links.evaluate(means, edge_counts=edge_counts)
        role_counts, new_edge_counts, log_masses = self._roles(logs, blocks.log_rate)
        # B's evidence holds the edges as the last roles had them, which the masses now replace.
        likelihood = blocks.evidence + log_masses - links.pair_share * np.vdot(edge_counts, blocks.log_rate)
        return Mixture(
            as_rows(lines), as_rows(means), blocks, as_rows(role_counts), new_edge_counts,
            as_rows(link_field), float(likelihood + links.constant + node_bound + self.constant),
        )  # fmt: skip

    def _dirichlets(self, lines: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
        """The means and E ln z as lines, and the part of the bound that needs no links."""
        field = to_lines(self.field)
        if kernels.serve(lines):
            return kernels.native.describe_dirichlets(lines, field, self.mixing)
        means, (logs, divergence) = lines / lines.sum(axis=0), expected_logs(as_rows(lines), self.mixing)
        return means, to_lines(logs), line_sums(field, means).sum() - divergence

    def _roles(self, logs: np.ndarray, log_rate: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
        """Role counts as lines, edge counts, and the sum of ln mass over the edges. May overwrite E ln z."""
        links, edges = self.links, self.edges
        if kernels.serve(logs):
            return kernels.native.sum_roles(edges.matrix, links.directed, links.edge_ends, logs, log_rate)
        tops, top_rate = logs.max(axis=0), log_rate.max()
        logs -= tops
        leanings = np.exp(logs.clip(_FAINTEST_LEANING, 0, out=logs), out=logs)
        rates = np.exp(np.maximum(log_rate - top_rate, _FAINTEST_RATE)).astype(logs.dtype)
        rows = to_rows(leanings)
        masses = edges.weigh(rows @ rates, rows)
        outgoing, incoming = edges.shares @ rows, edges.reverse_shares @ rows
        if not links.directed:
            outgoing += incoming
        outgoing = to_lines(outgoing)
        role_counts = rates @ outgoing
        if links.directed:
            role_counts += rates.T @ incoming.T
        role_counts *= leanings
        log_masses = line_sums(np.log(masses, out=masses), edges.counts)
        log_masses += line_sums(tops + top_rate / 2, links.edge_ends)
        return role_counts, rates * cross(leanings, outgoing), float(log_masses)

    def step(self, point: Mixture, length: float) -> Mixture:
        length = min(1.6 * length, 1)  # mixtures swing less than partitions, so they need less damping
        if kernels.serve(point.concentrations):
            moved = kernels.native.move_concentrations(
                point.role_counts.T, point.link_field.T, self.field.T, point.memberships.T,
                point.concentrations.T, self.mixing, length,
            )  # fmt: skip
            return self.at(moved.T, point.edge_counts)
        moved = best_concentrations(
            point.role_counts + self.mixing, point.link_field + self.field, point.memberships
        )
        moved *= length
        moved += (1 - length) * point.concentrations
        return self.at(moved, point.edge_counts)
