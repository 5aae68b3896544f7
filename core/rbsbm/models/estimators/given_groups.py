"""How well a grouping that is given, and not fitted, explains the links."""

from dataclasses import replace

import numpy as np

from rbsbm.data.covariates import Covariates
from rbsbm.data.network import Network
from rbsbm.models.likelihood.block_prior import learn_cells
from rbsbm.models.likelihood.layers import Layer, make_layers

# With more groups, all cells between groups share one rate, so that nothing is k x k.
MOST_TOLD_APART = 250


class LinkEvidence:
    """The evidence of the links among some nodes in the default model, with B and its prior integrated out.

    A fit also pays for saying which node is where. A given grouping does not: it was known beforehand.
    """

    def __init__(self, network: Network, rows: np.ndarray) -> None:
        bare = replace(network, covariates=Covariates.empty(network.n_nodes))
        layers = make_layers(bare.of_nodes(rows), degree_correction=True, layered=True)
        self._layers = [(layer, layer.adjacency.tocoo()) for layer in layers if layer.adjacency.nnz]

    def __call__(self, labels: np.ndarray) -> float:
        """In nats, up to a constant. `labels` count from 0, and follow the rows."""
        return sum(
            _evidence(layer, labels, labels[links.row], labels[links.col], links.data)
            for layer, links in self._layers
        )


def _evidence(
    layer: Layer, labels: np.ndarray, starts: np.ndarray, ends: np.ndarray, counts: np.ndarray
) -> float:
    k, (sending, receiving) = int(labels.max()) + 1, layer.activities.T[[0, -1]].astype(float)
    sent, received = np.bincount(labels, sending), np.bincount(labels, receiving)
    edges_within = np.bincount(starts, counts * (starts == ends), k)
    pairs_within = sent * received - np.bincount(labels, sending * receiving)
    if k <= MOST_TOLD_APART:
        apart = ~np.eye(k, dtype=bool) if layer.directed else np.triu(np.ones((k, k), dtype=bool), 1)
        edges = np.bincount(starts * k + ends, counts, k * k).reshape(k, k)[apart]
        pairs = np.outer(sent, received)[apart]
    else:
        edges = layer.pair_share * np.array([counts.sum(dtype=float) - edges_within.sum()])
        pairs = layer.pair_share * np.array([sent.sum() * received.sum() - sent @ received])
    within = layer.pair_share * edges_within, layer.pair_share * pairs_within
    cells = within, (edges, pairs)
    return sum(learn_cells(layer.family, links, room, layer.density)[1] for links, room in cells)
