"""DataFrames, networkx graphs and SciPy matrices to a Network, through the same reader as files."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from rbsbm.data.covariates import Covariates
from rbsbm.data.network import Network
from rbsbm.errors import InputError
from rbsbm.reading.columns.attributes import check_covariate_count
from rbsbm.reading.columns.encoders import COUNTS, bag
from rbsbm.reading.columns.kinds import MIN_BAG_COLUMNS
from rbsbm.reading.formats.objects import networkx_tables, scipy_tables
from rbsbm.reading.reader import read_network, read_tables
from rbsbm.reading.table import distinct


def from_pandas(edges: Any, nodes: Any, covariates: Any, options: Mapping[str, Any]) -> Network:
    return read_network(edges=edges, nodes=nodes, covariates=covariates, **options)


def from_networkx(graph: Any, options: Mapping[str, Any]) -> Network:
    return read_tables(lambda _: networkx_tables(graph), options).result()


def from_scipy(
    adjacency: Any,
    covariates: Any,
    ids: Iterable[Any] | None,
    names: Iterable[Any] | None,
    options: Mapping[str, Any],
) -> Network:
    words = None
    if covariates is not None and not isinstance(covariates, pd.DataFrame):
        covariates, words = _frame_or_bag(covariates, names)
    network = read_tables(lambda _: scipy_tables(adjacency, ids, covariates), options).result()
    return network if words is None else replace(network, covariates=words)


def _frame_or_bag(matrix: Any, names: Iterable[Any] | None) -> tuple[pd.DataFrame, Covariates | None]:
    """Many sparse counts become a bag at once, so that they are never dense. Their frame has no columns."""
    matrix = matrix if sparse.issparse(matrix) else np.asarray(matrix)
    if matrix.ndim != 2:
        raise InputError(f"The covariates have the shape {matrix.shape}. Give a matrix with one row a node.")
    width = matrix.shape[1]
    check_covariate_count(width)
    labels = (
        [f"x{i:0{len(str(width))}d}" for i in range(width)] if names is None else distinct(map(str, names))
    )
    if len(labels) != width:
        raise InputError(f"There are {len(labels)} names for {width} covariates. Give one for each column.")
    if sparse.issparse(matrix) and width >= MIN_BAG_COLUMNS and (matrix.tocsr().data >= 0).all():
        return pd.DataFrame(index=range(matrix.shape[0])), bag(COUNTS, labels, matrix.copy())
    return pd.DataFrame(matrix.toarray() if sparse.issparse(matrix) else matrix, columns=labels), None
