"""What a fit tells its callback, and how the callback cancels it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rbsbm.errors import FitCancelled

COMPILING_STAGE = "Compiling the inner loops, which only the first fit waits for"


@dataclass(frozen=True, eq=False)
class Progress:
    """One moment of a fit, as its callback sees it.

    Attributes
    ----------
    stage : str
        What the fit is doing, in plain words.
    fraction : float
        Of the whole fit, from 0 to 1. It never falls.
    elbo : float or None
        The bound of the grouping that leads. None while starts are prepared and k is chosen.
    labels : ndarray of shape (n,) or None
        That grouping, in the network's order and not yet numbered by size.
    k_curve : tuple of (int, float)
        The evidence for each number of communities tried so far.

    Examples
    --------
    >>> import rbsbm
    >>> seen = []
    >>> model = rbsbm.RBSBM(2).fit(rbsbm.planted(60, 2).network, callback=seen.append)
    >>> seen[-1].stage, seen[-1].fraction
    ('Done', 1.0)
    """

    stage: str
    fraction: float
    elbo: float | None = None
    labels: np.ndarray | None = None
    k_curve: tuple[tuple[int, float], ...] = ()


# Returning True cancels the fit, which then raises FitCancelled.
Callback = Callable[[Progress], bool | None]


def announce(callback: Callback | None, progress: Progress) -> None:
    """Only True cancels, NumPy's too: a callback may well return a count of characters written."""
    answer = callback(progress) if callback else None
    if isinstance(answer, bool | np.bool_) and answer:
        raise FitCancelled("The fit was cancelled.")


class Reporter:
    """Turns the stages of a fit, which runs on its own order of nodes, into Progress for the callback."""

    def __init__(self, callback: Callback | None = None, to_network_order: np.ndarray | None = None) -> None:
        self._callback, self._to_network_order = callback, to_network_order
        self._elbo: float | None = None
        self._labels: np.ndarray | None = None
        self._overall = 0.0
        self.listening = callback is not None
        self.k_curve: tuple[tuple[int, float], ...] = ()
        self.begin(0.0, 1.0)

    def begin(self, low: float, high: float, scored: bool = True) -> None:
        """From here on, fractions are of the part of the fit from `low` to `high`.

        Unless `scored`, its bounds are not those of the result, and are not shown.
        """
        self._low, self._high, self._scored, self.fraction = low, high, scored, 0.0

    def show(self, stage: str, fraction: float, elbo: float, memberships: np.ndarray) -> None:
        """A grouping with its bound, which is shown if it is the best so far."""
        if self.listening and self._scored and (self._elbo is None or elbo >= self._elbo):
            self._elbo = elbo
            self.preview(memberships.argmax(axis=1))
        self.send(stage, fraction)

    def preview(self, labels: np.ndarray) -> None:
        if self.listening:
            self._labels = labels[self._to_network_order].astype(np.int64)

    def forget_bound(self) -> None:
        """For a change of model, whose bound is on another scale."""
        self._elbo = None

    def finish(self, elbo: float, labels: np.ndarray) -> None:
        """With the result, in the network's order."""
        announce(self._callback, Progress("Done", 1.0, elbo, labels, self.k_curve))

    def send(self, stage: str, fraction: float) -> None:
        self.fraction = max(self.fraction, fraction)
        self._overall = max(self._overall, self._low + (self._high - self._low) * self.fraction)
        announce(self._callback, Progress(stage, self._overall, self._elbo, self._labels, self.k_curve))
