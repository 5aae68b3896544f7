"""Labelled networks that ship with networkx, graph-tool and scikit-learn."""

from collections.abc import Iterator
from dataclasses import replace

import networkx as nx
import numpy as np
from scipy import sparse
from sklearn import datasets
from sklearn.neighbors import kneighbors_graph
from sklearn.preprocessing import scale

from benchmarks import generated
from benchmarks.peers import call_graph_tool
from rbsbm.data.network import Network


def labelled(adjacency: sparse.sparray, classes: np.ndarray, covariates: np.ndarray | None = None) -> Network:
    network = generated.labelled(adjacency, classes)
    if covariates is None:
        return network
    return replace(network, covariates=Network.from_scipy(network.adjacency, covariates).covariates)


def networks() -> Iterator[tuple[str, Network]]:
    club = nx.karate_club_graph()
    yield (
        "karate club",
        labelled(nx.to_scipy_sparse_array(club), np.array([club.nodes[n]["club"] for n in club])),
    )
    for name in ("football", "polbooks", "adjnoun"):
        if shipped := call_graph_tool("collect", name):
            n = len(shipped["classes"])
            adjacency = sparse.coo_array((np.ones(len(shipped["edges"])), shipped["edges"].T), (n, n))
            yield name, labelled(adjacency, shipped["classes"])
    # Half of the columns make a graph of nearest neighbours; the other half are its covariates.
    for name in ("wine", "breast_cancer", "digits"):
        values, classes = getattr(datasets, f"load_{name}")(return_X_y=True)
        yield name, labelled(kneighbors_graph(scale(values[:, ::2]), 5), classes, values[:, 1::2])
