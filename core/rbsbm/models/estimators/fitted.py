"""The state of a fitted model."""

import hashlib
from dataclasses import dataclass

import numpy as np

from rbsbm.data.network import Network
from rbsbm.models.inference.solution import Solution
from rbsbm.models.likelihood.encoding import Encoding
from rbsbm.models.likelihood.layers import LayerPlan
from rbsbm.models.search.levels import Selection


@dataclass(frozen=True, eq=False)
class Fitted:
    """A solution for each level, with what it takes to score new nodes the same way."""

    solutions: tuple[Solution, ...]  # from broad to fine
    labels: np.ndarray  # (levels, n)
    level: int  # the one that is shown
    encoding: Encoding
    layers: tuple[LayerPlan, ...]
    modes: np.ndarray | None  # of the nodes, if the layers run between two modes
    nodes: str  # as from `node_digest`
    has_structure: bool
    selection: Selection | None = None

    @property
    def solution(self) -> Solution:
        return self.solutions[self.level]


def node_digest(network: Network) -> str:
    """Of the ids in their order."""
    return hashlib.sha256("\0".join(network.ids).encode(errors="surrogatepass")).hexdigest()
