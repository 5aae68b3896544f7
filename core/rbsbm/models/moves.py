"""A repair that sweeps cannot make: split communities in two, then merge the most alike until k are left."""

from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from rbsbm.models.ascent import soften
from rbsbm.models.k_means import k_means
from rbsbm.models.partition import Balance, Partition, PartitionBound, community_sizes
from rbsbm.models.stacks import to_lines
from rbsbm.models.task import Start, Task

_MOST_SPLITS = 16
_SWEEPS = 3


@dataclass(frozen=True, eq=False)
class Regrouping:
    """A start made from a partition. Halves are found in the view of `start`."""

    labels: np.ndarray
    balance: Balance
    start: Start

    def memberships(self, task: Task) -> np.ndarray:
        k, labels, view = self.start.k, self.labels.copy(), self.start.view(task)
        sizes = np.bincount(labels, minlength=k)
        divided = [
            community
            for community in np.argsort(-sizes, kind="stable")[:_MOST_SPLITS]
            if sizes[community] > 3
        ]
        for half, community in enumerate(divided, k):
            rows = np.flatnonzero(labels == community)
            labels[rows[k_means(view.points(k + 1, rows), 2, self.start.seed) == 1]] = half
        bound = PartitionBound(task.links, task.rbm, self.balance, searching=True)
        finer = bound.after(soften(labels, k + len(divided)), _SWEEPS)
        return soften(_merge(task, finer, self.balance.weight, k)[finer.memberships.argmax(axis=1)], k)


def _merge(task: Task, point: Partition, weight: float, k: int) -> np.ndarray:
    """Each community's new number, after joining the pairs that lose least, one at a time."""
    memberships = point.memberships
    edges = (memberships.T @ (task.links.adjacency @ memberships)).astype(np.float64)
    exposure = task.links.contacts(to_lines(memberships), None).pairs.clip(1e-9)
    sizes = community_sizes(memberships)
    # Mean covariates of one community against the weights of another, times both sizes, so that it adds up.
    affinity = point.tally.sums.T @ point.weights * sizes
    numbers = np.arange(len(sizes))
    while len(sizes) > k:
        joint = np.add.outer(sizes, sizes)
        means = affinity / np.outer(sizes, sizes)
        distance = np.add.outer(means.diagonal(), means.diagonal()) - means - means.T
        loss = weight * distance * np.outer(sizes, sizes) / (2 * joint)  # Ward's, for any exponential family
        loss += task.links.pair_share * (_row_loss(edges, exposure) + _row_loss(edges.T, exposure.T))
        loss -= xlogy(joint, joint) - np.add.outer(xlogy(sizes, sizes), xlogy(sizes, sizes))
        np.fill_diagonal(loss, np.inf)
        kept, gone = sorted(divmod(int(loss.argmin()), len(sizes)))
        renumber = np.insert(np.arange(len(sizes) - 1), gone, kept)
        join = np.eye(len(sizes) - 1)[renumber]
        edges, exposure, affinity = (join.T @ matrix @ join for matrix in (edges, exposure, affinity))
        sizes, numbers = sizes @ join, renumber[numbers]
    return numbers


def _row_loss(edges: np.ndarray, exposure: np.ndarray) -> np.ndarray:
    """The Poisson log-likelihood lost when two rows of B become one."""
    apart = xlogy(edges, edges / exposure).sum(axis=1)
    together = edges[:, None] + edges
    return np.add.outer(apart, apart) - xlogy(together, together / (exposure[:, None] + exposure)).sum(axis=2)
