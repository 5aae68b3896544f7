import numpy as np
import pytest
from scipy import integrate, sparse, stats

from rbsbm.models.likelihood.units import Bernoulli, Bounded, Gaussian, Multinomial

NATURALS = [-300.0, -8.0, -1e-3, 0.0, 1e-9, 0.5, 40.0]


@pytest.mark.parametrize("natural", NATURALS)
def test_bounded_unit_matches_its_integrals(natural):
    mass, first, second = (
        integrate.quad(lambda y, p=p: y**p * np.exp(natural * y), 0, 1)[0] for p in range(3)
    )
    mean, variance = first / mass, second / mass - (first / mass) ** 2
    assert Bounded.normaliser(np.array(natural)) == pytest.approx(np.log(mass), abs=1e-8)
    assert Bounded.moments(np.array(natural)) == pytest.approx((mean, variance), rel=1e-4)
    assert Bounded.natural(np.array(mean)) == pytest.approx(natural, rel=1e-5, abs=1e-6)
    draws = Bounded.sample(np.full(40_000, natural), np.random.default_rng(0))
    assert draws.mean() == pytest.approx(mean, abs=4 * np.sqrt(variance / len(draws)))
    assert draws.var() == pytest.approx(variance, rel=0.05)


def family_of(kind, values):
    n, m = values.shape
    return kind(np.arange(m), sparse.csr_array(values), np.full(m, n), np.zeros(m, dtype=int))


def test_bernoulli_evidence_integrates_the_rate_out():
    values = np.array([[1.0], [1], [1], [0], [0], [1], [0], [0], [0], [0]])
    family, prior = family_of(Bernoulli, values), stats.beta(5 * 0.4, 5 * 0.6)
    exact = np.log(prior.expect(lambda p: p**3 * (1 - p))) + np.log(prior.expect(lambda p: p * (1 - p) ** 5))
    assert family.evidence(
        np.array([[3.0, 1]]), np.array([[4.0, 6]]), 5
    ) + family.baseline() == pytest.approx(exact)


def test_category_evidence_is_a_chain_of_predictions():
    levels = [0, 0, 1, 2, 0, 1]
    family = family_of(Multinomial, np.eye(3)[levels])
    urn, exact = 4 * np.bincount(levels) / 6, 0
    for level in levels:
        exact += np.log(urn[level] / urn.sum())
        urn[level] += 1
    sums = np.bincount(levels)[:, None].astype(float)
    assert family.evidence(sums, np.full((3, 1), 6), 4) + family.baseline() == pytest.approx(exact)


def test_gaussian_fit_is_the_pooled_normal_likelihood():
    z = np.arange(50) % 2
    values = stats.zscore(np.random.default_rng(0).normal(2 * z))[:, None]
    family, q = family_of(Gaussian, values), np.eye(2)[z]
    residuals = values[:, 0] - (values.T @ q / 25)[0, z]
    gain = family.fit(values.T @ q, np.full((1, 2), 25), 1e-9)[2]
    assert gain + family.baseline() == pytest.approx(stats.norm.logpdf(residuals, 0, residuals.std()).sum())
