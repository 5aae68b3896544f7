"""Choosing the number of communities by comparing bounds."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from rbsbm.models.ascent import climb, softmax
from rbsbm.models.partition import Balance, PartitionBound
from rbsbm.models.progress import Reporter
from rbsbm.models.task import Task

# Fixed batches keep the ks that are tried independent of the number of workers.
_BATCHES = ((1, 2, 3, 4), (5, 6), (7, 8), (9, 10), (11, 12), (13, 14), (16, 18), (20, 24), (28, 32))
MOST_SCANNED = _BATCHES[-1][-1]
_MOST_READABLE = 12
_PATIENCE = 3
# A gain of 3 nats is odds of 20 to 1.
_CLEAR_GAIN = 3.0

Scouted = tuple[float, bool]  # the bound of a brief fit, and whether every community has members


@dataclass(frozen=True)
class Selection:
    """The bound for each k tried, the k chosen, and the reason in plain words."""

    ks: tuple[int, ...]
    bounds: tuple[float, ...]
    chosen: int
    message: str


def scan(
    bounds_of: Callable[[Iterable[int]], Iterator[Scouted]], n_nodes: int, reporter: Reporter
) -> Selection:
    """Raise k until the bound has clearly peaked."""
    curve: dict[int, float] = {}
    filled: dict[int, bool] = {}

    def measure(ks: Iterable[int]) -> None:
        ks = [k for k in ks if k not in curve and k <= max(n_nodes // 2, 1)]
        for k, scouted in zip(ks, bounds_of(ks), strict=True):
            curve[k], filled[k] = scouted
            reporter.k_curve = tuple(sorted(curve.items()))
            reporter.send(f"Choosing the number of communities: tried {k}", len(curve) / (len(curve) + 5))

    reporter.send("Choosing the number of communities", 0)
    for batch in _BATCHES:
        measure(batch)
        # Many weak groups may not show at all until k is near their number.
        patience = _PATIENCE if _peak(curve) > 1 else _MOST_READABLE - 1
        if sum(k > _peak(curve) for k in curve) >= patience:
            break
    peak = _peak(curve)
    if peak < MOST_SCANNED:
        measure(
            range(max(k for k in (0, *curve) if k < peak) + 1, min(k for k in (*curve, peak + 4) if k > peak))
        )
    ks, bounds = zip(*sorted(curve.items()), strict=True)
    return Selection(ks, bounds, *choose(curve, all(filled[k] for k in ks if k > _MOST_READABLE)))


def _peak(curve: dict[int, float]) -> int:
    return max(sorted(curve), key=curve.__getitem__)


def choose(curve: dict[int, float], large_ks_fill: bool = False) -> tuple[int, str]:
    peak = _peak(curve)
    gain = curve[peak] - curve[1]
    if gain < _CLEAR_GAIN:
        return 1, "There is no community structure: no split explains the data better than a single group."
    before = max(k for k in curve if k <= max(peak - _PATIENCE, 1))
    last_gain = (curve[peak] - max(curve[k] for k in curve if k <= before)) / (peak - before)
    # Real groups each add about as much as the last; ever finer topics add less and less.
    sharp = peak < max(curve) and last_gain > 0.5 * gain / (peak - 1)
    # Past a true peak, more communities stay empty or cost much. Otherwise it is just a bump on a plateau.
    plateau = large_ks_fill and any(curve[k] > curve[peak] - 0.01 * gain for k in curve if k > _MOST_READABLE)
    if sharp or (peak <= _MOST_READABLE and not plateau):
        return peak, f"{peak} communities explain the data best."
    readable = min(_MOST_READABLE, *(k for k in curve if curve[k] - curve[1] >= 0.85 * gain))
    return readable, (
        f"The fit keeps improving, by less and less, up to {peak} communities, as is usual with text "
        f"and large networks. {readable} are few enough to read and give "
        f"{(curve[readable] - curve[1]) / gain:.0%} of that gain. Pick more for finer groups."
    )


def unweighted(task: Task) -> Balance:
    """Bounds compare only when covariates count once, or not at all."""
    return Balance(float(task.use_covariates), task.rbm.first_smoothing)


def is_structure(task: Task, memberships: np.ndarray) -> bool:
    """Whether these communities explain the data clearly better than one."""
    bound = PartitionBound(task.links, task.rbm, unweighted(task))
    return bound.evidence(bound.at(memberships)) > _needed(bound)


def beats_one_community(task: Task, evidence: float, scores: np.ndarray) -> bool:
    """By a fit's own bound, or by that of the partition nearest to its scores, which is often tighter."""
    bound = PartitionBound(task.links, task.rbm, unweighted(task))
    needed = _needed(bound)
    if evidence > needed:
        return True
    nearest = climb(bound.at(softmax(scores.astype(np.float32))), bound.step, 10, _CLEAR_GAIN / 10).point
    return bound.evidence(nearest) > needed


def _needed(bound: PartitionBound) -> float:
    return bound.evidence(bound.at(np.ones((bound.links.n_nodes, 1), dtype=np.float32))) + _CLEAR_GAIN
