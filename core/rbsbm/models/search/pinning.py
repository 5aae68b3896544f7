"""Starts for a fit with pinned nodes. Sweeps alone would leave a pin's surroundings where they were."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from rbsbm.models import tuning
from rbsbm.models.arrays import soften
from rbsbm.models.inference.ascent import ascend, rises
from rbsbm.models.inference.constraints import Pins
from rbsbm.models.inference.problem import Hyperparameters, Problem
from rbsbm.models.search.affinity import affinity
from rbsbm.models.search.planner import Grouping
from rbsbm.models.search.starts import Workspace


def around_groups(shared: Workspace, free: Grouping, pins: Pins) -> Grouping:
    """From a grouping that knew of no pins, one in which community g has grown around group g."""
    k = free.memberships.shape[1]
    votes = np.zeros((k, k))
    np.add.at(votes, pins.communities[pins.rows], free.memberships[pins.rows])
    matched = free.memberships[:, linear_sum_assignment(votes, maximize=True)[1]]
    starts = [matched, *(_nearest_centres(shared, matched, pins) if shared.informed else ())]
    starts = [pins.applied(start) for start in starts]
    bound = shared.problem.bound(free.settings, searching=True)
    bound = replace(bound, constraint=pins, temperature=tuning.TEMPERATURE)
    points = (bound.explore(start, 0 if free.held else tuning.FINALIST_SWEEPS).point for start in starts)
    filled = (point for point in points if len(np.unique(point.memberships.argmax(axis=1))) == k)
    best = max(filled, key=lambda point: point.objective, default=None)
    if best is None:  # sweeps would empty a community
        return replace(free, memberships=starts[0], held=True, pins=pins)
    return replace(free, memberships=best.memberships, pins=pins)


def repinned(
    problem: Problem, settings: Hyperparameters, labels: np.ndarray, k: int, before: Pins, after: Pins
) -> np.ndarray:
    """The labels once pins have changed, with the nodes that follow those which moved.

    Sweeps also move nodes for reasons of their own, such as undoing a split that the data are against. So a
    node follows only if it joins the moved ones with the new pins, and would not have with the old.
    """

    def swept(pins: Pins, starts: list[np.ndarray]) -> np.ndarray:
        bound = replace(problem.bound(settings), constraint=pins)
        points = (
            ascend(
                bound.at(pins.applied(soften(start, k, 1e-6))), bound.step, tuning.FINALIST_SWEEPS, 0, rises
            ).point
            for start in starts
        )
        return max(points, key=lambda point: point.objective).memberships.argmax(axis=1)

    changed = before.communities != after.communities
    alone = np.where(after.communities >= 0, after.communities, labels)
    if (freed := changed & (after.communities < 0)).any():
        alone[freed] = swept(after, [alone])[freed]
    moved = np.flatnonzero(alone != labels)
    if not len(moved):
        return labels
    pull = affinity(problem.layers)[moved].T @ np.eye(k, dtype=np.float32)[alone[moved]]
    together = np.where(pull.any(axis=1), pull.argmax(axis=1), alone)
    with_new = swept(after, [alone, together])
    follows = (with_new != swept(before, [labels])) & np.isin(with_new, alone[moved])
    result = np.where(follows, with_new, alone)
    return result if len(np.unique(result)) == len(np.unique(alone)) else alone


def _nearest_centres(shared: Workspace, matched: np.ndarray, pins: Pins) -> Iterator[np.ndarray]:
    """In each view, with a group's centre at its pins, and that of any other community where it was."""
    k = matched.shape[1]
    weights = matched.copy()
    weights[:, np.unique(pins.communities[pins.rows])] = 0
    weights = pins.applied(weights)
    for of_covariates in (False, True)[: 1 + shared.problem.use_covariates]:
        for view in shared.views(of_covariates, k):
            points = view.points(k)
            centres = weights.T @ points / weights.sum(axis=0)[:, None]
            yield soften((points @ centres.T - (centres**2).sum(axis=1) / 2).argmax(axis=1), k)
