"""The paper's procedure for RB-MMSBM: two role vectors for every pair, and Gibbs chains on the simplex.

The paper climbs the variational factors by automatic gradients. Here each takes its best value in turn.
"""

import numpy as np

from rbsbm.models.ascent import softmax
from rbsbm.models.boltzmann import Chains
from rbsbm.models.dirichlets import best_concentrations, expected_logs
from rbsbm.models.links import Blocks, Links, edge_value
from rbsbm.models.mixed_fit import complexity
from rbsbm.models.paper_pure import ITERATIONS, STAGE, as_scores, first_machine, has_settled
from rbsbm.models.partition import Balance
from rbsbm.models.progress import Reporter
from rbsbm.models.simplex import Sample, SimplexRBM
from rbsbm.models.solution import Solution
from rbsbm.models.task import Task

_FLAT = 1.0


class PairRoles:
    """The role of each end of each pair, as (pairs, k) chances."""

    def __init__(self, links: Links, memberships: np.ndarray) -> None:
        self.links, n = links, links.n_nodes
        self.sources, self.targets = (
            np.nonzero(~np.eye(n, dtype=bool)) if links.directed else np.triu_indices(n, 1)
        )
        self.counts = links.adjacency.toarray()[self.sources, self.targets].astype(np.float64)
        self.linked = np.flatnonzero(self.counts)
        self.sending, self.receiving = memberships[self.sources], memberships[self.targets]

    def blocks(self) -> tuple[Blocks, float]:
        """The best B for these roles, and the links' part of the bound with it."""
        links, linked = self.links, self.linked
        edges = (self.counts[linked, None] * self.sending[linked]).T @ self.receiving[linked]
        exposure = self.sending.T @ self.receiving - (0 if links.poisson else edges)
        blocks = links.posterior(edges / links.pair_share, exposure / links.pair_share)
        return blocks, float(blocks.evidence + links.constant)

    def update(self, logs: np.ndarray, blocks: Blocks) -> None:
        """Each end's best role, given E ln z and the other end's role."""
        value = edge_value(blocks.log_rate, blocks.cost, self.links.poisson)
        self.sending = self._best(logs[self.sources], self.receiving, value.T, blocks.cost.T)
        self.receiving = self._best(logs[self.targets], self.sending, value, blocks.cost)

    def _best(self, logs: np.ndarray, other: np.ndarray, value: np.ndarray, cost: np.ndarray) -> np.ndarray:
        logs -= other @ cost
        logs[self.linked] += self.counts[self.linked, None] * (other[self.linked] @ value)
        return softmax(logs)

    def role_counts(self) -> np.ndarray:
        n = self.links.n_nodes
        by_role = zip(self.sending.T, self.receiving.T, strict=True)
        return np.stack(
            [np.bincount(self.sources, out, n) + np.bincount(self.targets, into, n) for out, into in by_role],
            1,
        )

    def entropy(self) -> float:
        return -float(sum(np.vdot(roles, np.log(roles)) for roles in (self.sending, self.receiving)))


def follow_paper(task: Task, k: int, iterations: int | None, reporter: Reporter) -> Solution:
    links, rbm, iterations = task.links, task.rbm, iterations or ITERATIONS
    rng, balance = np.random.default_rng(task.seed), Balance(1.0, rbm.first_smoothing)
    machine, chains = first_machine(rbm, k, rng), Chains(k, mixed=True, rng=rng)
    means = rng.dirichlet(np.ones(k), links.n_nodes)
    concentrations = 1 + k * means
    roles = PairRoles(links, means)
    simplex = SimplexRBM(rbm, balance.smoothing, rbm.features.tally(means, means.sum(axis=0)))
    sample = Sample.draw(concentrations, _FLAT, 500, rng)
    blocks, logs = roles.blocks()[0], expected_logs(concentrations, _FLAT)[0]
    history: list[float] = []
    for _ in range(iterations):
        sizes = means.sum(axis=0)
        machine.ascend(rbm.features.tally(means, sizes), sizes, chains.moments(machine))
        weights, offsets = as_scores(machine, rbm)
        bias = machine.hidden_bias + offsets.sum(axis=0)
        covariate_scores = rbm.features.scores(weights, offsets, means.dtype)

        roles.update(logs, blocks)
        counts = roles.role_counts()
        concentrations = best_concentrations(counts + _FLAT, covariate_scores + bias)
        means = concentrations / concentrations.sum(axis=1, keepdims=True)

        (blocks, link_bound), (logs, divergence) = roles.blocks(), expected_logs(concentrations, _FLAT)
        covariates = (
            rbm.baseline
            + np.vdot(covariate_scores + bias, means)
            - simplex.log_omega(weights, bias, sample)[0]
        )
        history.append(float(link_bound + covariates + np.vdot(counts, logs) + roles.entropy() - divergence))
        reporter.show(STAGE, len(history) / iterations, history[-1], means)
    return Solution(
        np.zeros_like(means), covariate_scores, bias, counts, weights, offsets,
        blocks.log_rate, blocks.cost, links.chance(blocks), *links.totals(means),
        np.array(history), history[-1] - complexity(rbm, balance, means), has_settled(history), _FLAT,
    )  # fmt: skip
