"""The user's own columns about nodes, under their own names."""

from itertools import pairwise

import numpy as np
import pandas as pd

from rbsbm.data.network import Network


def node_columns(network: Network, *, lists: bool = True) -> pd.DataFrame:
    """One row a node, with nulls where a cell is missing. `lists` adds words and tags, joined by "; "."""
    covariates, columns = network.covariates, {}
    values, missing = covariates.values.tocsc(), covariates.missing.tocsc()
    bounds = np.searchsorted(covariates.group_of, np.arange(len(covariates.groups) + 1))
    for index, (group, (first, last)) in enumerate(zip(covariates.groups, pairwise(bounds), strict=True)):
        if group.kind == "bag" and not lists:
            continue
        part = values[:, first:last].tocsr()
        if group.kind in ("number", "flag"):
            cells = pd.Series(part.toarray().ravel(), dtype="boolean" if group.kind == "flag" else float)
        else:
            names = [name.removeprefix(f"{group.name}: ") for name in covariates.names[first:last]]
            held = np.array(names, dtype=object)[part.indices].tolist()
            cells = pd.Series(["; ".join(held[a:b]) or None for a, b in pairwise(part.indptr)], dtype=object)
        columns[group.name] = cells.mask(missing[:, [index]].toarray().ravel())
    return pd.DataFrame(columns, index=range(network.n_nodes))
