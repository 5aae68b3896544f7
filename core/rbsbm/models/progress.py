"""What a fit tells its callback."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np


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
