"""What all jobs of one fit share, and the starts that they can make from it."""

import math
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np

from rbsbm.models.ascent import soften
from rbsbm.models.k_means import k_means
from rbsbm.models.links import Links
from rbsbm.models.rbm import RBM
from rbsbm.models.starts import View, covariate_views, link_views

T = TypeVar("T")
# A wider stack has cheaper products, and the rest falls out of the cache. So costly products get more room.
_STACK_CELLS = 100_000, 200_000
_COLUMNS_AT_ONCE = 8  # a product costs the same up to the next multiple
# Below this cost of a sweep, threads spend more time waiting than they save.
_THREADS_PAY_OFF = 400_000


class Task:
    """Views are made on first use, so a worker receives only the network."""

    def __init__(self, links: Links, rbm: RBM, informed: bool, use_covariates: bool, seed: int) -> None:
        self.links, self.rbm, self.informed, self.seed = links, rbm, informed, seed
        self.use_covariates = use_covariates and rbm.features.matrix.nnz > 0
        self._views: dict[str, tuple[int, list[View]]] = {}
        self._locks = {source: threading.Lock() for source in ("covariates", "links")}

    def __reduce__(self) -> tuple[Any, ...]:
        return Task, (self.links, self.rbm, self.informed, self.use_covariates, self.seed)

    @property
    def size(self) -> int:
        """The cost of a sweep, for each community."""
        return int(self.links.adjacency.nnz + self.rbm.features.matrix.nnz + 8 * self.links.n_nodes)

    @property
    def worth_threads(self) -> bool:
        return self.size >= _THREADS_PAY_OFF

    def views(self, source: str, room: int) -> list[View]:
        """Views from covariates or links, with dimensions for up to `room` communities."""
        with self._locks[source]:
            if source not in self._views or self._views[source][0] != room:
                if source == "links":
                    self._views[source] = room, link_views(self.links, room, self.seed)
                else:
                    self._views[source] = room, covariate_views(self.links, self.rbm, room, self.seed)
            return self._views[source][1]


@dataclass(frozen=True)
class Start:
    """The starts of a fit go round the views, two from covariates for each one from links."""

    k: int
    room: int
    number: int
    seed: int
    links_alone: bool = False

    def view(self, task: Task) -> View:
        source, index = "links", self.number
        if task.use_covariates and not self.links_alone:
            triple, place = divmod(self.number, 3)
            source, index = ("links", triple) if place == 1 else ("covariates", 2 * triple + place // 2)
        views = task.views(source, self.room)
        return views[index % len(views)]

    def memberships(self, task: Task) -> np.ndarray:
        if task.informed:
            return soften(k_means(self.view(task).points(self.k), self.k, self.seed), self.k)
        return soften(np.random.default_rng(self.seed).integers(self.k, size=task.links.n_nodes), self.k)


def stack_jobs(task: Task, k: int, starts: Sequence[T]) -> list[Sequence[T]]:
    """Starts to sweep together. The groups never depend on the number of workers, so no result does."""
    cells = int(np.clip(task.size, *_STACK_CELLS))
    columns = cells // (max(task.rbm.features.matrix.shape) * k) * k
    most = max(math.ceil(columns / _COLUMNS_AT_ONCE) * _COLUMNS_AT_ONCE // k, 1)
    count = math.ceil(len(starts) / most)
    if task.worth_threads:  # an odd job out would leave a core idle
        count = min(count + count % 2, len(starts))
    ends = [len(starts) * job // count for job in range(count + 1)]
    return [starts[first:last] for first, last in pairwise(ends)]
