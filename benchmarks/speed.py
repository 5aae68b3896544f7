"""Whole fits, all starts included: python -m benchmarks.speed"""

import timeit
from collections.abc import Iterator
from functools import partial

import numpy as np

import rbsbm
from benchmarks import sizes
from benchmarks.common import load, print_table, true_k
from benchmarks.peers import timed_graph_tool

SEEDS = 9
CASES = (
    ("planted, k = 16", "pure", partial(sizes.planted, 100_000)),
    ("planted, k = 16", "pure", partial(sizes.planted, 1_000_000)),
    ("Synth-100000, k = 17", "pure", lambda: rbsbm.synth(100_000).network),
    ("planted, k = 16", "mixed", partial(sizes.planted, 20_000)),
)


def citation_fits() -> Iterator[list[object]]:
    """The two take turns, so that a slow spell of the machine falls on both."""
    for name in ("cora", "citeseer"):
        network, ours, theirs = load(name), [], []
        for seed in range(SEEDS):
            fit = partial(rbsbm.RBSBM(true_k(network), random_state=seed).fit, network)
            ours.append(timeit.timeit(fit, number=1))
            run = timed_graph_tool(network, seed)
            theirs.append(float(run["seconds"]) if run else np.nan)
        yield [name, _with_range(ours), _with_range(theirs), f"{np.median(theirs) / np.median(ours):.1f}"]


def _with_range(seconds: list[float]) -> str:
    return f"{np.median(seconds):.2f} ({min(seconds):.2f} to {max(seconds):.2f})"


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


if __name__ == "__main__":
    print_table(["Network", "RB-SBM, s", "graph-tool, s", "Ratio"], citation_fits())
    print_table(["Network", "Model", "Nodes", "Edges", "NMI", "Seconds", "Peak GB"], large_fits())
