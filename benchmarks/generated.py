"""Networks with planted groups, of the shapes that the tests and the benchmarks of an unknown k need."""

from dataclasses import replace

import networkx as nx
import numpy as np
from scipy import sparse

from rbsbm.data.covariates import Covariates, Group
from rbsbm.data.network import Network
from rbsbm.data.relations import Relation, matrix_of


def labelled(links: sparse.sparray, classes: np.ndarray, directed: bool = False) -> Network:
    """Any amount is one link. Self-loops go."""
    links = sparse.csr_array(links if directed else links + links.T, dtype=float)
    links = sparse.csr_array(links - sparse.diags_array(links.diagonal()) > 0, dtype=float)
    ids = np.array([f"{row:07d}" for row in range(len(classes))], dtype=object)
    return Network(
        ids, links, directed, Covariates.empty(len(ids)), ids, np.asarray(classes).astype(str).astype(object)
    )


def cliques(count: int, size: int, ring: bool = True) -> Network:
    graph = nx.ring_of_cliques(count, size) if ring else nx.caveman_graph(count, size)
    return labelled(nx.to_scipy_sparse_array(graph, sorted(graph)), np.arange(count * size) // size)


def lfr(n: int, mixing: float, seed: int) -> Network:
    """By networkx, with a mean degree near 20 and groups of 20 to 100."""
    graph = nx.LFR_benchmark_graph(
        n, 2.5, 1.5, mixing, average_degree=15, max_degree=50, min_community=20, max_community=100, seed=seed
    )
    classes = np.array([min(graph.nodes[node]["community"]) for node in range(n)])
    return labelled(nx.to_scipy_sparse_array(graph, range(n)), classes)


def draw_links(
    groups: np.ndarray, pull: np.ndarray, degree: float, skew: float, rng: np.random.Generator
) -> sparse.coo_array:
    """Each link goes from a node to a group drawn from its row of `pull`. Activities are log-normal."""
    n, activity = len(groups), rng.lognormal(0, skew, len(groups))
    sources = rng.choice(n, int(n * degree / 2), p=activity / activity.sum())
    targets = np.empty_like(sources)
    for group, row in enumerate(pull):
        own = np.flatnonzero(groups[sources] == group)
        chance = activity * (row / np.maximum(np.bincount(groups, activity, len(row)), 1e-9))[groups]
        targets[own] = rng.choice(n, len(own), p=chance / chance.sum())
    return sparse.coo_array((np.ones(len(sources)), (sources, targets)), (n, n))


def unequal(
    k: int,
    seed: int,
    flags: int = 0,
    directed: bool = False,
    mixing: float = 0.2,
    degree: float = 14,
    size: int = 40,
) -> Network:
    """Groups of a half to twice the `size`, with `flags` covariates that each go with one group."""
    rng = np.random.default_rng(seed)
    sizes = (size * 2 ** rng.uniform(-1, 1, k)).astype(int)
    groups = np.repeat(np.arange(k), sizes)
    pull = (1 - mixing) * np.eye(k) + mixing * sizes / sizes.sum()
    network = labelled(draw_links(groups, pull, degree, 0.3, rng), groups, directed)
    values = rng.random((len(groups), flags)) < np.where(groups[:, None] == np.arange(flags) % k, 0.6, 0.05)
    return with_flags(network, values)


def with_flags(network: Network, values: np.ndarray) -> Network:
    parts = [
        Covariates.of_group(Group(f"x{j}", "flag"), [f"x{j}"], x[:, None]) for j, x in enumerate(values.T)
    ]
    return replace(network, covariates=Covariates.join(network.n_nodes, parts))


def random_network(n: int, degree: float, seed: int, skew: float = 0.0, covariates: bool = False) -> Network:
    """No groups at all. Its covariates are flags, a category, numbers and words."""
    rng, nobody = np.random.default_rng(seed), np.zeros(n, dtype=int)
    network = labelled(draw_links(nobody, np.ones((1, 1)), degree, skew, rng), nobody)
    if not covariates:
        return network
    parts = [
        with_flags(network, rng.random((n, 5)) < 0.3).covariates,
        Covariates.of_group(Group("kind", "category"), "abcd", np.eye(4)[rng.integers(4, size=n)]),
        Covariates.of_group(Group("even", "number"), ["even"], rng.normal(size=(n, 1))),
        Covariates.of_group(Group("skewed", "number"), ["skewed"], rng.lognormal(size=(n, 1))),
        Covariates.of_group(Group("text", "bag"), (f"w{j}" for j in range(200)), rng.random((n, 200)) < 0.05),
    ]
    return replace(network, covariates=Covariates.join(n, parts))


def layered(case: str, seed: int, n: int = 600, k: int = 4) -> Network:
    """Groups that show only in "weights", "kinds" or "signs", in two "modes", or through noise.

    "noisy weights" and "noisy kinds" have clear links; "random weights" and "random kinds" have no groups.
    """
    rng, groups = np.random.default_rng(seed), np.arange(n) % k
    clear = 0.8 * np.eye(k) + 0.2 / k
    pull = clear if case in ("modes", "noisy weights", "noisy kinds", "links") else np.ones((k, k))
    base = labelled(draw_links(groups, pull, 10 if pull is clear else 24, 0.3, rng), groups)
    if case == "modes":
        modes = (np.arange(n) // k % 3 == 0).astype(np.int8)
        links = draw_links(groups, pull, 20, 0.3, rng)
        links.data *= modes[links.row] != modes[links.col]
        return replace(labelled(links, groups), modes=modes, mode_names=("people", "events"))
    sources, targets, ones = base.edges()
    same = (groups[sources] == groups[targets]) ^ (rng.random(len(ones)) < 0.1)

    def relation(name: str, kept: np.ndarray, amounts: np.ndarray = ones, negative: bool = False) -> Relation:
        links = matrix_of((sources[kept], targets[kept], amounts[kept]), n, False)
        return Relation(name, links, False, "none" if amounts is ones else "weight", negative)

    if case in ("kinds", "signs"):
        return base.with_relations(
            [relation("first", same), relation("second", ~same, negative=case == "signs")]
        )
    if case == "random kinds":
        kinds = rng.integers(3, size=len(ones))
        return base.with_relations([relation(f"kind {kind}", kinds == kind) for kind in range(3)])
    if case == "noisy kinds":
        noise = [
            Relation(f"noise {j}", random_network(n, 10, 9 * seed + j).adjacency, False, "none")
            for j in range(5)
        ]
        return base.with_relations([*noise, *base.relations])
    if case == "links":
        return base
    logs = (
        rng.normal(2.0 * (groups[sources] == groups[targets]), 0.7)
        if case == "weights"
        else rng.normal(0, 3, len(ones))
    )
    return base.with_relations([relation("links", ones > 0, np.exp(logs))])
