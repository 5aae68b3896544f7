"""Which of the chain's partitions to offer as levels, and which to open on.

A partition's information is the entropy of its sizes, and the slope is the evidence that a node gains for
each nat of that. Real groups pay about the same until the last is found, and then the slope drops: that level
is distinct. With text and most large networks the slope only fades, and no level is singled out.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import entr

from rbsbm.models import tuning
from rbsbm.models.search.chain import Stage


@dataclass(frozen=True)
class Selection:
    """The evidence for each k visited, the k chosen, and the reason in plain words."""

    ks: tuple[int, ...]
    bounds: tuple[float, ...]
    chosen: int
    message: str


@dataclass(frozen=True)
class Levels:
    ks: tuple[int, ...]  # from broad to fine
    selection: Selection
    gain: float  # of the finest over one community
    distinct: set[int]


def choose_levels(stages: Mapping[int, Stage], most: int) -> Levels:
    """`most` is the largest k that may be offered."""
    visited = tuple(sorted(stages))
    gains = {
        k: stages[k].evidence - stages[1].evidence for k in visited if 1 < k <= most and stages[k].is_distinct
    }
    finest = max(gains, key=gains.__getitem__, default=1)
    gain, distinct = gains.get(finest, -np.inf), {1, finest}
    if gain < tuning.WEAK_EVIDENCE:
        ks, message = (
            [1],
            "There is no community structure: no split explains the data better than a single group.",
        )
    elif gain < tuning.CLEAR_EVIDENCE:
        ks, message = [finest], f"The best split has {finest} communities."
    else:
        supported = [k for k in gains if k <= finest and gains[k] > tuning.CLEAR_EVIDENCE]
        sizes = [np.bincount(stages[k].labels) for k in supported]
        information = np.array([0, *(entr(each / each.sum()).sum() for each in sizes)])
        each_gains = np.array([0, *map(gains.get, supported)]) / sizes[0].sum()
        slopes = _slopes(information, each_gains)
        ks, message = _pick(dict(zip(supported, slopes, strict=True)), _is_steady(information, each_gains))
        distinct = {k for k, slope in zip(supported, slopes, strict=True) if slope.is_distinct}
        if finest == most and most > tuning.READABLE[0]:
            message += f" No level has more than {most}, which is the limit for a network of this size."
    selection = Selection(visited, tuple(stages[k].evidence for k in visited), ks[0], message)
    return Levels(tuple(sorted(ks)), selection, gain, distinct)


class _Slope(NamedTuple):
    drop: float  # the factor by which it drops after a partition
    is_distinct: bool


def _slopes(information: np.ndarray, gains: np.ndarray) -> list[_Slope]:
    """For each partition but the first, which is one community."""
    slopes, since = [], 0
    for place in range(1, len(gains)):
        spans, rises = information - information[place], gains - gains[place]
        # Looking back ends at the last distinct level, whose slope is not this one's to claim.
        back, ahead = slice(since, place), slice(place + 1, None)
        near, far = (
            (rises / np.minimum(spans, -1e-9))[back][spans[back] <= max(-span, spans[since])].min()
            for span in (tuning.SHORT_SPAN, tuning.LONG_SPAN)
        )
        after = (rises / np.maximum(spans, tuning.SHORT_SPAN))[ahead].max(initial=0)
        # With the partition's own price added, a nat for a nat, these are likelihoods, and never near 0.
        drop = float(max(min(near, far) + 1, 0.1) / (after + 1))
        kept_up = far >= tuning.UNFADED * gains[place] / information[place]
        slopes.append(
            _Slope(drop, bool(kept_up and (drop >= tuning.DISTINCT_DROP or place == len(gains) - 1)))
        )
        since = place if slopes[-1].is_distinct else since
    return slopes


def _is_steady(information: np.ndarray, gains: np.ndarray) -> bool:
    """Whether groups are faint, and their slope holds over the last third of the way.

    Faint groups flatten it just at the peak, and so never look distinct.
    """
    start, mean = np.flatnonzero(information <= information[-1] * 2 / 3)[-1], gains[-1] / information[-1]
    slope = (gains[-1] - gains[start]) / (information[-1] - information[start])
    return bool(mean < tuning.FAINT_SLOPE and slope >= tuning.STEADY * mean)


def _pick(slopes: dict[int, _Slope], is_steady: bool) -> tuple[list[int], str]:
    """The levels, with the one to open on first."""
    finest, drops = max(slopes), {k: slope.drop for k, slope in slopes.items()}
    distinct = [k for k in slopes if slopes[k].is_distinct]
    distinct.sort(key=drops.__getitem__, reverse=True)
    readable = [
        max(
            drops,
            key=lambda k: (
                np.log(drops[k] if k < finest else 1) - tuning.READABLE_PULL * abs(np.log(k / wanted))
            ),
        )
        for wanted in (() if finest in distinct else tuning.READABLE)
    ]
    opening = (distinct + readable)[0]
    if not distinct and (finest <= tuning.MOST_READABLE or is_steady):
        opening = finest
    ks = list(dict.fromkeys([opening, finest]))
    for k in distinct + [k for k in readable if k < opening or not distinct]:
        if len(ks) < tuning.MOST_LEVELS and all(
            max(k / other, other / k) >= tuning.LEVEL_SPACING for other in ks
        ):
            ks.append(k)
    if opening == finest:
        return ks, f"{finest} communities explain the data best."
    if distinct:
        return (
            ks,
            f"{opening} communities stand out clearly. The data also support finer groups, and the "
            f"finest level has {finest}.",
        )
    return ks, (
        f"The data support ever finer groups, and no number stands out, as is usual with text and large "
        f"networks. {opening} are few enough to read. The finest level has {finest}."
    )
