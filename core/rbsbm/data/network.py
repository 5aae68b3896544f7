"""A network with its node covariates: what every reader returns and every model takes."""

import hashlib
import json
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from importlib import import_module
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse

from rbsbm.data.covariates import Covariates


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Nodes keep the order of the node table. Every per-node result follows `ids`."""

    ids: np.ndarray  # (n,) unique text
    adjacency: sparse.csr_array  # (n, n) float64 ones, or counts; no self-loops; symmetric if undirected
    directed: bool
    covariates: Covariates
    names: np.ndarray  # (n,) text to display; the id where there is none
    classes: np.ndarray | None = None  # (n,) known classes as text, "" where unknown; no fit reads them
    notes: tuple[str, ...] = ()

    @staticmethod
    def from_pandas(edges: Any, nodes: Any = None, covariates: Any = None, **options: Any) -> "Network":
        """From DataFrames: an edge list or adjacency matrix, a node table, and long-form covariates."""
        return _converter("from_pandas")(edges, nodes, covariates, options)

    @staticmethod
    def from_networkx(graph: Any, **options: Any) -> "Network":
        """From a networkx graph. Node attributes are read as the columns of a node table are."""
        return _converter("from_networkx")(graph, options)

    @staticmethod
    def from_scipy(
        adjacency: Any,
        covariates: Any = None,
        *,
        ids: Iterable[Any] | None = None,
        covariate_names: Iterable[Any] | None = None,
        **options: Any,
    ) -> "Network":
        """From an (n, n) matrix, and an (n, m) matrix or a DataFrame of covariates in the same order."""
        return _converter("from_scipy")(adjacency, covariates, ids, covariate_names, options)

    def __repr__(self) -> str:
        edges = f"{self.n_edges} {'directed' if self.directed else 'undirected'} edges"
        return f"Network({self.n_nodes} nodes, {edges}, {len(self.covariates)} covariates)"

    @property
    def n_nodes(self) -> int:
        return len(self.ids)

    @property
    def n_edges(self) -> int:
        """Distinct pairs: ordered if directed, else unordered."""
        return int(self.adjacency.nnz if self.directed else self.adjacency.nnz // 2)

    @cached_property
    def has_counts(self) -> bool:
        """Whether edges carry counts, which calls for the Poisson link model."""
        return bool((self.adjacency.data != 1).any())

    @cached_property
    def canonical_order(self) -> np.ndarray:
        """Rows sorted by id. Random draws made in this order do not depend on the order of the input."""
        return pc.sort_indices(pa.array(self.ids, pa.large_string())).to_numpy().astype(np.int64)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of everything but the notes, for caching."""
        covariates = self.covariates
        texts = [
            None if t is None else t.tolist() for t in (self.ids, self.names, self.classes, covariates.names)
        ]
        groups = [asdict(group) for group in covariates.groups]
        header = [bool(self.directed), texts, groups, covariates.group_of.tolist()]
        digest = hashlib.sha256(json.dumps(header).encode())
        for matrix in (self.adjacency, covariates.values, covariates.missing):
            matrix = matrix if matrix.has_sorted_indices else matrix.sorted_indices()
            for part, dtype in ((matrix.indptr, "<i8"), (matrix.indices, "<i8"), (matrix.data, "<f8")):
                digest.update(np.ascontiguousarray(part, dtype).data)
        return digest.hexdigest()

    def edges(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Source rows, target rows and counts, one entry for each of `n_edges`."""
        cells = self.adjacency.tocoo() if self.directed else sparse.triu(self.adjacency, format="coo")
        return cells.row, cells.col, cells.data

    def with_edges(self, sources: np.ndarray, targets: np.ndarray, counts: np.ndarray) -> "Network":
        """The same nodes with other edges, given as `edges` returns them."""
        adjacency = sparse.csr_array((counts.astype(np.float64), (sources, targets)), self.adjacency.shape)
        adjacency.eliminate_zeros()
        return replace(self, adjacency=adjacency if self.directed else (adjacency + adjacency.T).tocsr())

    def of_nodes(self, rows: np.ndarray) -> "Network":
        """The network among these rows, in this order."""
        adjacency = self.adjacency[rows][:, rows]
        adjacency.sort_indices()
        return replace(
            self,
            ids=self.ids[rows],
            adjacency=adjacency,
            covariates=self.covariates.of_nodes(rows),
            names=self.names[rows],
            classes=None if self.classes is None else self.classes[rows],
        )


def _converter(name: str) -> Callable[..., Network]:
    """The reader behind a `from_*` shorthand, found on first use as the public names are."""
    return getattr(import_module("rbsbm.reading.converting"), name)
