"""What a fit tells its callback, and how the callback cancels it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rbsbm.errors import FitCancelled


@dataclass(frozen=True, eq=False)
class Progress:
    """One moment of a fit. `elbo` and `labels` are those of the start that leads."""

    stage: str  # in plain words
    fraction: float  # of the whole fit, from 0 to 1
    elbo: float | None = None  # None while starts are prepared and k is chosen
    labels: np.ndarray | None = None  # (n,) in the network's order, not yet numbered by size
    k_curve: tuple[tuple[int, float], ...] = ()  # (k, bound) for each k tried so far


# Returning True cancels the fit, which then raises FitCancelled.
Callback = Callable[[Progress], bool | None]


def announce(callback: Callback | None, progress: Progress) -> None:
    """Only True cancels, NumPy's too: a callback may well return a count of characters written."""
    answer = callback(progress) if callback else None
    if isinstance(answer, bool | np.bool_) and answer:
        raise FitCancelled("The fit was cancelled.")


class Reporter:
    """Turns the stages of a fit, which runs in canonical order, into Progress for the callback."""

    def __init__(self, callback: Callback | None = None, to_network_order: np.ndarray | None = None) -> None:
        self._callback, self._to_network_order = callback, to_network_order
        self.listening = callback is not None
        self.k_curve: tuple[tuple[int, float], ...] = ()
        self.begin(0.0, 1.0)

    def begin(self, low: float, high: float) -> None:
        """From here on, fractions are of the part of the fit from `low` to `high`."""
        self._low, self._high, self.fraction = low, high, 0.0
        self.forget_leader()

    def forget_leader(self) -> None:
        self._objective = -np.inf
        self._leader: tuple[float, np.ndarray] | tuple[None, None] = None, None

    def offer(self, stage: str, fraction: float, objective: float, elbo: float, labels: np.ndarray) -> None:
        """A sweep of some start, which is shown if it takes the lead."""
        if objective >= self._objective:
            self._objective, self._leader = objective, (elbo, labels[self._to_network_order].astype(np.int64))
        self.send(stage, fraction)

    def show(self, stage: str, fraction: float, elbo: float, memberships: np.ndarray) -> None:
        """A sweep of the only start that is left."""
        if self.listening:
            self.offer(stage, fraction, np.inf, elbo, memberships.argmax(axis=1))

    def send(self, stage: str, fraction: float) -> None:
        self.fraction = max(self.fraction, fraction)
        overall = self._low + (self._high - self._low) * self.fraction
        elbo, labels = self._leader
        announce(self._callback, Progress(stage, overall, elbo, labels, self.k_curve))
