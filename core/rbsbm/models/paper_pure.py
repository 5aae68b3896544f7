"""The paper's procedure for RB-SBM: batches of nodes, annealing, and one gradient step an iteration."""

import numpy as np

from rbsbm.models.ascent import softmax
from rbsbm.models.boltzmann import Boltzmann, Chains
from rbsbm.models.encoding import Unit
from rbsbm.models.partition import Balance, PartitionBound, community_sizes
from rbsbm.models.progress import Reporter
from rbsbm.models.rbm import RBM
from rbsbm.models.solution import Solution
from rbsbm.models.stacks import to_lines
from rbsbm.models.task import Task

ITERATIONS = 1000
STAGE = "Following the paper's procedure"
_BATCH = 256
_FIRST_EXPONENT = 0.3


def anneal(memberships: np.ndarray, exponent: float) -> np.ndarray:
    """The paper's h(x), which pulls values toward 1/2 so that no community dies early."""
    pulled = (2 * np.minimum(memberships, 1 - memberships).clip(0)) ** exponent / 2
    pulled = np.where(memberships <= 0.5, pulled, 1 - pulled)
    return pulled / pulled.sum(axis=1, keepdims=True)


def first_machine(rbm: RBM, k: int, rng: np.random.Generator) -> Boltzmann:
    """u at the overall rates, and small random W to break the tie of q = 1/k."""
    weights = 0.01 * rng.standard_normal((len(rbm.units), k))
    return Boltzmann(weights, rbm.origin(), np.zeros(k), rbm.units == Unit.BOUNDED)


def as_scores(machine: Boltzmann, rbm: RBM) -> tuple[np.ndarray, np.ndarray]:
    """W and u as weights and offsets against the whole network."""
    origin = rbm.origin()[:, None]
    return machine.natural - origin, machine.normalisers(machine.natural) - machine.normalisers(origin)


def has_settled(history: list[float]) -> bool:
    """The procedure has no stopping rule, and sampled gradients keep its bound jittering."""
    if len(history) < 40:
        return False
    *_, before, last = (part.mean() for part in np.array_split(np.array(history), 10))
    return bool(abs(last - before) < 2e-3 * abs(last))


def follow_paper(task: Task, k: int, iterations: int | None, exact: bool, reporter: Reporter) -> Solution:
    links, rbm, n = task.links, task.rbm, task.links.n_nodes
    rng = np.random.default_rng(task.seed)
    machine, chains = first_machine(rbm, k, rng), Chains(k, mixed=False, rng=rng)
    memberships = np.full((n, k), 1 / k)
    exponents = np.linspace(_FIRST_EXPONENT, 1, iterations or ITERATIONS)
    history = []
    link_scores = links.evaluate(to_lines(memberships), memberships)[0]
    weights, offsets = as_scores(machine, rbm)
    log_sizes = machine.log_masses() - machine.log_psi()
    for exponent in exponents:
        batch = rng.choice(n, min(n, _BATCH), replace=False)
        scores = link_scores.T + rbm.features.scores(weights, offsets, memberships.dtype) + log_sizes
        memberships[batch] = anneal(softmax(scores[batch]), exponent)

        sizes = community_sizes(memberships)
        tally = rbm.features.tally(memberships, sizes)
        machine.ascend(tally, sizes, machine.exact_moments() if exact else chains.moments(machine))
        weights, offsets = as_scores(machine, rbm)
        log_sizes = machine.log_masses() - machine.log_psi()

        link_scores, blocks = links.evaluate(to_lines(memberships), memberships)
        link_bound = blocks.evidence + links.constant
        covariates = rbm.baseline + (tally.sums * weights - tally.seen * offsets).sum()
        history.append(
            link_bound + covariates + sizes @ log_sizes - (memberships * np.log(memberships)).sum()
        )
        reporter.show(STAGE, len(history) / len(exponents), history[-1], memberships)

    bound = PartitionBound(links, rbm, Balance(1.0, rbm.first_smoothing))
    point = bound.at(memberships)._replace(weights=weights, offsets=offsets, log_sizes=log_sizes)
    return bound.solution(point, history, has_settled(history))
