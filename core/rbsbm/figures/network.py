"""The network, coloured by community. Large ones are drawn as a stated sample."""

import hashlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from rbsbm.analysis.naming import community_titles
from rbsbm.analysis.nodes import linked_rows
from rbsbm.data.network import Network
from rbsbm.figures.figure import Figure, pick
from rbsbm.figures.layout import SPACING, node_positions
from rbsbm.figures.palette import community_colour
from rbsbm.run import Run, per_fit

MAX_NODES = 3_000
MAX_EDGES = 6_000
_SMALLEST_SLICE = 0.1


@dataclass(frozen=True, eq=False)
class _Drawing:
    rows: np.ndarray
    edges: np.ndarray  # (e, 2) positions in rows, in random order
    label_positions: dict[int, list[float]]
    spec: dict[str, Any]


def network_figure(
    run: Run, *, lit: np.ndarray | None = None, selected: str | None = None, height: int = 560
) -> Figure:
    """`lit` are the rows that keep their colour, and `selected` is the id of a node to point out."""
    drawing, network = _drawing(run), run.network
    # Behind lit nodes the links are only a faint backdrop, so fewer will do.
    rows, edges = drawing.rows, drawing.edges[: MAX_EDGES if lit is None else MAX_EDGES // 3]
    caption = "Each disc is a community, and a larger dot has more links"
    caption += "; a dot in slices belongs to several." if run.is_mixed else "."
    if len(rows) < network.n_nodes:
        caption += (
            f" Of {network.n_nodes:,} nodes, {len(rows):,} are drawn: the best linked of each community."
        )
    if len(edges) < network.n_edges:
        caption += f" {len(edges):,} of the {network.n_edges:,} links are drawn."
    position = np.flatnonzero(network.ids[rows] == selected)
    if selected is not None and not len(position):
        caption += " The selected node is not drawn."
    is_lit = np.isin(rows, rows if lit is None else lit)
    if lit is not None and is_lit.sum() < len(lit):
        caption += f" {is_lit.sum():,} of the {len(lit):,} nodes to light up are drawn."
    linked = np.union1d(*linked_rows(run, rows[position[0]])) if len(position) else rows[:0]
    spec = drawing.spec | {
        "height": height,
        "edges": edges,
        "lit": None if lit is None else is_lit.astype(int),
        # A few lit nodes among thousands have to be enlarged to be seen.
        "leastRadius": drawing.spec["bounds"][2] / 200 if is_lit.mean() < 0.15 else 0,
        "selected": position[0] if len(position) else None,
        "neighbours": np.flatnonzero(np.isin(rows, linked)),
        "legend": [
            {
                "number": str(community + 1),
                "title": title,
                "pick": pick("community", community),
                "colour": community_colour(community),
                "at": drawing.label_positions.get(community),
            }
            for community, title in enumerate(community_titles(run))
        ],
    }
    return Figure("network", "The network" if lit is None else "Where they are", caption, spec)


@per_fit
def _drawing(run: Run) -> _Drawing:
    rows = _best_linked(run)
    network, labels, degrees = run.network.of_nodes(rows), run.labels[rows], run.degrees[rows]
    positions = node_positions(network, run.memberships[rows]).round()
    radii = SPACING * (0.2 + 0.26 * np.sqrt(np.minimum(degrees / max(np.quantile(degrees, 0.99), 1), 1)))
    margin = 0.04 * np.ptp(positions, axis=0).max() + SPACING
    corner = positions.min(axis=0) - margin
    discs = {int(community): positions[labels == community] for community in np.unique(labels)}
    spec = {
        "layout": hashlib.sha256(positions.tobytes() + radii.tobytes()).hexdigest(),
        "bounds": [*corner, *(positions.max(axis=0) + margin - corner)],
        "nodes": {
            "x": positions[:, 0].astype(int).tolist(),
            "y": positions[:, 1].astype(int).tolist(),
            "radius": radii.round(1).tolist(),
            "name": network.names.tolist(),
            "pick": [pick("node", node) for node in network.ids],
            "degree": degrees.tolist(),
            "shares": [_slices(shares) for shares in run.memberships[rows]]
            if run.is_mixed
            else [[(label, 1)] for label in labels.tolist()],
        },
    }
    above = {c: [disc[:, 0].mean(), disc[:, 1].min() - SPACING / 2] for c, disc in discs.items()}
    return _Drawing(rows, _some_edges(network), above, spec)


def _best_linked(run: Run) -> np.ndarray:
    """All rows, or the same top share of each community."""
    order = np.lexsort((-run.degrees, run.labels))
    labels, sizes = run.labels[order], run.sizes
    standing = (np.arange(len(order)) - (np.cumsum(sizes) - sizes)[labels]) / sizes[labels]
    return np.sort(order[np.argsort(standing, kind="stable")[:MAX_NODES]])


def _some_edges(network: Network) -> np.ndarray:
    sources, targets, _ = network.edges()
    kept = np.random.default_rng(0).permutation(len(sources))[:MAX_EDGES]
    return np.column_stack([sources[kept], targets[kept]])


def _slices(shares: np.ndarray) -> list[tuple[int, float]]:
    """The communities that a node is noticeably part of, with shares that sum to 1."""
    kept = np.flatnonzero(shares >= min(_SMALLEST_SLICE, shares.max()))
    return list(zip(kept.tolist(), (shares[kept] / shares[kept].sum()).round(3).tolist(), strict=True))
