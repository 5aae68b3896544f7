"""Moves that sweeps cannot make: splitting communities, and merging them."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from rbsbm.models import tuning
from rbsbm.models.arrays import renumbered, soften
from rbsbm.models.inference.partition import PartitionBound
from rbsbm.models.inference.problem import Hyperparameters
from rbsbm.models.search.affinity import affinity
from rbsbm.models.search.k_means import k_means
from rbsbm.models.search.starts import Start, Workspace
from rbsbm.models.search.views import View


def split_largest(labels: np.ndarray, count: int, view: View, seed: int) -> np.ndarray:
    """Up to `count` communities, each cut in two by k-means. The new halves take the next labels."""
    labels, sizes = labels.copy(), np.bincount(labels)
    largest = [community for community in np.argsort(-sizes, kind="stable")[:count] if sizes[community] > 3]
    for half, community in enumerate(largest, len(sizes)):
        rows = np.flatnonzero(labels == community)
        labels[rows[k_means(view.points(len(sizes) + 1, rows), 2, seed) == 1]] = half
    return renumbered(labels)


def bisect(shared: Workspace, labels: np.ndarray, count: int, seed: int) -> np.ndarray:
    """The `count` largest communities, each cut in two. The new halves take the next labels.

    The cut is the sign of a vector that power iteration finds inside all communities at once: the leading
    direction of their members' covariates and of the links among them.
    """
    problem, sizes = shared.problem, np.bincount(labels)
    links = affinity(problem.layers).copy()
    links.data *= labels[links.indices] == np.repeat(labels, np.diff(links.indptr))
    links.eliminate_zeros()
    degrees = links.sum(axis=1)
    scale = 1 / (degrees + (np.bincount(labels, degrees) / sizes)[labels] / 2 + 1e-9)
    members = sparse.csr_array(
        (np.ones(len(labels), np.float32), labels, np.arange(len(labels) + 1))
    ).T.tocsr()

    def centred(values: np.ndarray) -> np.ndarray:
        return (
            values
            - (members @ values / sizes.reshape(-1, *[1] * (values.ndim - 1))).astype(np.float32)[labels]
        )

    points = (
        centred(shared.views(True, 2)[1].points(tuning.EMBEDDED_GROUPS)) if problem.use_covariates else None
    )
    side = np.random.default_rng(seed).standard_normal(len(labels), dtype=np.float32)
    for _ in range(tuning.BISECTION_STEPS):
        if points is None:
            side = centred(side + 3 * (scale * (links @ side)).astype(np.float32))
        else:
            side = np.einsum("ij,ij->i", points, (members @ (points * side[:, None]))[labels])
        side /= np.sqrt(members @ side**2 + 1e-30)[labels]
    is_split = (np.argsort(np.argsort(-sizes, kind="stable")) < count) & (sizes > 5)
    return renumbered(labels + len(sizes) * (is_split[labels] & (side > 0)))


def best_merges(gains: np.ndarray, most: int) -> tuple[np.ndarray, float]:
    """Each community's new number after up to `most` merges that share none, and the least gain among them.

    It stops before a loss that follows a gain, or that is much larger than the first.
    """
    k = len(gains)
    first, second = np.triu_indices(k, 1)
    order = np.argsort(-gains[first, second], kind="stable")
    last = gains[first[order[0]], second[order[0]]]
    numbers, free, least = np.arange(k), np.ones(k, dtype=bool), min(tuning.LOSS_JUMP * last, 0)
    for a, b in zip(first[order].tolist(), second[order].tolist(), strict=True):
        if not most or gains[a, b] < least:
            break
        if free[a] and free[b]:
            numbers[b], free[[a, b]], most, last = a, False, most - 1, gains[a, b]
    return renumbered(numbers), float(last)


def merge_down(bound: PartitionBound, labels: np.ndarray, k: int) -> np.ndarray:
    labels = renumbered(labels)
    while (excess := labels.max() + 1 - k) > 0:
        labels = best_merges(bound.merge_gains(labels), excess)[0][labels]
    return labels


@dataclass(frozen=True, eq=False)
class Regrouping:
    """A start made from a partition: split in the view of `start`, then merged until k are left."""

    labels: np.ndarray
    settings: Hyperparameters
    start: Start

    def memberships(self, shared: Workspace) -> np.ndarray:
        labels = split_largest(self.labels, tuning.MOST_SPLITS, self.start.view(shared), self.start.seed)
        bound = shared.problem.bound(self.settings, searching=True)
        finer = bound.explore(soften(labels, labels.max() + 1), tuning.SPLIT_SWEEPS).point
        return soften(merge_down(bound, finer.memberships.argmax(axis=1), self.start.k), self.start.k)
