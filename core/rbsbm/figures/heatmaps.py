"""The two fitted matrices: B, the chance of a link, and W, the weights of covariates."""

from typing import Any

import numpy as np

from rbsbm.analysis.blocks import block_edges, link_counts
from rbsbm.analysis.covariates import covariate_marks, top_covariates
from rbsbm.analysis.naming import community_titles
from rbsbm.analysis.wording import number, percent
from rbsbm.figures import table
from rbsbm.figures.figure import Figure, pick
from rbsbm.figures.palette import DIVERGING, SEQUENTIAL
from rbsbm.figures.plot import Labels, Trace, axis, heatmap, plot
from rbsbm.phrases import counted
from rbsbm.run import Run

_COVARIATES_SHOWN = 36
_FAINTEST_WEIGHT = 0.1  # or rounding errors would fill the scale
_DECADES = 4  # a block with no links would otherwise stretch the scale without end


def odds(chance: float) -> str:
    """A chance in a form that still reads when it is tiny: "35%", "1 in 2,400"."""
    if chance >= 0.095:
        return percent(min(chance, 1))
    return f"1 in {float(f'{1 / chance:.2g}'):,.0f}" if chance > 1e-12 else "0"


def chance_heatmap(chances: np.ndarray, extent: np.ndarray, tooltips: Any, **trace: Any) -> Trace:
    """Chances on a logarithmic scale that spans those in `extent`."""
    top = np.log10(max(extent.max(), 1e-12))
    bottom = np.clip(np.log10(max(extent.min(), 1e-99)), top - _DECADES, top - 0.5)
    ticks = np.linspace(bottom, top, 4)
    colorbar = {"tickvals": ticks, "ticktext": [odds(10**tick) for tick in ticks]}
    logs = np.log10(np.maximum(chances, 10**bottom))
    return heatmap(logs, SEQUENTIAL, tooltips, zmin=bottom, zmax=top, colorbar=colorbar, **trace)


def signed_heatmap(weights: np.ndarray, extent: np.ndarray, tooltips: Any, **trace: Any) -> Trace:
    """Weights on a scale centred on 0, sized by the positive ones in `extent`: the rest can be extreme."""
    reach = max(float(np.quantile(np.append(extent[extent > 0], 0), 0.9)), _FAINTEST_WEIGHT)
    return heatmap(weights, DIVERGING, tooltips, zmin=-reach, zmax=reach, **trace)


def block_heatmap(run: Run, selected: tuple[int, int] | None = None) -> Figure:
    chances, counts, titles = run.model.block_matrix_, link_counts(run), community_titles(run)
    joint, everyone = "to" if run.network.directed else "and", range(run.k)

    def describe(a: int, b: int) -> str:
        text = f"{titles[a]}\n{joint} {titles[b]}\nChance of a link: {odds(chances[a, b])}"
        if run.stability:
            text += f" ({odds(run.stability.block_low[a, b])} to {odds(run.stability.block_high[a, b])})"
        return f"{text}\n{counted(counts[a, b], 'link')} between their members"

    # An empty community's chances are only the prior's, so its cells stay blank.
    is_used = (run.sizes > 0) | run.is_mixed
    has_data = np.outer(is_used, is_used)
    cells = chance_heatmap(
        np.where(has_data, chances, np.nan),
        chances[has_data],
        [[describe(a, b) for b in everyone] for a in everyone],
        hoverongaps=False,
        customdata=[[pick("block", f"{a}-{b}") for b in everyone] for a in everyone],
    )
    if run.k <= 7:
        texts = [[odds(chance).replace("in ", "in<br>") for chance in row] for row in chances]
        cells |= {"text": np.where(has_data, texts, ""), "texttemplate": "%{text}", "showscale": False}
    frames = [
        {
            "type": "rect",
            "x0": b - 0.5,
            "x1": b + 0.5,
            "y0": a - 0.5,
            "y1": a + 0.5,
            "line": {"color": "#E69F00"},
        }
        for a, b in ([selected] if selected else [])
    ]
    return plot(
        "Chance of a link (B)",
        "The stronger the colour, the likelier a link from a typical node of the row to one of the column, "
        "on a logarithmic scale.",
        [cells],
        rows=Labels.of_communities(run),
        columns=Labels.of_communities(run, numbers_only=True),
        xaxis=axis(
            "To community" if run.network.directed else "Community", tickangle=0 if run.k < 100 else -90
        ),
        height=70 + max(min(46 * run.k, 340), 18 * run.k),
        shapes=frames,
    )


def block_table(run: Run, source: int, target: int) -> Figure:
    total, edges = block_edges(run, source, target, table.MAX_ROWS)
    columns, titles = table.pair_ends(edges, run.network.directed), community_titles(run)
    if run.network.has_counts:
        columns.append(table.numbers("Count", edges["count"]))
    if run.is_mixed:
        columns.append(table.numbers("Chance of these roles", edges["chance"], percent))
    ends = "from “{}” to “{}”" if run.network.directed else "between “{}” and “{}”"
    ends = "inside “{}”" if source == target else ends
    title = f"{counted(total, 'link')} {ends.format(titles[source], titles[target])}"
    caption = "The links behind this cell"
    caption += (
        ": those whose ends act for these communities, whatever their main ones." if run.is_mixed else "."
    )
    return table.table(title, caption, columns, total)


def weight_heatmap(run: Run) -> Figure:
    indices = top_covariates(run, max(1, _COVARIATES_SHOWN // run.k))
    names, titles = list(run.network.covariates.names[indices]), community_titles(run)
    weights, marks = run.model.weights_[indices].T, covariate_marks(run)[indices].T
    columns = Labels.of_covariates(names, (marks == "shaky").all(axis=0))
    tooltips = [
        [
            f"{name}\nin {title}\nWeight: {number(weight)} {mark}"
            for name, weight, mark in zip(names, *row, strict=True)
        ]
        for title, *row in zip(titles, weights, marks, strict=True)
    ]
    words = weights[:, run.network.covariates.kinds[indices] != "number"]
    extent = words if 2 * words.size >= weights.size else weights  # a few numbers would wash the words out
    cells = signed_heatmap(weights, extent, tooltips, customdata=[list(columns.picks)] * run.k)
    if run.stability:
        cells |= {"text": np.where(marks == "shaky", "?", ""), "texttemplate": "%{text}"}
    return plot(
        "The top covariates of each community (W)",
        "Red is more common or higher in a community than overall, blue is less"
        + (", and ? marks a shaky weight." if run.stability else "."),
        [cells],
        rows=Labels.of_communities(run),
        columns=columns,
        xaxis={"tickangle": -45},
        height=170 + max(min(36 * run.k, 300), 18 * run.k, 110),
    )
