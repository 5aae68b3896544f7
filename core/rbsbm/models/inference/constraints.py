"""Limits on where nodes may go, which every sweep honours."""

from dataclasses import dataclass
from functools import cached_property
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


@dataclass(frozen=True, eq=False)
class Pins:
    """Some nodes stay where they were put."""

    communities: np.ndarray  # (n,), and -1 for a free node

    @cached_property
    def rows(self) -> np.ndarray:
        return np.flatnonzero(self.communities >= 0)

    def restrict(self, scores: np.ndarray) -> None:
        scores[self.rows] = np.where(self._own(scores.shape[1]), 0, -np.inf)

    def applied(self, memberships: np.ndarray) -> np.ndarray:
        """A start that honours the pins, as sweeps go only part of the way."""
        memberships = memberships.copy()
        memberships[self.rows] = np.maximum(self._own(memberships.shape[1]), 1e-12)
        return memberships

    def _own(self, k: int) -> np.ndarray:
        return self.communities[self.rows, None] == np.arange(k)
