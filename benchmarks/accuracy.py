"""NMI with the true k, beside other methods: python -m benchmarks.accuracy [NAME...]"""

import sys

from benchmarks import peers
from benchmarks.common import LABELLED, load, nmi, print_table, scores, spread
from rbsbm.data.network import Network


def peer(method: peers.Timed, network: Network, seeds: int) -> str:
    found = [method(network, seed) for seed in range(seeds)]
    values = [nmi(network, result[0]) for result in found if result]
    return spread(values) if values else "n/a"


def row(name: str, network: Network) -> list[str]:
    return [
        name,
        spread(scores(network, 10)),
        peer(peers.graph_tool, network, 1)
        if network.n_edges <= peers.MOST_EDGES_FOR_GRAPH_TOOL
        else "not run",
        peer(peers.k_means, network, 3),
    ]


if __name__ == "__main__":
    print_table(
        ["Network", "RB-SBM", "graph-tool", "k-means"],
        (row(name, load(name)) for name in sys.argv[1:] or LABELLED),
    )
