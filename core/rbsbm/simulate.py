"""Networks with known truth, drawn in time linear in their edges."""

from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from scipy import sparse
from scipy.special import softmax

from rbsbm.data.covariates import Covariates, Group, Kind
from rbsbm.data.network import Network
from rbsbm.data.relations import UNNAMED, Relation, matrix_of, merged, values_at
from rbsbm.errors import InputError
from rbsbm.limits import MAX_COMMUNITIES, MAX_RELATIONS
from rbsbm.models.likelihood.units.interval import Bernoulli, Bounded
from rbsbm.models.paper.boltzmann import Boltzmann, sample_simplex

STRUCTURES = ("assortative", "disassortative", "core-periphery")
_MOST_EDGES, _MOST_CELLS = 50_000_000, 500_000_000
_CHUNK = 50_000
_GIBBS_PASSES = 30
_WEIGHT_SPREAD = 0.5  # the standard deviation of the logarithm

Seed: TypeAlias = int | np.random.RandomState | np.random.Generator | None


@dataclass(frozen=True, eq=False)
class Simulation:
    """A generated network and its truth. The network's known classes are each node's top community."""

    network: Network
    memberships: np.ndarray  # (n, k)
    weights: np.ndarray  # (m, k) against the whole network, like a model's weights_
    block_matrix: np.ndarray  # (k, k)


def generator(random_state: Seed) -> np.random.Generator:
    """A RandomState or Generator is drawn from, and so moves on, as in scikit-learn."""
    try:
        return np.random.default_rng(random_state)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"random_state is {random_state!r}. Use a whole number from 0, a RandomState or a Generator."
        ) from error


def synth(
    n_nodes: int,
    n_communities: int | None = None,
    n_covariates: int = 100,
    *,
    mixed: bool = False,
    structure: str = "assortative",
    mean_degree: float | None = None,
    continuous: bool = False,
    equal_sizes: bool = True,
    directed: bool = True,
    random_state: Seed = 0,
) -> Simulation:
    """Draw the paper's Synth-n network, or its SynthMM-n-m-k.

    Each weight is 5 or -5 with chance 0.1 each, and otherwise 0. Cells of B are Beta(1, √n) where the
    structure is dense, and Beta(1, 10 √n) elsewhere.

    Parameters
    ----------
    n_nodes : int
        Number of nodes, 2 or more.
    n_communities : int, optional
        By default log2(n_nodes), rounded.
    n_covariates : int, default=100
        Number of covariates.
    mixed : bool, default=False
        Whether nodes divide themselves among communities, as in SynthMM.
    structure : {"assortative", "disassortative", "core-periphery"}, default="assortative"
        Whether links run mostly within communities, across them, or to a core.
    mean_degree : float, optional
        Rescales B so that a node has this many links on average.
    continuous : bool, default=False
        Whether covariates are numbers in [0, 1] in place of flags.
    equal_sizes : bool, default=True
        If False, the bias v is 0, as in the paper, and one community takes most nodes.
    directed : bool, default=True
        Whether links have a direction.
    random_state : int, RandomState, Generator or None, default=0
        The source of random draws. The same int gives the same result.

    Returns
    -------
    Simulation
        The ``network``, whose known classes are each node's top community, with its true ``memberships``
        (n, k), ``weights`` (m, k) and ``block_matrix`` (k, k).

    Examples
    --------
    >>> import rbsbm
    >>> truth = rbsbm.synth(256, n_covariates=20)
    >>> truth.memberships.shape, truth.weights.shape
    ((256, 8), (20, 8))
    """
    k = max(round(np.log2(max(n_nodes, 1))), 1) if n_communities is None else n_communities
    _check_sizes(n_nodes, k, n_covariates)
    if structure not in STRUCTURES:
        raise InputError(f"structure is {structure!r}. It must be one of {', '.join(STRUCTURES)}.")
    if mean_degree is not None and not mean_degree > 0:
        raise InputError(f"mean_degree is {mean_degree!r}. It must be above 0.")
    rng = generator(random_state)
    weights = rng.choice([5.0, -5.0, 0.0], (n_covariates, k), p=[0.1, 0.1, 0.8])
    machine = Boltzmann(weights, np.full(n_covariates, -2.0), np.zeros(k), np.full(n_covariates, continuous))
    if equal_sizes:
        machine.hidden_bias = -machine.log_masses()
    memberships = np.eye(k)[rng.choice(k, n_nodes, p=softmax(machine.log_masses()))]
    for _ in range(_GIBBS_PASSES if mixed else 0):
        for rows in _chunks(n_nodes):
            field = machine.field(machine.sample_visible(memberships[rows], rng))
            memberships[rows] = sample_simplex(field, memberships[rows], rng)

    dense = np.eye(k, dtype=bool) ^ (structure == "disassortative")
    if structure == "core-periphery":
        dense = np.add.outer(np.arange(k), np.arange(k)) < k  # nested: the further out, the fewer partners
    blocks = rng.beta(1, np.where(dense, 1, 10) * np.sqrt(n_nodes))
    if not directed:
        blocks = np.triu(blocks) + np.triu(blocks, 1).T
    if mean_degree is not None:
        shares = memberships.mean(axis=0)
        degree = (n_nodes - 1) * (shares @ blocks @ shares) * (2 if directed else 1)
        blocks = np.minimum(blocks * mean_degree / degree, 1)
    return _simulation(memberships, machine, blocks, directed, rng)


