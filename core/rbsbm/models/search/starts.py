"""The starts of a search, and the embeddings that its jobs share."""

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np

from rbsbm.models.arrays import soften
from rbsbm.models.inference.problem import Problem
from rbsbm.models.search.affinity import affinity, cohesive_groups
from rbsbm.models.search.k_means import k_means
from rbsbm.models.search.views import View, covariate_views, link_views


class Workspace:
    """What a worker holds for a fit. Views are made on first use, so only the network travels."""

    def __init__(self, problem: Problem, informed: bool, most_communities: int) -> None:
        self.problem, self.informed, self.most_communities = problem, informed, most_communities
        self._views: dict[tuple[bool, int], list[View]] = {}
        self._locks = {source: threading.Lock() for source in (True, False)}

    def __reduce__(self) -> tuple[Any, ...]:
        return Workspace, (self.problem, self.informed, self.most_communities)

    def views(self, of_covariates: bool, k: int) -> list[View]:
        """With dimensions for k communities. One size serves all small k."""
        key = of_covariates, max(k, self.most_communities)
        with self._locks[of_covariates]:
            if key not in self._views:
                self._views[key] = (covariate_views if of_covariates else link_views)(self.problem, key[1])
            return self._views[key]


@dataclass(frozen=True)
class Start:
    """The starts of a fit go round the views, two from covariates for each one from links."""

    k: int
    number: int
    seed: int
    links_alone: bool = False

    def view(self, shared: Workspace) -> View:
        of_covariates, index = False, self.number
        if shared.problem.use_covariates and not self.links_alone:
            triple, place = divmod(self.number, 3)
            of_covariates, index = (False, triple) if place == 1 else (True, 2 * triple + place // 2)
        views = shared.views(of_covariates, self.k)
        return views[index % len(views)]

    def labels(self, shared: Workspace) -> np.ndarray:
        if shared.informed:
            return k_means(self.view(shared).points(self.k), self.k, self.seed)
        return np.random.default_rng(self.seed).integers(self.k, size=shared.problem.n_nodes)

    def memberships(self, shared: Workspace) -> np.ndarray:
        return soften(self.labels(shared), self.k)


@dataclass(frozen=True)
class CohesiveStart:
    k: int
    relation: int | None = None  # None for all together

    def labels(self, shared: Workspace) -> np.ndarray:
        return cohesive_groups(affinity(shared.problem.layers, self.relation), self.k, shared.problem.seed)

    def memberships(self, shared: Workspace) -> np.ndarray:
        return soften(self.labels(shared), self.k)
