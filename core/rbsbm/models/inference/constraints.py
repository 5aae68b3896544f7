"""Limits on where nodes may go, which every sweep honours."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np


class Constraint(Protocol):
    def restrict(self, scores: np.ndarray) -> None:
        """Set the (n, k) scores of forbidden communities to minus infinity."""


@dataclass(frozen=True, eq=False)
class Within:
    """Each node stays among the parts of its own community, as after a split."""

    communities: np.ndarray  # (n,)
    parts_of: np.ndarray  # (k,) the community that each part belongs to

    def restrict(self, scores: np.ndarray) -> None:
        scores[self.communities[:, None] != self.parts_of] = -np.inf
