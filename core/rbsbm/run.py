"""A fitted model together with its data: what every analysis, figure and export takes."""

from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, Self, TypeVar

import numpy as np
import pandas as pd

from rbsbm.data.network import Network
from rbsbm.errors import InputError
from rbsbm.models.base import BlockModel, ScoreTerms
from rbsbm.simulate import Simulation

T = TypeVar("T")

# A community that keeps less than this share of itself through refits is marked as shaky.
SHAKY_BELOW = 0.7


@dataclass(frozen=True)
class Source:
    """How to get the network again."""

    files: tuple[str, ...] = ()
    options: Mapping[str, Any] = field(default_factory=dict)  # keyword arguments of read_network
    simulation: Mapping[str, Any] | None = None  # {"function": "synth" or "planted", "arguments": {...}}
    dropped: tuple[str, ...] = ()  # covariates removed after reading


@dataclass(frozen=True, eq=False)
class Stability:
    """What refits on resampled data say about a fit."""

    nodes: np.ndarray  # (n,) share of refits that keep the node in its community
    communities: np.ndarray  # (k,) mean overlap (Jaccard) with its match in a refit
    weight_low: np.ndarray  # (m, k)
    weight_high: np.ndarray
    block_low: np.ndarray  # (k, k)
    block_high: np.ndarray
    n_refits: int

    @property
    def shaky_communities(self) -> np.ndarray:
        return self.communities < SHAKY_BELOW


def per_fit(function: Callable[["Run"], T]) -> Callable[["Run"], T]:
    """Compute once for a run and its copies. The result must not depend on names or stability."""

    @wraps(function)
    def cached(run: "Run") -> T:
        if cached not in run.cache:
            run.cache[cached] = function(run)
        return run.cache[cached]

    return cached


@dataclass(eq=False, repr=False)
class Run:
    """Communities count from 0 here, as in `labels_`. People and files see them from 1."""

    network: Network
    model: BlockModel
    source: Source = field(default_factory=Source)
    truth: Simulation | None = None
    names: Mapping[int, str] = field(default_factory=dict)  # only those that the user gave
    stability: Stability | None = None
    cache: dict[Callable, Any] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        if not hasattr(self.model, "labels_"):
            raise InputError("The model is not fitted yet. Call model.fit(network) first.")
        fitted = len(self.model.labels_), len(self.model.weights_)
        if fitted != (self.network.n_nodes, len(self.network.covariates)):
            raise InputError(
                f"The model was fitted to {fitted[0]} nodes and {fitted[1]} covariates, "
                f"not to this {self.network!r}. Pass the network that it was fitted to."
            )
        # A later model.fit() rebinds the caller's attributes, and must not reach this run.
        self.model = copy(self.model)

    def __repr__(self) -> str:
        return f"Run({self.k} communities, {self.model.model_name} model, {self.network!r})"

    @property
    def k(self) -> int:
        return self.model.n_communities_

    @property
    def labels(self) -> np.ndarray:
        return self.model.labels_

    @property
    def memberships(self) -> np.ndarray:
        return self.model.memberships_

    @property
    def is_mixed(self) -> bool:
        return self.model.model_name == "mixed"

    @property
    def sizes(self) -> np.ndarray:
        return np.bincount(self.labels, minlength=self.k)

    @property
    @per_fit
    def degrees(self) -> np.ndarray:
        """(n,) edges at each node, in and out together."""
        sources, targets, _ = self.network.edges()
        return np.bincount(np.concatenate([sources, targets]), minlength=self.network.n_nodes)

    @property
    def scores(self) -> ScoreTerms:
        return self.model.score_terms()

    @property
    @per_fit
    def runner_up(self) -> np.ndarray:
        """(n,) each node's second-best community; its own if there is no other."""
        others = self.scores.total.copy()
        others[np.arange(len(others)), self.labels] = -np.inf
        return others.argmax(axis=1)

    @property
    @per_fit
    def margins(self) -> np.ndarray:
        """(n,) how far each node's score leads the runner-up's, in nats."""
        return self.lead(self.scores.total)

    def lead(self, scores: np.ndarray) -> np.ndarray:
        """(n,) from (n, k): the value in each node's community minus that in its runner-up."""
        rows = np.arange(len(scores))
        return scores[rows, self.labels] - scores[rows, self.runner_up]

    def row(self, node: str) -> int:
        if (row := _rows(self).get(str(node))) is None:
            raise InputError(f"No node has the id {node!r}. Ids look like {self.network.ids[0]!r}.")
        return row

    def covariate_index(self, name: str) -> int:
        if (index := _covariate_indices(self).get(name)) is None:
            raise InputError(f"No covariate is named {name!r}. Take a name from the table of weights.")
        return index

    def check_community(self, community: int) -> None:
        if community not in range(self.k):
            raise InputError(f"There is no community {community!r}. Use 0 to {self.k - 1}, as in labels_.")

    def node_table(self, rows: np.ndarray) -> pd.DataFrame:
        network = self.network
        return pd.DataFrame(
            {
                "row": rows,
                "id": network.ids[rows],
                "name": network.names[rows],
                "community": self.labels[rows],
            }
        )

    def pair_table(self, sources: np.ndarray, targets: np.ndarray) -> pd.DataFrame:
        ids, names = self.network.ids, self.network.names
        return pd.DataFrame(
            {
                "source": ids[sources],
                "target": ids[targets],
                "source_name": names[sources],
                "target_name": names[targets],
            }
        )

    def renamed(self, community: int, name: str) -> Self:
        """A copy in which one community has this name. An empty name restores the automatic one."""
        return self.with_names({**self.names, community: name})

    def with_names(self, names: Mapping[int, str]) -> Self:
        for community in names:
            self.check_community(community)
        twin = copy(self)
        twin.names = {int(community): name.strip() for community, name in names.items() if name.strip()}
        return twin

    def with_stability(self, stability: Stability | None) -> Self:
        twin = copy(self)
        twin.stability = stability
        return twin


@per_fit
def _rows(run: Run) -> dict[str, int]:
    return {node: row for row, node in enumerate(run.network.ids)}


@per_fit
def _covariate_indices(run: Run) -> dict[str, int]:
    return {name: index for index, name in enumerate(run.network.covariates.names)}
