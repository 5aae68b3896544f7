"""Repairs that sweeps cannot make: dissolve a community that is hardly needed, and split one that is two."""

import numpy as np

from rbsbm.models.partition import Balance, PartitionBound
from rbsbm.models.task import Task

_SAMPLE = 2000


def propose_moves(task: Task, job: tuple[np.ndarray, Balance, int]) -> list[np.ndarray]:
    """The labels after each of the four likeliest moves from (memberships, balance, room of the views)."""
    memberships, balance, room = job
    k = memberships.shape[1]
    scores = PartitionBound(task.links, task.rbm, balance).at(memberships).scores()
    second, labels = np.argpartition(scores, -2, axis=1)[:, -2:].T
    nodes = np.arange(len(labels))
    need = np.bincount(labels, scores[nodes, labels] - scores[nodes, second], k)

    views = task.views("links", room)[1:2]
    if task.use_covariates:
        views += task.views("covariates", room)[:3:2]
    members = (np.flatnonzero(labels == community) for community in range(k))
    splits = [_split(np.hstack([view.points(k, rows) for view in views]), rows) for rows in members]
    promising = sorted(range(k), key=lambda community: -splits[community][0])

    moves = []
    for dissolved in np.argsort(need, kind="stable")[:2]:
        for divided in [community for community in promising if community != dissolved][:2]:
            moved = np.where(labels == dissolved, second, labels)
            moved[splits[divided][1]] = dissolved
            moves.append(moved)
    return moves


def _split(points: np.ndarray, rows: np.ndarray) -> tuple[float, np.ndarray]:
    """The spread along the members' main axis, and the members on one side of it."""
    if len(rows) < 4:
        return 0.0, rows[:0]
    points = points - points.mean(axis=0)
    sample = points[:: len(rows) // _SAMPLE + 1]
    values, vectors = np.linalg.eigh(sample.T @ sample / len(sample))
    return float(values[-1]) * len(rows), rows[points @ vectors[:, -1] > 0]
