"""The edges behind the block matrix."""

import numpy as np
import pandas as pd

from rbsbm.analysis.nodes import linked_rows
from rbsbm.analysis.profiles import indicator
from rbsbm.errors import InputError
from rbsbm.models.mixed import RBMMSBM
from rbsbm.run import Run, per_fit


@per_fit
def link_counts(run: Run) -> np.ndarray:
    """(k, k) edges from members of one community to members of another. Symmetric if undirected."""
    counts = (indicator(run).T @ run.network.adjacency.sign() @ indicator(run)).toarray().astype(int)
    return counts if run.network.directed else counts - np.diag(counts.diagonal() // 2)


def block_edges(run: Run, source: int, target: int, limit: int = 1000) -> tuple[int, pd.DataFrame]:
    """How many edges lie behind a cell of B, and the first of them.

    Under the mixed model an edge belongs to the likeliest roles of its ends, whatever their top communities.
    """
    run.check_community(source)
    run.check_community(target)
    ends, roles, counts, chances = _edges_with_roles(run)
    forward = (roles[0] == source) & (roles[1] == target)
    backward = (roles[0] == target) & (roles[1] == source) & ~forward & (not run.network.directed)
    found = np.flatnonzero(forward | backward)
    prominence = run.degrees[ends[:, found]].sum(axis=0)
    shown = found[np.lexsort((-prominence, -counts[found], -chances[found]))[:limit]]
    table = run.pair_table(*np.where(backward[shown], ends[::-1, shown], ends[:, shown]))
    table["count"] = counts[shown]
    return len(found), table.assign(chance=chances[shown]) if run.is_mixed else table


@per_fit
def _edges_with_roles(run: Run) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Ends (2, e), their communities or roles (2, e), counts (e,), and the chance of those roles (e,)."""
    sources, targets, counts = run.network.edges()
    ends = np.array([sources, targets])
    if not run.is_mixed:
        return ends, run.labels[ends], counts, np.ones(len(counts))
    roles = _role_chances(run, sources, targets)
    return ends, roles.argmax(axis=2), counts, roles.max(axis=2).prod(axis=0)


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
