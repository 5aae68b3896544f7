"""How far to trust a fit: its stability, known classes, and other fits."""

from collections.abc import Sequence

import numpy as np

from rbsbm.analysis.agreement import Agreement, Comparison
from rbsbm.analysis.naming import community_titles
from rbsbm.analysis.wording import isolated, percent
from rbsbm.figures import table
from rbsbm.figures.figure import Figure, shorten
from rbsbm.figures.palette import SEQUENTIAL, community_colour, community_colours, translucent
from rbsbm.figures.plot import MOST_ROWS, Labels, axis, bars, community_rows, heatmap, literal, plot
from rbsbm.phrases import counted
from rbsbm.run import SHAKY_BELOW, Run, Stability

_MAX_CLASSES = 40
_MOST_FLOWING = 12


def stability_bars(run: Run, stability: Stability) -> Figure:
    shown, note = list(range(run.k)), ""
    if run.k > MOST_ROWS:
        shown = np.argsort(stability.communities, kind="stable")[:MOST_ROWS].tolist()
        note = f" These are the {MOST_ROWS} least stable of {run.k}."
    return bars(
        "Stability of each community",
        "How much of a community is found again in a refit; left of the dotted line it is marked as shaky."
        + note,
        Labels.of_communities(run).only(shown),
        stability.communities[shown],
        colours=[community_colour(run, community) for community in shown],
        tooltips=map(percent, stability.communities[shown]),
        xaxis={"range": [0, 1.06], "tickformat": ".0%"},
        reference=SHAKY_BELOW,
    )


def unstable_table(run: Run, stability: Stability) -> Figure:
    rows = np.flatnonzero((stability.nodes < 1) & run.network.placed)
    top = run.node_table(rows[np.argsort(stability.nodes[rows], kind="stable")[: table.MAX_ROWS]])
    return table.table(
        "The least certain nodes",
        "Stability is the share of refits that keep a node in its community.",
        [
            table.nodes("Node", top["id"], top["name"]),
            table.communities("Community", run, top["community"]),
            table.numbers("Stability", stability.nodes[top["row"]], percent),
        ],
        len(rows),
    )


def confusion_heatmap(run: Run, agreement: Agreement, among: Sequence[int] | None = None) -> Figure:
    rows, note = community_rows(run, among)
    totals = agreement.table.iloc[:, rows].sum(axis=1)
    totals = totals[totals > 0]
    shown = agreement.table.loc[totals.index[totals.rank(ascending=False, method="first") <= _MAX_CLASSES]]
    counts, classes = shown.to_numpy().T[rows], list(shown.index)
    titles = np.array(community_titles(run), dtype=object)[rows]
    tooltips = [
        [
            f"{counted(count, 'node')} of class {isolated(name)}\nin {title}"
            for name, count in zip(classes, row, strict=True)
        ]
        for title, row in zip(titles, counts, strict=True)
    ]
    unknown = int(run.sizes.sum() - agreement.table.to_numpy().sum())
    texts = np.where(counts > 0, counts.astype(str), "")
    return plot(
        "Communities against known classes",
        "Each cell counts nodes; one strong cell in every row and column is a perfect match."
        + note
        + (f" It leaves out {counted(unknown, 'node')} of unknown class." if unknown else "")
        + (f" The {_MAX_CLASSES} largest classes are shown." if len(totals) > _MAX_CLASSES else ""),
        [
            heatmap(
                counts,
                SEQUENTIAL,
                tooltips,
                zmin=0,
                text=texts,
                texttemplate="%{text}",
                showscale=False,
            )
        ],
        rows=Labels.of_communities(run).only(rows),
        columns=Labels.of_texts(classes),
        xaxis=axis("Known class", autotickangles=[0, -35]),
        height=150 + max(min(34 * len(rows), 280), 18 * len(rows), 130),
    )


def flow_diagram(first: Run, second: Run, comparison: Comparison) -> Figure:
    flows, note = comparison.flows, ""
    if first.k > MOST_ROWS:
        losses = np.bincount(comparison.moved["first"].astype(int), minlength=first.k)
        flows = flows[flows["first"].isin(np.argsort(-losses, kind="stable")[:_MOST_FLOWING])]
        note = f" Of this fit's {first.k} communities, these are the {_MOST_FLOWING} that lose the most."
    titles = [*community_titles(first), *community_titles(second)]
    sankey = {
        "type": "sankey",
        "arrangement": "fixed",
        "valueformat": ",d",
        "valuesuffix": " nodes",
        "textfont": {"shadow": "none"},
        "node": {
            "label": [literal(shorten(title, 44)) for title in titles],
            "color": [*community_colours(first), *community_colours(second)],
            "line": {"width": 0},
            "pad": 14,
        },
        "link": {
            "source": flows["first"],
            "target": flows["second"] + first.k,
            "value": flows["nodes"],
            "color": [translucent(community_colour(first, community), 0.28) for community in flows["first"]],
        },
    }
    return plot(
        "Who went where",
        "Bands carry nodes from this fit (left) to the other (right); thin ones are those who moved." + note,
        [sankey],
        height=max(340, 28 * int(flows[["first", "second"]].nunique().max())),
    )


def moved_table(first: Run, second: Run, comparison: Comparison, other: str = "In the other") -> Figure:
    top, other_titles = comparison.moved.head(table.MAX_ROWS), community_titles(second)
    return table.table(
        "Who moved",
        "Nodes whose community in the other fit is not the counterpart of the one here.",
        [
            table.nodes("Node", top["id"], top["name"]),
            table.communities("In this fit", first, top["first"]),
            table.texts(other, [other_titles[community] for community in top["second"]]),
        ],
        len(comparison.moved),
    )
