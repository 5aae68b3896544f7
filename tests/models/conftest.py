import numpy as np
import pytest
from scipy import sparse

from rbsbm.data.covariates import Covariates, Group
from rbsbm.data.network import Network
from rbsbm.models.inference.problem import Problem
from rbsbm.models.likelihood.encoding import Encoding
from rbsbm.models.likelihood.layers import make_layers
from rbsbm.models.likelihood.rbm import RBM
from rbsbm.models.likelihood.units.family import UnitChoice


def _make_network(n, directed, kinds=(), missing=0.0, density=0.4, counts=False, seed=0):
    rng = np.random.default_rng(seed)
    links = (rng.random((n, n)) < density) * (rng.integers(1, 4, (n, n)) if counts else 1.0)
    np.fill_diagonal(links, 0)
    if not directed:
        links = np.triu(links) + np.triu(links).T
    draw = {
        "flag": lambda: (np.arange(n) % 2 == rng.integers(2, size=n) * rng.integers(2, size=n))[:, None],
        "category": lambda: np.eye(3)[rng.permutation(n) % 3],
        "number": lambda: rng.normal(40, 10, (n, 1)),
        "bag": lambda: rng.random((n, 5)) < 0.5,
    }
    parts = []
    for number, kind in enumerate(kinds):
        absent = rng.random(n) < missing
        values = draw[kind]() * ~absent[:, None]
        names = [f"{kind} {number}.{column}" for column in range(values.shape[1])]
        parts.append(Covariates.of_group(Group(f"{kind} {number}", kind), names, values, absent))
    ids = np.array([f"n{row:04d}" for row in range(n)], dtype=object)
    return Network(ids, sparse.csr_array(links, dtype=float), directed, Covariates.join(n, parts), ids)


@pytest.fixture
def make_network():
    """A small random network with covariates of the given kinds."""
    return _make_network


def _make_problem(network, corrected=True, prior="none", activity=True, unit="gaussian"):
    rbm = RBM(network.covariates, Encoding.learn(network.covariates, UnitChoice(activity, unit)))
    return Problem(make_layers(network, corrected, True), rbm, prior, bool(rbm.families), seed=0)


@pytest.fixture
def make_problem():
    """A network as a fit sees it, but with its nodes in their own order."""
    return _make_problem
