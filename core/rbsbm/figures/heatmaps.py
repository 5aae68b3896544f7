"""The two fitted matrices: B, the chance of a link, and W, the weights of covariates."""

from typing import Any

import numpy as np

from rbsbm.analysis.blocks import block_edges, block_statement, linked_shares
from rbsbm.analysis.covariates import covariate_marks, top_covariates
from rbsbm.analysis.naming import community_titles
from rbsbm.analysis.significance import findings
from rbsbm.analysis.wording import isolated, number, odds
from rbsbm.figures import table
from rbsbm.figures.figure import CHANCE, SHAKY, Figure, pick
from rbsbm.figures.palette import DIVERGING, SEQUENTIAL
from rbsbm.figures.plot import FAINTEST_WEIGHT, Labels, Trace, axis, heatmap, plot
from rbsbm.phrases import counted
from rbsbm.run import Run

_COVARIATES_SHOWN = 36
_MOST_STRETCH = 2.5  # times the usual covariate's highest weight
_MOST_TITLED = 40  # past this, k² tooltips with two titles each are megabytes
_DECADES = 4  # a block with no links would otherwise stretch the scale without end


def chance_heatmap(chances: np.ndarray, extent: np.ndarray, tooltips: Any, **trace: Any) -> Trace:
    """Chances on a logarithmic scale that spans those in `extent`."""
    top = np.log10(max(extent.max(initial=0), 1e-12))
    # Zeros take the faintest colour, a step below the least chance above zero.
    least = extent[extent > 0].min(initial=1) / (3 if (extent == 0).any() else 1)
    bottom = np.clip(np.log10(least), top - _DECADES, top - 0.5)
    ticks = np.linspace(bottom, top, 4)
    colorbar = {"tickvals": ticks, "ticktext": [odds(10**tick) for tick in ticks]}
    logs = np.log10(np.maximum(chances, 10**bottom))
    return heatmap(logs, SEQUENTIAL, tooltips, zmin=bottom, zmax=top, colorbar=colorbar, **trace)


def weight_reach(weights: np.ndarray) -> float:
    """The end of a colour scale for (k, m) weights, which a few extreme covariates cannot stretch.

    Positive weights set it: those of absent covariates are often extreme, and say little.
    """
    peaks = weights.max(axis=0, initial=0)
    usual = np.quantile(peaks[peaks > 0], 0.5, method="lower") if peaks.any() else 0
    return max(float(peaks[peaks <= _MOST_STRETCH * usual].max(initial=0)), FAINTEST_WEIGHT)


def signed_heatmap(weights: np.ndarray, reach: float, tooltips: Any, marks: Any = "", **trace: Any) -> Trace:
    """Weights on a scale from -reach to reach. Cells beyond it carry an arrowhead, beside any other mark."""
    texts = np.char.add(np.select([weights > reach, weights < -reach], ["▲", "▼"], ""), marks)
    return heatmap(
        weights, DIVERGING, tooltips, zmin=-reach, zmax=reach, text=texts, texttemplate="%{text}", **trace
    )


def clipping_note(weights: np.ndarray, reach: float) -> str:
    return " ▲ and ▼ mark weights beyond the colour scale." if (np.abs(weights) > reach).any() else ""


def block_heatmap(run: Run, selected: tuple[int, int] | None = None) -> Figure:
    shares, chances, everyone = linked_shares(run), run.model.block_matrix_, range(run.k)
    titles = community_titles(run) if run.k <= _MOST_TITLED else [str(each + 1) for each in everyone]
    joint = "to" if run.network.directed else "and"
    ends = (
        "wholly in them"
        if run.is_mixed
        else "of average popularity"
        if run.model.settings()["degree_correction"]
        else "in them"
    )

    def describe(a: int, b: int) -> str:
        text = f"{titles[a]}\n{joint} {titles[b]}\n{block_statement(run, a, b).text}\n"
        text += f"The model's chance for two nodes {ends} (B): {odds(chances[a, b])}"
        if run.stability:
            text += f" ({odds(run.stability.block_low[a, b])} to {odds(run.stability.block_high[a, b])})"
        return text

    cells = chance_heatmap(
        shares,
        shares[~np.isnan(shares)],
        [[describe(a, b) for b in everyone] for a in everyone],
        hoverongaps=False,
        customdata=[[pick("block", f"{a}-{b}") for b in everyone] for a in everyone],
    )
    if run.k <= 7:
        texts = [
            ["" if np.isnan(share) else odds(share).replace("in ", "in<br>") for share in row]
            for row in shares
        ]
        cells |= {"text": texts, "texttemplate": "%{text}", "showscale": False}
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
        "Share of pairs that are linked",
        "Counted over all pairs of a member of the row and a member of the column. The stronger the colour, "
        "the larger the share, on a logarithmic scale.",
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
    ends = "from “{}” to “{}”" if run.network.directed else "between “{}” and “{}”"
    ends = "inside “{}”" if source == target else ends
    title = f"{counted(total, 'link')} {ends.format(titles[source], titles[target])}"
    caption = block_statement(run, source, target).text.replace("\n", ": ") + "."
    return table.table(title, caption, columns, total)


def weight_heatmap(run: Run) -> Figure:
    indices = top_covariates(run, max(1, _COVARIATES_SHOWN // run.k))
    names, titles = list(run.network.covariates.names[indices]), community_titles(run)
    weights, marks = run.model.weights_[indices].T, covariate_marks(run)[indices].T
    is_established = findings(run).established[indices].T != 0
    doubts = np.select([~is_established.any(axis=0), (marks == "shaky").all(axis=0)], [CHANCE, SHAKY], "")
    columns = Labels.of_covariates(names, doubts.tolist())
    verdicts = np.where(marks == "shaky", "shaky", np.where(is_established, "established", "may be chance"))
    tooltips = [
        [
            f"{isolated(name)}\nin {title}\nWeight: {number(weight)} ({mark})"
            for name, weight, mark in zip(names, *row, strict=True)
        ]
        for title, *row in zip(titles, weights, verdicts, strict=True)
    ]
    words = weights[:, run.network.covariates.kinds[indices] != "number"]
    extent = words if 2 * words.size >= weights.size else weights  # a few numbers would wash the words out
    reach, questions = weight_reach(extent), np.where(marks == "shaky", "?", "")
    cells = signed_heatmap(weights, reach, tooltips, questions, customdata=[list(columns.picks)] * run.k)
    return plot(
        "The top covariates of each community (weights W)",
        "Red draws nodes into a community, blue keeps them out"
        + (", and ? marks a shaky weight." if run.stability else ".")
        + clipping_note(weights, reach)
        + (f" With “{CHANCE.strip()}”, no difference is beyond chance." if CHANCE in doubts else ""),
        [cells],
        rows=Labels.of_communities(run),
        columns=columns,
        xaxis={"tickangle": -45},
        height=170 + max(min(36 * run.k, 300), 18 * run.k, 110),
    )
