"""Arrays for the nodes are lines in single precision: (k, n), or (starts, k, n) for a stack."""

from typing import Any

import numpy as np
from scipy import sparse

SOURCE_DIGEST: str

def times(matrix: sparse.csr_array, rows: np.ndarray, as_lines: bool, /) -> np.ndarray:
    """matrix @ rows."""

def tally(matrix: sparse.csr_array, lines: np.ndarray, /) -> np.ndarray:
    """matrixᵀ @ memberships, from lines to rows."""

def evaluate_links(
    adjacency: sparse.csr_array,
    reverse: sparse.csr_array | None,
    activities: np.ndarray,
    block_constants: np.ndarray,
    poisson: bool,
    memberships: np.ndarray,
    exact: bool,
    temperature: float,
    edge_counts: np.ndarray | None,
    /,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, Any]:
    """The scores, then the fields of `Blocks`. Undirected links have no reverse."""

def sizes_and_entropy(memberships: np.ndarray, /) -> tuple[np.ndarray, Any]: ...
def move_memberships(
    link_scores: np.ndarray,
    covariate_scores: np.ndarray | None,
    log_sizes: np.ndarray,
    memberships: np.ndarray,
    length: float,
    /,
) -> np.ndarray: ...
def fit_words(sums: np.ndarray, shares: np.ndarray, smoothing: float, /) -> tuple[np.ndarray, np.ndarray]:
    """Weights as rows, like the sums, and the gain of each community."""

def fit_numbers(
    sums: np.ndarray,
    seen: np.ndarray,
    squares: np.ndarray,
    nodes: np.ndarray,
    smoothing: float,
    least_variance: float,
    /,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Weights and offsets, (m, starts, k) like the sums, and the gain of each start."""

def describe_dirichlets(
    concentrations: np.ndarray, field: np.ndarray, mixing: float, /
) -> tuple[np.ndarray, np.ndarray, float]:
    """The means, E ln z, and field · means less the divergence from the prior."""

def move_concentrations(
    role_counts: np.ndarray,
    link_field: np.ndarray,
    field: np.ndarray,
    means: np.ndarray,
    concentrations: np.ndarray,
    mixing: float,
    length: float,
    /,
) -> np.ndarray: ...
def sum_roles(
    edges: sparse.csr_array, directed: bool, edge_ends: np.ndarray, logs: np.ndarray, log_rate: np.ndarray, /
) -> tuple[np.ndarray, np.ndarray, float]:
    """Role counts, edge counts, and the sum of ln mass."""