def planted(
    n_nodes: int,
    n_communities: int,
    n_covariates: int = 40,
    *,
    within: float = 0.2,
    across: float = 0.005,
    concentration: float | None = None,
    signal: float = 2.0,
    noise_covariates: int = 0,
    n_relations: int = 1,
    weight_ratio: float | None = None,
    negative: float = 0.0,
    two_mode: bool = False,
    directed: bool = False,
    random_state: Seed = 0,
) -> Simulation:
    """Draw a network with equal communities and the given chances of a link.

    Parameters
    ----------
    n_nodes : int
        Number of nodes, 2 or more.
    n_communities : int
        Number of communities.
    n_covariates : int, default=40
        Number of informative flags. They mark the communities in turn, one each.
    within : float, default=0.2
        Chance of a link inside a community.
    across : float, default=0.005
        Chance of a link between two communities.
    concentration : float, optional
        If given, memberships are mixed, from a symmetric Dirichlet with this parameter.
    signal : float, default=2.0
        What a flag's community adds to its log-odds, which are -2 elsewhere.
    noise_covariates : int, default=0
        Number of further flags, which are as common in every community.
    n_relations : int, default=1
        Kinds of link. The first has the chance `within` inside communities. The second has it between
        communities that are one apart on a ring, the third between those two apart, and so on.
    weight_ratio : float, optional
        If given, links have log-normal weights, this many times as heavy inside communities as across.
    negative : float, default=0.0
        Chance of a negative link between two communities, for a pair that has no other link.
    two_mode : bool, default=False
        Whether a third of the nodes are events, the rest people, and links join only a person and an event.
    directed : bool, default=False
        Whether links have a direction.
    random_state : int, RandomState, Generator or None, default=0
        The source of random draws. The same int gives the same result.

    Returns
    -------
    Simulation
        The ``network``, whose known classes are each node's top community, with its true ``memberships``
        (n, k), ``weights`` (m, k) and ``block_matrix`` (k, k), the chance of a link of any kind.

    Examples
    --------
    >>> import rbsbm
    >>> [relation.name for relation in rbsbm.planted(90, 3, negative=0.1).network.relations]
    ['positive', 'negative']
    >>> truth = rbsbm.planted(90, 3, n_covariates=6, noise_covariates=4)
    >>> truth.memberships.sum(axis=0).tolist(), truth.weights.shape
    ([30.0, 30.0, 30.0], (10, 3))
    """
    k, m = n_communities, n_covariates + noise_covariates
    _check_sizes(n_nodes, k, m)
    if not (0 <= within <= 1 and 0 <= across <= 1):
        raise InputError(f"within is {within!r} and across is {across!r}. Both are chances, from 0 to 1.")
    if concentration is not None and not concentration > 0:
        raise InputError(f"concentration is {concentration!r}. It must be above 0.")
    if n_relations not in range(1, MAX_RELATIONS):
        raise InputError(f"n_relations is {n_relations!r}. Use 1 to {MAX_RELATIONS - 1}.")
    if weight_ratio is not None and not 0 < weight_ratio < np.inf:
        raise InputError(f"weight_ratio is {weight_ratio!r}. It must be a number above 0.")
    if not 0 <= negative <= 1:
        raise InputError(f"negative is {negative!r}. It is a chance, from 0 to 1.")
    rng = generator(random_state)
    if concentration is None:
        memberships = np.eye(k)[rng.permutation(n_nodes) % k]
    else:
        memberships = rng.dirichlet(np.full(k, concentration), n_nodes)
    weights = np.zeros((m, k))
    weights[np.arange(n_covariates), np.arange(n_covariates) % k] = signal
    machine = Boltzmann(weights, np.full(m, -2.0), np.zeros(k), np.zeros(m, dtype=bool))
    steps = np.subtract.outer(np.arange(k), np.arange(k))
    blocks = [
        across + (within - across) * (((steps - apart) % k == 0) | ((steps + apart) % k == 0))
        for apart in range(n_relations)
    ]
    truth = _simulation(memberships, machine, blocks[0], directed, rng)
    if n_relations == 1 and weight_ratio is None and not negative and not two_mode:
        return truth
    blocks += [negative * (steps != 0)] if negative else []
    links = [truth.network.adjacency, *(_draw_links(memberships, each, directed, rng) for each in blocks[1:])]
    modes = (np.arange(n_nodes) >= 2 * n_nodes // 3).astype(np.int8) if two_mode else None
    relations = [
        Relation(name, matrix, directed, "none", index == n_relations)
        for index, (name, matrix) in enumerate(
            zip(_relation_names(n_relations, bool(negative)), links, strict=True)
        )
    ]
    if negative:
        sources, targets, _ = relations[-1].edges()
        relations[-1] = relations[-1].keeping(values_at(merged(relations[:-1]), sources, targets) == 0)
    if modes is not None:
        relations = [each.keeping(modes[each.edges()[0]] < modes[each.edges()[1]]) for each in relations]
    if weight_ratio is not None:
        relations = [_weighted(each, memberships, weight_ratio, rng) for each in relations]
    network = truth.network.with_relations(relations)
    if two_mode:
        network = replace(network, modes=modes, mode_names=("person", "event"))
    return replace(truth, network=network, block_matrix=1 - np.prod(1 - np.array(blocks), axis=0))


def _relation_names(count: int, signed: bool) -> list[str]:
    """As the reader names them, the negative one last."""
    if count == 1:
        return ["positive", "negative"] if signed else [UNNAMED]
    return [f"kind {number + 1}" for number in range(count)] + ["conflict (negative)"] * signed


def _weighted(
    relation: Relation, memberships: np.ndarray, ratio: float, rng: np.random.Generator
) -> Relation:
    sources, targets, _ = relation.edges()
    shared = [
        (memberships[sources[rows]] * memberships[targets[rows]]).sum(axis=1)
        for rows in _chunks(len(sources))
    ]
    weights = ratio ** np.concatenate([[], *shared]) * rng.lognormal(0, _WEIGHT_SPREAD, len(sources))
    links = matrix_of((sources, targets, weights), len(memberships), relation.directed)
    return replace(relation, links=links, amount="weight")


def _check_sizes(n: int, k: int, m: int) -> None:
    if n < 2 or m < 0 or not 1 <= k <= min(n, MAX_COMMUNITIES):
        raise InputError(
            f"Cannot simulate {n} nodes, {k} communities and {m} covariates. Ask for at least 2 nodes, "
            f"0 or more covariates, and from 1 to {MAX_COMMUNITIES} communities but no more than nodes."
        )
    if n * (m + k) > _MOST_CELLS:
        raise InputError(f"Nodes times covariates may be at most {_MOST_CELLS:,}. Ask for fewer of either.")


def _chunks(n: int) -> list[slice]:
    return [slice(first, first + _CHUNK) for first in range(0, n, _CHUNK)]


def _simulation(
    memberships: np.ndarray, machine: Boltzmann, blocks: np.ndarray, directed: bool, rng: np.random.Generator
) -> Simulation:
    n, m = len(memberships), len(machine.weights)
    adjacency = _draw_links(memberships, blocks, directed, rng)
    values = sparse.vstack(
        [sparse.csr_array(machine.sample_visible(memberships[rows], rng).T) for rows in _chunks(n)],
        format="csr",
    ).astype(np.float64)
    names = [f"x{number:0{len(str(m))}d}" for number in range(1, m + 1)]
    kind: Kind = "number" if machine.bounded.any() else "flag"
    covariates = Covariates(
        values,
        sparse.csr_array((n, m), dtype=bool),
        np.array(names, dtype=object),
        np.arange(m),
        tuple(Group(name, kind) for name in names),
    )
    ids = np.arange(1, n + 1).astype(str).astype(object)
    classes = np.array([f"class {number + 1}" for number in range(len(blocks))], dtype=object)
    network = Network(
        ids,
        adjacency,
        directed,
        covariates,
        ids,
        classes[memberships.argmax(axis=1)],
        ("This network is generated.",),
    )
    overall = (machine.expected(machine.natural) @ memberships.mean(axis=0))[:, None]
    weights = machine.natural - (Bounded if kind == "number" else Bernoulli).natural(overall)
    return Simulation(network, memberships, weights, blocks)


def _draw_links(
    memberships: np.ndarray, blocks: np.ndarray, directed: bool, rng: np.random.Generator
) -> sparse.csr_array:
    """Each pair is linked with chance z_iᵀ B z_j, exactly, without a visit to every pair.

    Poisson draws propose a few more pairs than needed; each is kept with the chance that corrects for it.
    """
    n, k = memberships.shape
    # As 1 - exp(-x) is concave, these rates propose a pair at least as often as it should be linked.
    rates = -np.log1p(-np.minimum(blocks, 1 - 1e-6))
    totals = memberships.sum(axis=0)
    expected = np.outer(totals, totals) * rates / (1 if directed else 2)
    if expected.sum() > _MOST_EDGES:
        raise InputError(
            f"That would be about {expected.sum():,.0f} edges, and the limit is {_MOST_EDGES:,}. "
            "Ask for fewer nodes or a lower mean degree."
        )
    counts = rng.poisson(expected)

    def ends(per_community: np.ndarray) -> np.ndarray:
        drawn = [
            rng.choice(n, count, p=memberships[:, a] / totals[a])
            for a, count in enumerate(per_community)
            if count
        ]
        return np.concatenate([np.empty(0, dtype=np.int64), *drawn])

    by_target_role = np.argsort(
        np.repeat(np.tile(np.arange(k, dtype=np.uint8), k), counts.ravel()), kind="stable"
    )
    sources, targets = ends(counts.sum(axis=1))[by_target_role], ends(counts.sum(axis=0))
    if not directed:
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    proposed = sparse.csr_array(((sources != targets).astype(float), (sources, targets)), (n, n))
    proposed.eliminate_zeros()
    sources, targets = proposed.tocoo().coords
    for rows in _chunks(proposed.nnz):
        first, second = memberships[sources[rows]], memberships[targets[rows]]
        chance, rate = (((first @ matrix) * second).sum(axis=1) for matrix in (blocks, rates))
        proposed.data[rows] = rng.random(len(chance)) * -np.expm1(-rate) <= chance
    proposed.eliminate_zeros()
    return proposed if directed else (proposed + proposed.T).tocsr()
