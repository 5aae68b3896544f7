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
from rbsbm.models.encoding import Encoding
from rbsbm.models.links import Links
from rbsbm.models.partition import Balance, PartitionBound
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
    task, balance = (
        Task(links, rbm, informed=True, use_covariates=True, seed=0),
        Balance(0.7, rbm.first_smoothing),
    )
    starts, bound = (
        len(stack_jobs(task, k, range(default_starts(task, k)))[-1]),
        PartitionBound(links, rbm, balance),
    )
    with single_threaded(), workers(task, 1) as map_jobs:
        found = Search(task, map_jobs, k, Reporter()).best(balance, 3).memberships
        stack = soften(np.repeat(found.argmax(axis=1)[:, None], starts, axis=1), k)
        bare, alone, edge_products, mixed = _milliseconds(
            *_pure_work(bound, found), *_mixed_work(bound, found)
        )
        wide_bare, stacked = _milliseconds(
            *_pure_work(replace(bound, searching=True, temperature=1.5), stack)
        )
    return (
        [
            name,
            f"{bare:.2f}",
            _cost(alone, bare),
            starts,
            f"{wide_bare / starts:.2f}",
            _cost(stacked / starts, wide_bare / starts),
        ],
        [name, f"{edge_products:.2f}", _cost(mixed, edge_products), f"{mixed / bare:.1f}"],
    )


def _cost(sweep: float, products: float) -> str:
    return f"{sweep:.2f} ({sweep / products:.1f})"


def _pure_work(bound: PartitionBound, memberships: np.ndarray) -> tuple[Work, Work]:
    """The products as SciPy does them on CSR matrices, and the whole sweep."""
    point, links, features = bound.at(memberships), bound.links, bound.rbm.features.matrix
    columns, weights = wide(memberships).copy(), wide(point.weights).astype(np.float32)
    products = [(links.adjacency, columns), (features.T, columns), (features, weights)]
    if links.directed:
        products.append((links.reverse, columns))
    if bound.searching and bound.rbm.own_influence(point.tally, bound.balance.smoothing) is not None:
        products.append((features, weights))
    return lambda: [matrix @ values for matrix, values in products], partial(bound.step, point, DAMPING)


def _mixed_work(pure: PartitionBound, memberships: np.ndarray) -> tuple[Work, Work]:
    """The products over the edges, and the whole sweep, a few sweeps after the start."""
    links, rows, k = pure.links, memberships.copy(), memberships.shape[1]
    edges, field = Edges.of(links), as_rows(to_lines(pure.at(memberships).covariate_scores))
    bound = MixtureBound(links, edges, 2 / k, field, 0.0)
    concentrations = 1 + rows * (links.edge_ends + 2 * k)[:, None].astype(np.float32)
    point = bound.at(concentrations, rows.T @ (links.adjacency @ rows))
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
    print_table(
        ["Network", "Products", "Sweep", "Starts in a stack", "Stacked products", "Stacked sweep"], pure_rows
    )
    print_table(["Network", "Edge products", "Mixed sweep", "Over the pure products"], mixed_rows)
