"""The bound of the mixed model in linear time: the roles of edges are summed out and never stored."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rbsbm.models import _numeric, tuning
from rbsbm.models.arrays import cross, inner
from rbsbm.models.inference.dirichlets import best_concentrations, describe
from rbsbm.models.likelihood.layers import Layer
from rbsbm.models.likelihood.links import Blocks, LinkTerm

# In logarithms, below the largest. It keeps every edge's mass within single precision.
_FAINTEST_RATE = -40


class Roles(NamedTuple):
    """One layer's part of a Mixture."""

    blocks: Blocks
    counts: np.ndarray  # (n, k) edge ends in each role
    edge_counts: np.ndarray  # (k, k) edges between each pair of roles
    field: np.ndarray  # (n, k) minus the cost of the empty pairs


class Mixture(NamedTuple):
    """The nodes' Dirichlets and B, with what the next step needs."""

    concentrations: np.ndarray  # (n, k)
    memberships: np.ndarray  # (n, k) their means
    roles: tuple[Roles, ...]
    elbo: float

    @property
    def objective(self) -> float:
        return self.elbo

    @property
    def edge_counts(self) -> list[np.ndarray]:
        return [roles.edge_counts for roles in self.roles]


@dataclass(frozen=True, eq=False)
class MixtureBound:
    """The bound for a fixed RBM, which adds `field` · z for each node and a `constant`."""

    links: Sequence[LinkTerm]
    mixing: float
    field: np.ndarray
    constant: float
    fixed: np.ndarray | None = None  # the rows that steps leave as they are

    def at(self, concentrations: np.ndarray, edge_counts: Sequence[np.ndarray]) -> Mixture:
        means, leanings, divergence = describe(concentrations, self.mixing)
        tops = _numeric.rows.exponentiate(leanings)
        elbo, roles = self.constant + inner(self.field, means) - divergence, []
        for term, counted in zip(self.links, edge_counts, strict=True):
            layer, (field, blocks) = term.layer, term.evaluate(means, counted)
            role_counts, recounted, log_masses = _sum_roles(layer, leanings, blocks.log_rate)
            # B's evidence holds the edges as the last roles had them, which the masses now replace.
            elbo += blocks.evidence - layer.pair_share * np.vdot(counted, blocks.log_rate)
            elbo += log_masses + tops @ layer.edge_ends + layer.constant
            roles.append(Roles(blocks, role_counts, recounted, field))
        return Mixture(concentrations, means, tuple(roles), float(elbo))

    def step(self, point: Mixture, scale: float) -> Mixture:
        shapes, field, length = self.mixing, self.field, scale * tuning.MIXED_STEP
        for roles in point.roles:
            shapes, field = shapes + roles.counts, field + roles.field
        moved = best_concentrations(np.asarray(shapes), field)
        moved *= length
        moved += (1 - length) * point.concentrations
        if self.fixed is not None:
            moved[self.fixed] = point.concentrations[self.fixed]
        return self.at(moved, point.edge_counts)


def _sum_roles(
    layer: Layer, leanings: np.ndarray, log_rate: np.ndarray
) -> tuple[np.ndarray, np.ndarray, float]:
    """Role counts, edge counts, and the sum of ln mass over the edges. Leanings are exp(E ln z), scaled."""
    top = log_rate.max()
    rates = np.exp(np.maximum(log_rate - top, _FAINTEST_RATE)).astype(leanings.dtype)
    masses, met = _numeric.products.share_out(layer.adjacency, leanings @ rates, leanings)
    counts = met @ rates.T
    if layer.directed:
        counts += _numeric.products.share_out(layer.reverse, leanings @ rates.T, leanings)[1] @ rates
    counts *= leanings
    log_masses = layer.pair_share * inner(np.log(masses, out=masses), layer.adjacency.data)
    return counts, rates * cross(leanings, met), log_masses + top * layer.edge_ends.sum() / 2
