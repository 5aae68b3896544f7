"""Whole fits, all starts included, and the cost of one sweep: python -m benchmarks.speed"""

import timeit
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

import rbsbm
from benchmarks import sizes
from benchmarks.common import LABELLED, load, print_table, true_k
from benchmarks.peers import timed_graph_tool
from rbsbm.data.network import Network
from rbsbm.models.ascent import DAMPING, soften
from rbsbm.models.encoding import Encoding
from rbsbm.models.links import Links
from rbsbm.models.partition import Balance, PartitionBound
from rbsbm.models.rbm import RBM
from rbsbm.models.search import default_starts
from rbsbm.models.stacks import wide
from rbsbm.models.task import Task, stack_jobs
from rbsbm.parallel import run_jobs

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


def sweep_costs(name: str, network: Network) -> list[object]:
    """Of one start alone, as at the end of a fit, and for each start of a stack, as in the search."""
    links, k = Links(network, True, "none"), true_k(network)
    rbm = RBM(network.covariates, Encoding.learn(network.covariates, True, "gaussian"))
    task = Task(links, rbm, informed=True, use_covariates=True, seed=0)
    starts = len(stack_jobs(task, k, range(default_starts(task, k)))[-1])
    stack = soften(np.random.default_rng(0).integers(k, size=(network.n_nodes, starts)), k)
    bound = PartitionBound(links, rbm, Balance(1.0, rbm.first_smoothing))
    cases = (bound, stack[:, 0].copy()), (replace(bound, searching=True), stack)
    (bare, alone), (wide_bare, stacked) = (
        next(run_jobs(_time_sweep, of, [at], n_jobs=1)) for of, at in cases
    )
    costs = (f"{sweep:.2f} ({sweep / bare:.1f})" for sweep in (alone, stacked / starts))
    return [name, f"{bare:.2f}", *costs, starts, f"{stacked / wide_bare:.1f}"]


def _time_sweep(bound: PartitionBound, memberships: np.ndarray) -> np.ndarray:
    """Milliseconds for a sweep's sparse products, and for all of it."""
    point, links, features = bound.at(memberships), bound.links, bound.rbm.features.matrix
    columns, weights = wide(memberships), wide(point.weights).astype(np.float32)
    products = [(links.adjacency, columns), (features.T, columns), (features, weights)]
    if links.directed:
        products.append((links.reverse, columns))
    if bound.searching and bound.rbm.own_influence(point.tally, bound.balance.smoothing) is not None:
        products.append((features, weights))
    works = lambda: [matrix @ values for matrix, values in products], partial(bound.step, point, DAMPING)
    return 1000 * np.min([[timeit.timeit(work, number=3) for work in works] for _ in range(30)], axis=0) / 3


if __name__ == "__main__":
    print_table(["Network", "RB-SBM, s", "graph-tool, s", "Ratio"], citation_fits())
    networks = {name: load(name) for name in LABELLED}
    networks["planted, 100,000 nodes"] = sizes.planted(100_000)
    print_table(
        ["Network", "Sparse products", "Sweep alone", "Sweep in a stack", "Starts", "Stack ratio"],
        (sweep_costs(*case) for case in networks.items()),
    )
    print_table(["Network", "Model", "Nodes", "Edges", "NMI", "Seconds", "Peak GB"], large_fits())
