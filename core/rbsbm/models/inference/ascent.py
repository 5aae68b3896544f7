"""The one fitting loop: steps up an objective until it stops rising."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from rbsbm.models import tuning


class Point(Protocol):
    @property
    def elbo(self) -> float: ...

    @property
    def objective(self) -> float:
        """What the steps climb: the bound, or a variant of it."""


P = TypeVar("P", bound=Point)


@dataclass(frozen=True, eq=False)
class Ascent(Generic[P]):
    point: P
    history: list[float]  # the bound at the start and after each step
    converged: bool


def ascend(
    point: P,
    step: Callable[[P, float], P],
    most_steps: int,
    negligible: float,
    accept: Callable[[P, P], bool] | None = None,
    watch: Callable[[P], None] | None = None,
) -> Ascent[P]:
    """Step until the objective twice changes by a negligible amount.

    A step that `accept` refuses is shortened by its second argument, and the ascent ends when none will do.
    """
    history, quiet_steps = [point.elbo], 0
    while quiet_steps < 2 and len(history) <= most_steps:
        for shortenings in range(tuning.SHORTENINGS + 1):
            moved = step(point, 3.0**-shortenings)
            quiet = abs(moved.objective - point.objective) <= negligible
            if (accepted := accept is None or accept(point, moved)) or quiet:
                break
        if not accepted:
            return Ascent(point, history, True)
        point, quiet_steps = moved, (quiet_steps + 1) * quiet
        history.append(point.elbo)
        if watch:
            watch(point)
    return Ascent(point, history, quiet_steps == 2)


def rises(point: Point, moved: Point) -> bool:
    return moved.objective >= point.objective
