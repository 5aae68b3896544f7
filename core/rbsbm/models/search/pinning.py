"""Starts for a fit with pinned nodes. Sweeps alone would leave a pin's surroundings where they were."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from rbsbm.models import tuning
from rbsbm.models.arrays import soften
from rbsbm.models.inference.constraints import Pins
from rbsbm.models.inference.problem import Problem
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
    return _best(shared.problem, replace(free, pins=pins), starts)


def with_neighbours(problem: Problem, before: Grouping, moved: np.ndarray) -> Grouping:
    """Pins have just moved these nodes. Their neighbours follow if that gives the higher bound."""
    assert before.pins is not None
    start = before.pins.applied(before.memberships)
    pull = affinity(problem.layers)[moved].T @ start[moved]
    near = np.flatnonzero(pull.any(axis=1))
    followed = start.copy()
    followed[near] = pull[near] / pull[near].sum(axis=1, keepdims=True)
    return _best(problem, before, [start, followed], searching=False)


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


def _best(problem: Problem, grouping: Grouping, starts: list[np.ndarray], searching: bool = True) -> Grouping:
    pins = grouping.pins
    assert pins is not None
    bound = replace(problem.bound(grouping.settings, searching), constraint=pins)
    if searching and not grouping.held:
        bound = replace(bound, temperature=tuning.TEMPERATURE)
    sweeps = 0 if grouping.held else tuning.FINALIST_SWEEPS
    points = (bound.explore(pins.applied(start), sweeps).point for start in starts)
    k = grouping.memberships.shape[1]
    best = max(points, key=lambda point: (len(np.unique(point.memberships.argmax(axis=1))), point.objective))
    if len(np.unique(best.memberships.argmax(axis=1))) < k:
        return replace(grouping, memberships=pins.applied(starts[0]), held=True)
    return replace(grouping, memberships=best.memberships)
