"""The cost of one sweep against its bare sparse products, on one core: python -m benchmarks.sweeps"""

import timeit
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks import sizes
from benchmarks.common import LABELLED, load, print_table, true_k
from rbsbm.data.network import Network
from rbsbm.models.ascent import DAMPING, soften
from rbsbm.models.encoding import Encoding, Unit
from rbsbm.models.links import Links
from rbsbm.models.mixed_fit import first_mixture
from rbsbm.models.partition import Balance, PartitionBound, community_sizes
from rbsbm.models.progress import Reporter
from rbsbm.models.rbm import RBM
from rbsbm.models.roles import Edges, MixtureBound
from rbsbm.models.search import Search, default_starts
from rbsbm.models.stacks import as_rows, to_lines, wide
from rbsbm.models.task import Task, stack_jobs
from rbsbm.parallel import single_threaded, workers

_SECONDS_FOR_A_CASE = 4.0

Work = Callable[[], object]


def networks() -> Iterator[tuple[str, Network]]:
    yield from ((name, load(name)) for name in (*LABELLED, "pubmed_no_covariates"))
    yield from ((f"planted, {n:,} nodes", sizes.planted(n)) for n in (100_000, 1_000_000))


def sweep_costs(name: str, network: Network) -> tuple[list[object], list[object]]:
    """A row for the pure model and one for the mixed model, all at the communities that the search finds."""
    links, k = Links(network, True, "none"), true_k(network)
    rbm = RBM(network.covariates, Encoding.learn(network.covariates, True, "gaussian"))
    task = Task(links, rbm, informed=True, use_covariates=True, seed=0)
    bound = PartitionBound(links, rbm, Balance(0.7, rbm.first_smoothing))
    starts = len(stack_jobs(task, k, range(default_starts(task, k)))[-1])
    with single_threaded(), workers(task, 1) as map_jobs:
        found = Search(task, map_jobs, k, Reporter()).best(bound.balance, 3).memberships
        stack = soften(np.repeat(found.argmax(axis=1)[:, None], starts, axis=1), k)
        *alone, edge_products, mixed = _milliseconds(*_pure_work(bound, found), *_mixed_work(bound, found))
        stacked = _milliseconds(*_pure_work(replace(bound, searching=True), stack)) / starts
    return (
        [name, *_cost(*alone), starts, *_cost(*stacked)],
        [name, *_cost(mixed, edge_products, alone[1])],
    )


def _cost(sweep: float, *products: float) -> list[str]:
    return [f"{sweep:.2f}", *(f"{sweep / bare:.1f}" for bare in products)]


def _pure_work(bound: PartitionBound, memberships: np.ndarray) -> tuple[Work, Work, Work]:
    """The whole sweep, its products as it runs them, and the same products on plain CSR matrices."""
    point, links, features = bound.at(memberships), bound.links, bound.rbm.features
    rows, weights, sizes = memberships.copy(), point.weights.astype(np.float32), community_sizes(memberships)
    own: list[Work] = [partial(factor.times, rows) for factor in links.factors]
    plain = [(matrix, wide(rows)) for matrix in (links.adjacency, links.reverse)[: len(own)]]
    if len(weights):
        repeats = 1 + (bound.searching and Unit.BAG in bound.rbm.units)  # again for a node's own words
        own += [partial(features.tally, rows, sizes), *[partial(features.times, weights)] * repeats]
        plain += [(features.matrix.T, wide(rows)), *[(features.matrix, wide(weights))] * repeats]
    return (
        partial(bound.step, point, DAMPING),
        lambda: [work() for work in own],
        lambda: [matrix @ values for matrix, values in plain],
    )


def _mixed_work(pure: PartitionBound, memberships: np.ndarray) -> tuple[Work, Work]:
    """The products over the edges, and the whole sweep, a few sweeps after the start."""
    links, rows, k = pure.links, memberships.copy(), memberships.shape[1]
    edges, field = Edges.of(links), as_rows(to_lines(pure.at(memberships).covariate_scores))
    bound = MixtureBound(links, edges, 2 / k, field, 0.0)
    point = bound.at(*first_mixture(links, rows))
    for _ in range(5):
        point = bound.step(point, DAMPING)
    return (
        lambda: (edges.weigh(rows, rows), edges.shares @ rows, edges.reverse_shares @ rows),
        partial(bound.step, point, DAMPING),
    )


def _milliseconds(*works: Work) -> np.ndarray:
    """The least time of each. They take turns, so that a slow spell of the machine falls on all."""
    turns: list[list[float]] = []
    while len(turns) < 5 or np.sum(turns) < _SECONDS_FOR_A_CASE:
        turns.append([timeit.timeit(work, number=3) for work in works])
    return 1000 * np.min(turns, axis=0) / 3


if __name__ == "__main__":
    pure_rows, mixed_rows = zip(*(sweep_costs(*case) for case in networks()), strict=True)
    print_table(["Network", "Sweep", "Own", "CSR", "Starts", "Stacked sweep", "Own", "CSR"], pure_rows)
    print_table(["Network", "Mixed sweep", "Own", "Pure model's own"], mixed_rows)
