"""What all jobs of one fit share, and the starts that they can make from it."""

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np

from rbsbm.models.ascent import soften
from rbsbm.models.links import Links
from rbsbm.models.rbm import RBM
from rbsbm.models.starts import View, covariate_views, k_means, link_views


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

    def view(self, task: Task) -> View:
        source, index = "links", self.number
        if task.use_covariates:
            triple, place = divmod(self.number, 3)
            source, index = ("links", triple) if place == 1 else ("covariates", 2 * triple + place // 2)
        views = task.views(source, self.room)
        return views[index % len(views)]

    def memberships(self, task: Task) -> np.ndarray:
        if task.informed:
            return soften(k_means(self.view(task).points(self.k), self.k, self.seed), self.k)
        return soften(np.random.default_rng(self.seed).integers(self.k, size=task.links.n_nodes), self.k)
