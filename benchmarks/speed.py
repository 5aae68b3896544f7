"""Whole fits, all starts included, and the cost of one sweep: python -m benchmarks.speed"""

import timeit
from collections.abc import Iterator
from functools import partial

import numpy as np

import rbsbm
from benchmarks import sizes
from benchmarks.common import load, print_table, true_k
from benchmarks.peers import timed_graph_tool
from rbsbm.data.network import Network
from rbsbm.models.ascent import DAMPING, soften
from rbsbm.models.encoding import Encoding
from rbsbm.models.links import Links
from rbsbm.models.partition import Balance, PartitionBound
from rbsbm.models.rbm import RBM
from rbsbm.parallel import single_threaded

CASES = (
    ("planted, k = 16", "pure", partial(sizes.planted, 100_000)),
    ("planted, k = 16", "pure", partial(sizes.planted, 1_000_000)),
    ("Synth-100000, k = 17", "pure", lambda: rbsbm.synth(100_000).network),
    ("planted, k = 16", "mixed", partial(sizes.planted, 20_000)),
)


def citation_fits() -> Iterator[list[object]]:
    for name in ("cora", "citeseer"):
        network = load(name)
        ours = np.median(
            timeit.repeat(partial(rbsbm.RBSBM(true_k(network)).fit, network), number=1, repeat=5)
        )
        runs = [run["seconds"] for seed in range(3) if (run := timed_graph_tool(network, seed))]
        theirs = np.median(runs) if runs else np.nan
        yield [name, f"{ours:.2f}", f"{theirs:.2f}", f"{theirs / ours:.1f}"]


def large_fits() -> Iterator[list[object]]:
    for name, model, make in CASES:
        network = make()
        score, seconds, gigabytes = sizes.measure(network, model)
        yield [
            name,
            model,
            f"{network.n_nodes:,}",
            f"{network.n_edges:,}",
            f"{score:.3f}",
            f"{seconds:.1f}",
            f"{gigabytes:.2f}",
        ]


def sweep_cost(name: str, network: Network) -> list[object]:
    links, k = Links(network, True, "none"), true_k(network)
    rbm = RBM(network.covariates, Encoding.learn(network.covariates, True, "gaussian"))
    bound = PartitionBound(links, rbm, Balance(1.0, rbm.first_smoothing))
    point = bound.at(soften(np.arange(network.n_nodes) % k, k))
    features, weights = rbm.features.matrix, point.weights.astype(np.float32)

    def products() -> object:
        return links.neighbours(point.memberships), features @ weights, features.T @ point.memberships

    with single_threaded():
        bare, whole = (
            1000 * min(timeit.repeat(work, number=3, repeat=10)) / 3
            for work in (products, partial(bound.step, point, DAMPING))
        )
    return [name, f"{bare:.2f}", f"{whole:.2f}", f"{whole / bare:.1f}"]


if __name__ == "__main__":
    print_table(["Network", "RB-SBM, s", "graph-tool, s", "Ratio"], citation_fits())
    networks = {name: load(name) for name in ("cora", "blogcatalog", "amazon_photo")}
    networks["planted, 100,000 nodes"] = sizes.planted(100_000)
    print_table(
        ["Network", "Sparse products, ms", "Sweep, ms", "Ratio"],
        (sweep_cost(*case) for case in networks.items()),
    )
    print_table(["Network", "Model", "Nodes", "Edges", "NMI", "Seconds", "Peak GB"], large_fits())
