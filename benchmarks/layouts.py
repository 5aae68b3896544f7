"""The force layout beside igraph's: CPU seconds, and how well the picture keeps neighbours together.

RBSBM_DATA=... python -m benchmarks.layouts [NETWORK ...]
"""

import random
import sys
import time
from collections.abc import Callable, Iterator

import igraph
import numpy as np
from scipy.spatial import KDTree

import rbsbm
from benchmarks.common import load, print_table
from rbsbm.data.network import Network
from rbsbm.figures.network.layout import force_positions

NETWORKS = ("cora", "polblogs", "openflights", "dblp_authors", "planted")
PLANTED_NODES = 100_000
# With the most nodes that each is run on, to keep within minutes.
PEERS = {"fruchterman_reingold": PLANTED_NODES, "drl": 15_000, "kamada_kawai": 3_500}


def preservation(network: Network, positions: np.ndarray) -> float:
    """The mean share of a node's d neighbours that are among the d nodes nearest to it."""
    links, tree = (network.adjacency + network.adjacency.T).tocsr(), KDTree(positions)
    linked = np.flatnonzero(np.diff(links.indptr))
    shares = []
    for node in np.random.default_rng(0).permutation(linked)[:3000]:
        neighbours = links.indices[links.indptr[node] : links.indptr[node + 1]]
        nearest = tree.query(positions[node], len(neighbours) + 1)[1]
        shares.append(np.isin(neighbours, nearest).mean())
    return float(np.mean(shares))


def measured(network: Network, lay_out: Callable[[], np.ndarray]) -> str:
    started = time.process_time()
    positions = lay_out()
    seconds = time.process_time() - started
    return f"{preservation(network, positions):.3f} in {seconds:.1f} s"


def planted() -> Network:
    """20 groups, with 16 links a node inside and 4 outside."""
    return rbsbm.planted(PLANTED_NODES, 20, 4, within=320 / PLANTED_NODES, across=4.2 / PLANTED_NODES).network


def row(name: str) -> Iterator[str]:
    network = planted() if name == "planted" else load(name)
    graph = igraph.Graph(network.n_nodes, np.column_stack(network.edges()[:2]).tolist()).simplify()
    yield from (name, f"{network.n_nodes:,}", f"{network.n_edges:,}")
    yield measured(network, lambda: force_positions(network))
    for peer, most in PEERS.items():
        random.seed(0)
        is_run = network.n_nodes <= most
        yield measured(network, lambda: np.array(graph.layout(peer).coords)) if is_run else "not run"  # noqa: B023


if __name__ == "__main__":
    force_positions(rbsbm.planted(100, 2, 4).network)  # loads the compiled loops
    print_table(["Network", "Nodes", "Links", "Ours", *PEERS], map(row, sys.argv[1:] or NETWORKS))
