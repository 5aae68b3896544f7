"""The one fitting loop: damped steps up a bound until it stops rising."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

from rbsbm.models.stacks import as_rows, to_lines


class Point(Protocol):
    @property
    def elbo(self) -> float: ...

    @property
    def objective(self) -> float:
        """What the steps climb: the bound, or a variant of it."""

    @property
    def memberships(self) -> np.ndarray: ...


P = TypeVar("P", bound=Point)

# All nodes move at once, so a full step makes neighbours swap places for ever.
DAMPING = 0.5
_SHORTEST_STEP = 0.05


@dataclass(frozen=True, eq=False)
class Climb(Generic[P]):
    point: P
    history: list[float]
    converged: bool


def climb(
    point: P,
    step: Callable[[P, float], P],
    max_iter: int,
    negligible: float,
    watch: Callable[[P], None] | None = None,
) -> Climb[P]:
    """Step until the bound twice changes by a negligible amount.

    A step that lowers the bound is shortened, and the climb ends when none raises it.
    """
    history: list[float] = []
    quiet_steps = 0
    for _ in range(max_iter):
        length = DAMPING
        moved = step(point, length)
        while point.objective - moved.objective > negligible and length > _SHORTEST_STEP:
            length /= 3
            moved = step(point, length)
        if moved.objective < point.objective:
            return Climb(point, history or [point.elbo], True)
        quiet_steps = quiet_steps + 1 if abs(moved.objective - point.objective) <= negligible else 0
        point = moved
        history.append(point.elbo)
        if watch:
            watch(point)
        if quiet_steps == 2:
            return Climb(point, history, True)
    return Climb(point, history, False)


def softmax(scores: np.ndarray, total: float = 1.0, overwrite: bool = False) -> np.ndarray:
    """Rows to shares of a total, none so small that it is 0 or denormal. Returns a view of lines."""
    lines = to_lines(scores)
    lines = np.subtract(lines, lines.max(axis=-2, keepdims=True), out=lines if overwrite else None)
    np.exp(lines.clip(-30, 0, out=lines), out=lines)
    lines *= total / lines.sum(axis=-2, keepdims=True)
    return as_rows(lines)


def soften(labels: np.ndarray, k: int) -> np.ndarray:
    """Memberships that lean to the labels but leave every community possible."""
    return (0.9 * np.eye(k, dtype=np.float32) + np.float32(0.1 / k)).take(labels, axis=0)
