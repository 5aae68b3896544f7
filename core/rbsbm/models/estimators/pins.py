"""Pins as users give them: node ids, each with the name of its group."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from rbsbm.data.network import Network
from rbsbm.errors import InputError
from rbsbm.limits import MAX_COMMUNITIES

_NAMED = 5


def number_groups(pins: Mapping[str, str], network: Network, k: int | None) -> tuple[np.ndarray, list[str]]:
    """Each node's group or -1, and the groups' names in the order of their numbers."""
    ids, names = [str(node) for node in pins], [str(name) for _, name in pins.items()]
    rows = pd.Index(network.ids).get_indexer(ids)
    if unknown := [repr(node) for node, row in zip(ids, rows, strict=True) if row < 0]:
        more = f" and {len(unknown) - _NAMED:,} more" if len(unknown) > _NAMED else ""
        raise InputError(
            f"The network has no node with the id {', '.join(unknown[:_NAMED])}{more}. "
            "Correct or remove those pins."
        )
    groups, numbers = np.unique(np.array(names, dtype=object), return_inverse=True)
    if len(groups) > (k or MAX_COMMUNITIES):
        remedy = "Ask for more communities, or join" if k else "Join"
        raise InputError(
            f"The pins name {len(groups)} groups, and each needs a community of its own, but there are at "
            f"most {k or MAX_COMMUNITIES}. {remedy} some groups."
        )
    of_node = np.full(network.n_nodes, -1)
    of_node[rows] = numbers
    if empty := np.setdiff1d(numbers, of_node[network.placed]).tolist():
        raise InputError(
            f"No node pinned to the group {groups[empty[0]]!r} has a link or a covariate, so no community "
            "can form around them. Pin another node to that group, or remove it."
        )
    return of_node, groups.tolist()
