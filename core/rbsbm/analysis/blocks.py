"""The edges behind the block matrix."""

import numpy as np
import pandas as pd

from rbsbm.analysis.claims import Claim, Statement
from rbsbm.analysis.nodes import linked_rows
from rbsbm.analysis.profiles import indicator, ratio
from rbsbm.analysis.wording import number, odds
from rbsbm.errors import InputError
from rbsbm.models.estimators.mixed import RBMMSBM
from rbsbm.phrases import counted
from rbsbm.run import Run, per_fit


@per_fit
def link_counts(run: Run) -> np.ndarray:
    """(k, k) edges from members of one community to members of another. Symmetric if undirected."""
    counts = (indicator(run).T @ run.network.adjacency.sign() @ indicator(run)).toarray().astype(int)
    return counts if run.network.directed else counts - np.diag(counts.diagonal() // 2)


@per_fit
def pair_counts(run: Run) -> np.ndarray:
    """(k, k) the pairs of members that could be linked, ordered if links have a direction."""
    pairs = np.outer(run.sizes, run.sizes) - np.diag(run.sizes)
    if (modes := run.network.modes) is not None:  # only pairs across the two modes
        by_mode = [np.bincount(run.labels[modes == mode], minlength=run.k) for mode in np.unique(modes)]
        pairs = np.outer(run.sizes, run.sizes) - sum(np.outer(sizes, sizes) for sizes in by_mode)
    return pairs if run.network.directed else pairs - np.diag(pairs.diagonal() // 2)


def linked_shares(run: Run) -> np.ndarray:
    """(k, k) NaN where there is no pair."""
    return ratio(link_counts(run), pair_counts(run), np.nan)


@per_fit
def times_expected(run: Run) -> np.ndarray:
    """(k, k) links, over as many as there would be if the network's links fell on pairs at random."""
    pairs = pair_counts(run) if run.network.directed else np.triu(pair_counts(run))
    return linked_shares(run) * pairs.sum() / max(run.network.n_edges, 1)


def block_statement(run: Run, source: int, target: int) -> Statement:
    """What can be counted about a cell of B, one fact a line."""
    links, pairs = int(link_counts(run)[source, target]), int(pair_counts(run)[source, target])
    counts = Claim(source, "links to", links, pairs, other=target)
    if not pairs:
        return Statement("No pair of members", (counts,))
    times = Claim(source, "times expected", float(times_expected(run)[source, target]), other=target)
    return Statement(
        f"{counted(links, 'link')} among {counted(pairs, 'pair')} ({odds(links / pairs)})\n"
        f"{number(times.value)} times as many as if links fell at random",
        (counts, times),
    )


def block_edges(run: Run, source: int, target: int, limit: int = 1000) -> tuple[int, pd.DataFrame]:
    """How many edges run between the members of two communities, and the first of them."""
    run.check_community(source)
    run.check_community(target)
    *both, counts = run.network.edges()
    ends = np.array(both)
    first, second = run.labels[ends]
    forward = (first == source) & (second == target)
    backward = (first == target) & (second == source) & ~forward & (not run.network.directed)
    found = np.flatnonzero(forward | backward)
    prominence = run.degrees[ends[:, found]].sum(axis=0)
    shown = found[np.lexsort((-prominence, -counts[found]))[:limit]]
    table = run.pair_table(*np.where(backward[shown], ends[::-1, shown], ends[:, shown]))
    return len(found), table.assign(count=counts[shown])


def edge_roles(run: Run, node: str) -> pd.DataFrame:
    """The likeliest role of both ends of each of a node's edges, under the mixed model."""
    row = run.row(node)
    outgoing, incoming = linked_rows(run, row)
    sources = np.concatenate([np.full(len(outgoing), row), incoming])
    targets = np.concatenate([outgoing, np.full(len(incoming), row)])
    source_roles, target_roles = _role_chances(run, sources, targets)
    return run.pair_table(sources, targets).assign(
        source_role=source_roles.argmax(axis=1),
        source_chance=source_roles.max(axis=1),
        target_role=target_roles.argmax(axis=1),
        target_chance=target_roles.max(axis=1),
    )


def _role_chances(run: Run, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """(2, e, k)"""
    if not isinstance(run.model, RBMMSBM):
        raise InputError("Only the mixed model gives the ends of an edge roles. Fit RBMMSBM.")
    return np.array(run.model.edge_roles(sources, targets))
