"""Fast inference for the mixed model: from a partition, rounds of an M-step and some sweeps."""

import numpy as np

from rbsbm.models.ascent import climb
from rbsbm.models.links import Links
from rbsbm.models.partition import Balance, PartitionBound, community_sizes
from rbsbm.models.progress import Reporter
from rbsbm.models.rbm import RBM
from rbsbm.models.roles import Edges, Mixture, MixtureBound
from rbsbm.models.simplex import Sample, SimplexRBM
from rbsbm.models.solution import Solution
from rbsbm.models.stacks import as_rows, to_lines
from rbsbm.models.task import Task

MIXING_STAGE = "Mixing memberships"
_MAX_SWEEPS = 300
_ROUND_SWEEPS = 6
_RBM_STEPS = 5
_SAMPLE_SIZE = 800
# The sample follows the memberships while they move most, then stays, so that the bound can converge.
_FRESH_SAMPLES = 3
# Further than this, v would be climbing the gaps in the sample.
_MOST_DRIFT = 2.0


def fit_mixture(
    task: Task,
    balance: Balance,
    mixing: float,
    start: np.ndarray,
    max_iter: int | None,
    tol: float,
    reporter: Reporter,
) -> Solution:
    links, rbm, weight = task.links, task.rbm, balance.weight
    rng, max_iter = np.random.default_rng(task.seed), max_iter or _MAX_SWEEPS
    means = start.astype(np.float64)
    partition = PartitionBound(links, rbm, balance).at(means)
    machine = SimplexRBM(rbm, balance.smoothing, partition.tally)
    weights, bias = partition.weights, partition.log_sizes - partition.log_sizes.mean()
    edges = Edges.of(links)
    concentrations, edge_counts = first_mixture(links, means)
    history: list[float] = []
    negligible = tol * abs(partition.elbo)

    def watch(point: Mixture) -> None:
        reporter.show(MIXING_STAGE, 0.97, point.elbo, point.memberships)

    rounds, converged, sampled_at = 0, False, bias
    while not converged and len(history) < max_iter:
        fresh = rounds < _FRESH_SAMPLES or np.abs(bias - sampled_at).max() > _MOST_DRIFT
        if fresh:
            sample, sampled_at = Sample.draw(concentrations, mixing, _SAMPLE_SIZE, rng), bias
        if rounds:
            sizes = community_sizes(means)
            weights, bias = machine.fit(
                weights, bias, rbm.features.tally(means, sizes), sizes, sample, _RBM_STEPS
            )
        scores, offsets = machine.as_scores(weights)
        field = to_lines(rbm.features.scores(scores, offsets, concentrations.dtype))
        field += bias[:, None]
        field *= weight
        constant = weight * (machine.baseline + machine.normalisation(weights, bias, sample)[0])
        bound = MixtureBound(links, edges, mixing, as_rows(field), constant)
        sweeps = min(_ROUND_SWEEPS, max_iter - len(history))
        first = bound.at(concentrations, edge_counts)
        result = climb(first, bound.step, sweeps, negligible, watch)
        if result.point is first:  # no sweep gained, but the M-step moved the bound
            watch(first)
        point, rounds = result.point, rounds + 1
        concentrations, means, edge_counts = point.concentrations, point.memberships, point.edge_counts
        converged = not fresh and bool(point.elbo - history[-1] < _ROUND_SWEEPS * negligible)
        history += result.history

    # In double precision, so that a node's covariates add up to its score.
    means, link_field, role_counts = (
        part.astype(float, order="C") for part in (means, point.link_field, point.role_counts)
    )
    covariate_scores = weight * rbm.features.scores(scores, offsets, means.dtype)
    evidence = point.elbo
    if weight:  # count the covariates once, whatever their weight
        weighted = constant + np.vdot(covariate_scores + weight * bias, means)
        evidence += weighted * (1 / weight - 1) - complexity(rbm, balance, means)
    return Solution(
        link_field, covariate_scores, weight * bias, role_counts, scores, offsets,
        point.blocks.log_rate, point.blocks.cost, links.chance(point.blocks), *links.totals(means),
        np.array(history), float(evidence), converged, mixing,
    )  # fmt: skip


def first_mixture(links: Links, means: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The concentrations and edge counts to start from a partition with."""
    concentrations = 1 + means * (links.edge_ends + 2 * means.shape[1])[:, None]
    return concentrations.astype(links.dtype), means.T @ (links.adjacency @ means)


def complexity(rbm: RBM, balance: Balance, means: np.ndarray) -> float:
    """What integrating out W and v would cost. It has no closed form here, so the other model's stands in."""
    n, k = means.shape
    tally = rbm.features.tally(means, means.sum(axis=0))
    return float(rbm.fit(tally, balance.smoothing)[2] - rbm.evidence(tally)[0] + (k - 1) * np.log(n) / 2)
