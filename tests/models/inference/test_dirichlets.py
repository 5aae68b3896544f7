import numpy as np
import pytest
from scipy import optimize, special

from rbsbm.models.inference.dirichlets import best_concentrations, best_means, describe

K = 3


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


def test_the_means_solve_their_equation_however_uneven_the_evidence():
    rng, n = np.random.default_rng(0), 25_000
    shapes, field = rng.gamma(0.3, 10, size=(n, K)) + 0.03, rng.normal(0, 50, (n, K))
    means = best_means(shapes, field)
    np.testing.assert_allclose(means.sum(axis=1), 1, rtol=1e-10)
    assert np.ptp(shapes / means + field, axis=1).max() < 1e-8


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("scale", [1e-3, 0.1, 1, 30, 1e4, 1e8])
def test_the_series_match_scipy_from_a_trace_to_a_hub(scale, dtype):
    n, mixing = 25_000, 0.4
    given = (scale * np.random.default_rng(0).lognormal(size=(n, K))).astype(dtype)
    exact = given.astype(float)
    totals = exact.sum(axis=1)
    logs = special.digamma(exact) - special.digamma(totals)[:, None]
    divergences = (
        special.gammaln(totals) - special.gammaln(exact).sum(axis=1) + ((exact - mixing) * logs).sum(axis=1)
    )
    divergences += K * special.gammaln(mixing) - special.gammaln(K * mixing)

    _, found, divergence = describe(given, mixing)
    np.testing.assert_allclose(found, logs, rtol=1e-4, atol=1e-5)
    assert divergence / n == pytest.approx(divergences.mean(), rel=2e-6, abs=2e-5)
