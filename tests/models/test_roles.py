from itertools import combinations, permutations

import numpy as np
import pytest
from scipy import optimize, special, stats

from rbsbm.models.links import Links
from rbsbm.models.paper_mixed import PairRoles
from rbsbm.models.roles import MixtureBound, best_concentrations, best_means, expected_logs

N, K = 7, 3


def test_best_means_maximise_their_objective():
    rng = np.random.default_rng(0)
    shapes, field = rng.gamma(2, size=(1, K)), rng.normal(0, 5, (1, K))
    best = optimize.minimize(
        lambda x: -(shapes * special.log_softmax(x) + field * special.softmax(x)).sum(), np.zeros(K)
    )
    np.testing.assert_allclose(best_means(shapes, field)[0], special.softmax(best.x), atol=1e-4)


def test_without_a_field_the_dirichlet_is_conjugate():
    shapes = np.array([[0.5, 3.0, 9.0]])
    np.testing.assert_allclose(best_concentrations(shapes, np.zeros((1, K))), shapes)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("corrected", [True, False])
def test_linear_time_bound_matches_a_loop_over_pairs(make_network, directed, corrected):
    rng, network = np.random.default_rng(0), make_network(N, directed, density=0.6)
    A, links = network.adjacency.toarray(), Links(network, corrected, "none")
    concentrations, field = rng.gamma(2, size=(N, K)) + 0.2, rng.normal(size=(N, K))
    point = MixtureBound(links, 0.7, field, 0).at(concentrations, np.full((K, K), 1.5))
    z, blocks = point.memberships, point.blocks
    logs = special.digamma(concentrations) - special.digamma(concentrations.sum(axis=1))[:, None]
    theta = np.outer(A.sum(axis=1), A.sum(axis=0)) / A.sum(axis=1).mean() ** 2

    prior = special.gammaln(K * 0.7) - K * special.gammaln(0.7)
    total = sum(stats.dirichlet(row).entropy() + prior for row in concentrations) - 0.3 * logs.sum()
    total += (field * z).sum() - blocks.divergence
    counts, link_field = np.zeros((N, K)), np.zeros((N, K))
    for i, j in (permutations if directed else combinations)(range(N), 2):
        exposure = theta[i, j] if corrected else 1 - A[i, j]
        total -= exposure * z[i] @ blocks.cost @ z[j]
        link_field[i] -= exposure * blocks.cost @ z[j]
        link_field[j] -= exposure * z[i] @ blocks.cost
        if A[i, j]:
            roles = np.exp(logs[i][:, None] + logs[j] + blocks.log_rate)
            total += np.log(roles.sum() * (theta[i, j] if corrected else 1))
            counts[i] += roles.sum(axis=1) / roles.sum()
            counts[j] += roles.sum(axis=0) / roles.sum()
    assert point.elbo == pytest.approx(total, abs=1e-4)
    np.testing.assert_allclose(point.role_counts, counts, atol=1e-6)
    np.testing.assert_allclose(point.link_field, link_field, atol=1e-5)


@pytest.mark.parametrize("directed", [True, False])
def test_updating_the_roles_of_all_pairs_never_lowers_their_bound(make_network, directed):
    rng = np.random.default_rng(0)
    roles = PairRoles(Links(make_network(N, directed), False, "paper"), rng.dirichlet(np.ones(K), N))
    logs, bounds = expected_logs(rng.gamma(2, size=(N, K)), 1.0)[0], []
    for _ in range(10):
        blocks, link_bound = roles.blocks()
        bounds.append(link_bound + (roles.role_counts() * logs).sum() + roles.entropy())
        roles.update(logs, blocks)
    assert np.diff(bounds).min() > -1e-9
    assert bounds[-1] > bounds[0] + 1
    np.testing.assert_allclose(roles.role_counts().sum(axis=1), (N - 1) * (1 + directed))
