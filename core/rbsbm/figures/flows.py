"""Bands that carry nodes from one grouping to another."""

from collections.abc import Sequence

import pandas as pd

from rbsbm.figures.figure import Figure, shorten
from rbsbm.figures.palette import NEUTRAL, translucent
from rbsbm.figures.plot import literal, plot


def sankey(
    title: str, caption: str, labels: Sequence[str], colours: Sequence[str], flows: pd.DataFrame
) -> Figure:
    """`flows` has `nodes`, the places `first` and `second` among the labels, and perhaps a `pick`.

    A band has the colour of its start, unless that is neutral.
    """
    ends = zip(flows["first"], flows["second"], strict=True)
    trace = {
        "type": "sankey",
        "arrangement": "fixed",
        "valueformat": ",d",
        "valuesuffix": " nodes",
        "textfont": {"shadow": "none"},
        "node": {
            "label": [literal(shorten(label, 44)) for label in labels],
            "color": list(colours),
            "line": {"width": 0},
            "pad": 14,
        },
        "link": {
            "source": flows["first"],
            "target": flows["second"],
            "value": flows["nodes"],
            "color": [translucent(colours[b if colours[a] == NEUTRAL else a], 0.28) for a, b in ends],
            "customdata": flows.get("pick", []),
        },
    }
    return plot(
        title, caption, [trace], height=max(340, 28 * int(flows[["first", "second"]].nunique().max()))
    )
