from itertools import combinations, permutations

import numpy as np
import pytest
from scipy import special, stats

from rbsbm.models.inference.dirichlets import describe
from rbsbm.models.inference.mixture import MixtureBound
from rbsbm.models.likelihood.links import LinkTerm
from rbsbm.models.paper.mixed import PairRoles

N, K, EDGE_COUNT = 7, 3, 1.5


def divergence_of_b(links, blocks):
    """From the default prior, by SciPy's entropies. The posterior's shape is known from the edge counts."""
    a = 1 + EDGE_COUNT * (np.ones((K, K)) if links.directed else 1 - np.eye(K) / 2)
    if links.plan.family_name == "poisson":
        entropy = stats.gamma(a, scale=blocks.cost / a).entropy()
        log_prior = -np.log(links.density) - blocks.cost / links.density
    else:
        entropy, beta = stats.beta(a, a / blocks.mean - a).entropy(), 1 / links.density - 1
        log_prior = np.log(beta) - (beta - 1) * blocks.cost
    return -(entropy + log_prior)[np.ones((K, K), bool) if links.directed else np.triu_indices(K)].sum()


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("corrected", [True, False])
def test_linear_time_bound_matches_a_loop_over_pairs(make_network, make_problem, directed, corrected):
    rng, network = np.random.default_rng(0), make_network(N, directed, density=0.6)
    A, links = network.adjacency.toarray(), make_problem(network, corrected).layers[0]
    concentrations, field = rng.gamma(2, size=(N, K)) + 0.2, rng.normal(size=(N, K))
    point = MixtureBound([LinkTerm(links)], 0.7, field, 0).at(concentrations, [np.full((K, K), EDGE_COUNT)])
    z, (found,) = point.memberships, point.roles
    blocks = found.blocks
    logs = special.digamma(concentrations) - special.digamma(concentrations.sum(axis=1))[:, None]
    theta = np.outer(A.sum(axis=1), A.sum(axis=0)) / A.sum(axis=1).mean() ** 2

    prior = special.gammaln(K * 0.7) - K * special.gammaln(0.7)
    total = sum(stats.dirichlet(row).entropy() + prior for row in concentrations) - 0.3 * logs.sum()
    total += (field * z).sum() - divergence_of_b(links, blocks)
    counts, link_field, edges = np.zeros((N, K)), np.zeros((N, K)), np.zeros((K, K))
    for i, j in (permutations if directed else combinations)(range(N), 2):
        exposure = theta[i, j] if corrected else 1 - A[i, j]
        total -= exposure * z[i] @ blocks.cost @ z[j]
        link_field[i] -= exposure * blocks.cost @ z[j]
        link_field[j] -= exposure * z[i] @ blocks.cost
        if A[i, j]:
            roles = np.exp(logs[i][:, None] + logs[j] + blocks.log_rate)
            total += np.log(roles.sum() * (theta[i, j] if corrected else 1))
            edges += roles / roles.sum()
            counts[i] += roles.sum(axis=1) / roles.sum()
            counts[j] += roles.sum(axis=0) / roles.sum()
    assert point.elbo == pytest.approx(total, abs=1e-4)
    np.testing.assert_allclose(found.counts, counts, atol=1e-5)
    np.testing.assert_allclose(found.edge_counts, edges if directed else edges + edges.T, atol=1e-5)
    np.testing.assert_allclose(found.field, link_field, atol=1e-5)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("prior", ["none", (0.01, 1.0)])
def test_single_precision_follows_double_even_with_roles_all_but_ruled_out(
    make_network, make_problem, directed, prior
):
    rng, links = np.random.default_rng(0), make_problem(make_network(300, directed, density=0.03)).layers[0]
    concentrations = np.where(rng.random((300, 8)) < 0.7, 0.004, rng.gamma(1, 30, size=(300, 8)))
    field, points = rng.normal(0, 40, size=(300, 8)), []
    for dtype in (np.float32, np.float64):
        bound = MixtureBound([LinkTerm(links, prior)], 0.03, field.astype(dtype), 0)
        points.append(bound.step(bound.at(concentrations.astype(dtype), [100 * np.eye(8)]), 1.0))
    single, double = points
    assert single.memberships.dtype == np.float32
    assert single.elbo == pytest.approx(double.elbo, rel=1e-4)
    np.testing.assert_allclose(single.memberships, double.memberships, atol=1e-3)
    np.testing.assert_allclose(single.roles[0].counts.sum(axis=1), links.edge_ends, rtol=1e-4)


@pytest.mark.parametrize("directed", [True, False])
def test_updating_the_roles_of_all_pairs_never_lowers_their_bound(make_network, make_problem, directed):
    rng = np.random.default_rng(0)
    roles = PairRoles(
        LinkTerm(make_problem(make_network(N, directed), False).layers[0], "paper"),
        rng.dirichlet(np.ones(K), N),
    )
    logs, bounds = describe(rng.gamma(2, size=(N, K)), 1.0)[1], []
    for _ in range(10):
        blocks, link_bound = roles.blocks()
        bounds.append(link_bound + (roles.role_counts() * logs).sum() + roles.entropy())
        roles.update(logs, blocks)
    assert np.diff(bounds).min() > -1e-9
    assert bounds[-1] > bounds[0] + 1
    np.testing.assert_allclose(roles.role_counts().sum(axis=1), (N - 1) * (1 + directed))
