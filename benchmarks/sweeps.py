"""The cost of one sweep against its bare sparse products, on one core: python -m benchmarks.sweeps"""

import math
import operator
import timeit
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice

import numpy as np
from scipy import sparse

from benchmarks import sizes
from benchmarks.common import LABELLED, load, print_table, true_k
from rbsbm.data.network import Network
from rbsbm.models.ascent import DAMPING, soften
from rbsbm.models.encoding import Encoding, Unit
from rbsbm.models.links import Links
from rbsbm.models.mixed_fit import first_mixture
from rbsbm.models.partition import Balance, PartitionBound
from rbsbm.models.progress import Reporter
from rbsbm.models.rbm import RBM
from rbsbm.models.roles import Edges, MixtureBound
from rbsbm.models.search import Search, default_starts
from rbsbm.models.stacks import as_rows, to_lines, wide
from rbsbm.models.task import Task, stack_jobs
from rbsbm.parallel import single_threaded, workers

_SECONDS_FOR_A_CASE = 3.0
_WORTH_TRYING_DENSELY = 0.02  # of filled cells

Work = Callable[[], object]
Forms = list[Work]  # ways to get one product from SciPy or BLAS


def networks() -> Iterator[tuple[str, Network]]:
    yield from ((name, load(name)) for name in (*LABELLED, "pubmed_no_covariates"))
    yield from ((f"planted, {n:,} nodes", sizes.planted(n)) for n in (100_000, 1_000_000))


def sweep_costs(name: str, network: Network) -> list[object]:
    """Of one start, a stack and the mixed model, all at the communities that the search finds."""
    links, k = Links(network, True, "none"), true_k(network)
    rbm = RBM(network.covariates, Encoding.learn(network.covariates, True, "gaussian"))
    task = Task(links, rbm, informed=True, use_covariates=True, seed=0)
    bound = PartitionBound(links, rbm, Balance(0.7, rbm.first_smoothing))
    starts = len(stack_jobs(task, k, range(default_starts(task, k)))[-1])
    with single_threaded(), workers(task, 1) as map_jobs:
        found = Search(task, map_jobs, k, Reporter()).best(bound.balance, 3).memberships
        stack = soften(np.repeat(found.argmax(axis=1)[:, None], starts, axis=1), k)
        alone = _costs(*_pure_work(bound, found))
        stacked = _costs(*_pure_work(replace(bound, searching=True), stack), starts=starts)
        mixed = _costs(*_mixed_work(bound, found))
    return [name, *alone, starts, *stacked, *mixed]


def _costs(sweep: Work, products: list[Forms], starts: int = 1) -> list[str]:
    """Milliseconds for each start, and the ratio to the products, each in its fastest form."""
    whole, *parts = _milliseconds(sweep, *chain.from_iterable(products))
    times = iter(parts)
    bare = sum(min(islice(times, len(forms))) for forms in products)
    return [f"{whole / starts:.3g}", f"{whole / bare:.2f}"]


def _forms(matrix: sparse.sparray, values: np.ndarray) -> Forms:
    forms = [matrix.tocsr(), matrix.tocsc()]
    if matrix.nnz > _WORTH_TRYING_DENSELY * math.prod(matrix.shape):
        forms += [matrix.toarray(order="C"), matrix.toarray(order="F")]
    return [partial(operator.matmul, form, np.ascontiguousarray(wide(values), np.float32)) for form in forms]


def _pure_work(bound: PartitionBound, memberships: np.ndarray) -> tuple[Work, list[Forms]]:
    point, links, features = bound.at(memberships), bound.links, bound.rbm.features.matrix
    products = [_forms(links.adjacency, memberships)]
    if links.directed:
        products.append(_forms(links.reverse, memberships))
    if features.shape[1]:
        products += [_forms(features, point.weights), _forms(features.T, memberships)]
    if bound.searching and Unit.BAG in bound.rbm.units:  # again for a node's own words
        products.append(_forms(features, point.weights))
    return partial(bound.step, point, DAMPING), products


def _mixed_work(pure: PartitionBound, memberships: np.ndarray) -> tuple[Work, list[Forms]]:
    """A few sweeps after the start."""
    links, rows, k = pure.links, memberships.copy(), memberships.shape[1]
    edges, field = Edges.of(links), as_rows(to_lines(pure.at(memberships).covariate_scores))
    bound = MixtureBound(links, edges, 2 / k, field, 0.0)
    point = bound.at(*first_mixture(links, rows))
    for _ in range(5):
        point = bound.step(point, DAMPING)
    masses: Forms = [partial(edges.weigh, rows, rows)]
    return partial(bound.step, point, DAMPING), [
        masses,
        _forms(edges.matrix, rows),
        _forms(edges.matrix.T, rows),
    ]


def _milliseconds(*works: Work) -> np.ndarray:
    """The least time of each. They take turns, so that a slow spell of the machine falls on all."""
    turns: list[list[float]] = []
    while len(turns) < 5 or np.sum(turns) < _SECONDS_FOR_A_CASE:
        turns.append([timeit.timeit(work, number=3) for work in works])
    return 1000 * np.min(turns, axis=0) / 3


if __name__ == "__main__":
    columns = ["Network", "One start", "Ratio", "Starts", "Stacked", "Ratio", "Mixed", "Ratio"]
    print_table(columns, [sweep_costs(*case) for case in networks()])
