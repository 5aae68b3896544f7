"""A fit as it goes: its bound, its agreement with known classes, its sizes, and the choice of k."""

from collections.abc import Sequence

import numpy as np

from rbsbm.figures.figure import Figure, pick
from rbsbm.figures.palette import ACCENT, distinct_colour
from rbsbm.figures.plot import axis, hover, line, plot
from rbsbm.phrases import counted

_HEIGHT = 210


def _curve(title: str, caption: str, values: Sequence[float], yaxis: dict) -> Figure:
    steps = np.arange(1, len(values) + 1)
    trace = line(steps, np.array(values), ACCENT, mode="lines+markers" if len(values) < 30 else "lines")
    return plot(
        title,
        caption,
        [trace],
        xaxis=axis("Step", dtick=1 if len(values) < 6 else None),
        yaxis=yaxis,
        height=_HEIGHT,
    )


def bound_curve(bounds: Sequence[float]) -> Figure:
    caption = (
        "Higher explains the data better, and the fit is done when the curve levels off. ELBO is the "
        "score that the fit raises; its units mean nothing alone."
    )
    return _curve("Quality of the fit (ELBO)", caption, bounds, {"tickformat": ",~f"})


def nmi_curve(scores: Sequence[float]) -> Figure:
    caption = "0 is no agreement and 1 is a perfect match; the fit never sees the classes."
    return _curve("Match with known classes (NMI)", caption, scores, {"range": [-0.03, 1.03]})


def size_bars(sizes: Sequence[int]) -> Figure:
    """`sizes` from the largest down, as communities are numbered."""
    bar = {
        "type": "bar",
        "x0": 1,
        "y": sizes,
        "marker": {"color": [distinct_colour(place) for place in range(len(sizes))]},
        **hover(counted(size, "node") for size in sizes),
    }
    xaxis = axis("Community", dtick=1 if len(sizes) <= 12 else 5 if len(sizes) <= 60 else 20)
    return plot("Community sizes", "The number of nodes in each.", [bar], xaxis=xaxis, height=_HEIGHT)


def k_curve(bounds: Sequence[tuple[int, float]], current: int | None = None) -> Figure:
    """`bounds` are (k, bound) pairs."""
    ks, values = zip(*sorted(bounds), strict=True)
    trace = line(
        ks,
        np.array(values),
        ACCENT,
        mode="lines+markers",
        marker={
            "opacity": 1,
            "size": [16 if k == current else 9 for k in ks],
            "color": ["#E69F00" if k == current else ACCENT for k in ks],
        },
        customdata=[pick("k", k) for k in ks],
        **hover(f"k = {k}" for k in ks),
    )
    return plot(
        "How many communities?",
        "Higher is better supported by the data, once the cost of more communities is counted.",
        [trace],
        xaxis=axis("Number of communities (k)", tickvals=ks),
        yaxis={"tickformat": ",~f"},
        hovermode="x",
        hoverdistance=-1,
        height=_HEIGHT + 30,
    )
