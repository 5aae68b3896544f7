"""Converging with one community a node."""

from dataclasses import replace

import numpy as np

from rbsbm.models.inference.ascent import ascend, rises
from rbsbm.models.inference.constraints import Constraint
from rbsbm.models.inference.partition import Partition
from rbsbm.models.inference.problem import Hyperparameters, Problem
from rbsbm.models.inference.solution import LinkRates, Solution, by_relation
from rbsbm.models.progress import Reporter


def fit_partition(
    problem: Problem,
    settings: Hyperparameters,
    start: np.ndarray,
    constraint: Constraint | None,
    most_sweeps: int,
    tol: float,
    reporter: Reporter,
) -> Solution:
    bound = replace(problem.bound(settings), constraint=constraint)
    first = bound.at(start)

    def watch(point: Partition) -> None:
        reporter.show("Converging", 0.97, point.elbo, point.memberships)

    result = ascend(first, bound.step, most_sweeps, tol * abs(first.elbo), rises, watch)
    return solution_at(
        problem,
        settings,
        result.point,
        result.history[1:] or result.history,
        result.converged or not most_sweeps,
    )


def solution_at(
    problem: Problem, settings: Hyperparameters, point: Partition, history: list[float], converged: bool
) -> Solution:
    links, k = point.fits[: len(problem.layers)], len(point.sizes)
    # In double precision, so that a node's covariates add up to its score.
    weights, offsets = np.array(
        point.fits[-1].parameters[:2] if problem.rbm.families else np.empty((2, 0, k)), float
    )
    link_scores = by_relation(problem, [fit.scores for fit in links])
    return Solution(
        link_scores,
        settings.weight * problem.rbm.features.scores(weights, offsets, weights.dtype),
        point.size_scores,
        np.empty((len(link_scores), 0, k)),
        weights,
        offsets,
        LinkRates.of(problem, [fit.parameters for fit in links], point.memberships),
        settings,
        np.array(history),
        converged,
    )
