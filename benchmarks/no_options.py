"""The answer with no options, beside other tools: python -m benchmarks.no_options [headline|planted|noise]"""

import sys
import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import rbsbm
from benchmarks import generated, peers, unseen
from benchmarks.common import LABELLED, ami, print_table, read, true_k
from rbsbm.data.network import Network

SEEDS = 5
PUBLIC = (*LABELLED, "pubmed_no_covariates", "openflights", "wikispeedia_people")
SOCIAL = ("highschool_contacts", "workplace_log", "ukfaculty", "aucs")

Draw = Callable[[int], Network]


def ours(draw: Draw, model: type[rbsbm.RBSBM | rbsbm.RBMMSBM] = rbsbm.RBSBM) -> tuple[str, str]:
    """AMI, k and seconds of the level that opens, and the AMI of the best level."""
    rows = []
    for seed in range(SEEDS):
        network, began = draw(seed), time.perf_counter()
        fit = model(random_state=seed).fit(network)
        seconds, scores = time.perf_counter() - began, [ami(network, labels) for labels in fit.levels_]
        rows.append((scores[fit.level_], fit.n_communities_, seconds, max(scores)))
    return _cell(rows), f"{np.mean(rows, axis=0)[3]:.3f}"


def theirs(method: peers.Timed, draw: Draw, seeds: int) -> str:
    rows = []
    for seed in range(seeds):
        network = draw(seed)
        if (result := method(network, seed)) is None:
            return "n/a"
        rows.append((ami(network, result[0]), len(set(result[0])), result[1]))
    return _cell(rows)


def _cell(rows: list) -> str:
    (score, *_), (_, k, seconds, *_) = np.mean(rows, axis=0), np.median(rows, axis=0)
    return (
        f"{score:.3f} / {k:.0f} / {seconds:.2g}"
        if seconds < 100
        else f"{score:.3f} / {k:.0f} / {seconds:.0f}"
    )


def headline_row(name: str, network: Network) -> list[object]:
    def draw(_: int) -> Network:
        return network

    quick = [theirs(method, draw, SEEDS) for method in (peers.leiden, peers.infomap)]
    is_small = network.n_edges <= peers.MOST_EDGES_FOR_GRAPH_TOOL
    slow = [
        theirs(partial(peers.graph_tool, model=m), draw, 1) if is_small else "not run"
        for m in ("nested", "planted")
    ]
    return [name, true_k(network), *ours(draw), *quick, *slow]


def headline() -> None:
    header = [
        "Network",
        "Classes",
        "RB-SBM",
        "Its best level",
        "Leiden",
        "Infomap",
        "graph-tool, nested",
        "graph-tool, planted",
    ]
    print_table(header, (headline_row(name, read(name)) for name in (*PUBLIC, *SOCIAL)))
    print_table(header, (headline_row(*named) for named in unseen.networks()))


PLANTED: dict[str, Draw] = {
    "Three cliques of 4": lambda _: generated.cliques(3, 4, ring=False),
    "Ring of 30 cliques of 5": lambda _: generated.cliques(30, 5),
    **{
        f"LFR, {n:,} nodes, mixing {mixing}": partial(generated.lfr, n, mixing)
        for n in (1000, 5000)
        for mixing in (0.3, 0.5)
    },
    "2 unequal groups": partial(generated.unequal, 2),
    "12, with covariates": partial(generated.unequal, 12, flags=24),
    "40, directed": partial(generated.unequal, 40, directed=True),
    "150": partial(generated.unequal, 150),
    "150, directed, with covariates": partial(generated.unequal, 150, flags=100, directed=True),
    "4 that link across": lambda seed: (
        rbsbm.planted(1000, 4, 0, within=0.001, across=0.022, random_state=seed).network
    ),
    "4 in covariates alone": lambda seed: (
        rbsbm.planted(1000, 4, signal=2.2, within=0.005, across=0.005, random_state=seed).network
    ),
}
LAYERED = {
    "4 in the weights alone": "weights",
    "4 in the kinds alone": "kinds",
    "4 in the signs alone": "signs",
    "4 in two modes": "modes",
    "4 in clear links": "links",
    "The same, with random weights": "noisy weights",
    "The same, with five relations of noise": "noisy kinds",
}


def planted() -> None:
    def row(name: str, draw: Draw) -> list[str]:
        return [
            name,
            ours(draw)[0],
            *(theirs(method, draw, SEEDS) for method in (peers.leiden, peers.infomap)),
        ]

    header = ["Planted", "RB-SBM", "Leiden", "Infomap"]
    print_table(header, (row(*case) for case in PLANTED.items()))
    draws = {name: partial(generated.layered, case) for name, case in LAYERED.items()}
    layered = partial(peers.graph_tool, model="layered")
    print_table(
        [*header, "graph-tool, layered"],
        ([*row(*case), theirs(layered, case[1], 1)] for case in draws.items()),
    )


def noise_rows() -> Iterator[list[str]]:
    draws = {20: 40, 50: 30, 200: 20, 1000: 6, 5000: 2}
    kinds: dict[str, Callable[[int, int], Network]] = {
        "Mean degree 3": lambda n, seed: generated.random_network(n, 3, seed),
        "Mean degree 8": lambda n, seed: generated.random_network(n, 8, seed),
        "Skewed degrees": lambda n, seed: generated.random_network(n, 5, seed, skew=1),
        "Noise covariates": lambda n, seed: generated.random_network(n, 5, seed, covariates=True),
        "Random weights": lambda n, seed: generated.layered("random weights", seed, n),
        "Random kinds": lambda n, seed: generated.layered("random kinds", seed, n),
    }
    for name, make in kinds.items():
        ones = [
            sum(rbsbm.RBSBM().fit(make(n, seed)).n_communities_ == 1 for seed in range(count))
            for n, count in draws.items()
        ]
        yield [name, *(f"{one} of {count}" for one, count in zip(ones, draws.values(), strict=True))]


def noise() -> None:
    print_table(["One community", "20 nodes", "50", "200", "1,000", "5,000"], noise_rows())


if __name__ == "__main__":
    rbsbm.RBSBM().fit(generated.cliques(3, 4))  # so that loading the loops is in no network's time
    for table in (headline, planted, noise):
        if table.__name__ in sys.argv[1:] or not sys.argv[1:]:
            table()
