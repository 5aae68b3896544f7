"""NMI with the true k, beside other methods: python -m benchmarks.accuracy [NAME...]"""

import sys
from collections.abc import Callable

import numpy as np

from benchmarks import peers
from benchmarks.common import LABELLED, load, nmi, print_table, scores, spread
from rbsbm.data.network import Network

HEADER = ["Network", "RB-SBM", "`--preset paper`", "Leiden", "graph-tool", "k-means"]


def peer(method: Callable[[Network, int], np.ndarray | None], network: Network, seeds: int) -> str:
    found = [method(network, seed) for seed in range(seeds)]
    values = [nmi(network, labels) for labels in found if labels is not None]
    return spread(values) if values else "n/a"


def row(name: str, network: Network) -> list[str]:
    return [
        name,
        spread(scores(network, 10)),
        spread(scores(network, 1, preset="paper")),
        peer(peers.leiden, network, 10),
        peer(peers.graph_tool, network, 1),
        peer(peers.k_means, network, 3),
    ]


if __name__ == "__main__":
    print_table(HEADER, (row(name, load(name)) for name in sys.argv[1:] or LABELLED))
