"""The paper's RBM: Ψ by enumeration, gradients by finite differences, samplers by exact moments."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import approx_fprime

from rbsbm.models.likelihood.rbm import Tally
from rbsbm.models.paper.boltzmann import Boltzmann, Chains, sample_simplex
from rbsbm.models.paper.pure import anneal

M, K = 4, 3


def machine_of(parameters, bounded=False):
    weights, visible, hidden = np.split(parameters, [M * K, M * K + M])
    return Boltzmann(weights.reshape(M, K), visible, hidden, np.arange(M) < 2 * bounded)


@pytest.fixture
def parameters():
    return np.random.default_rng(0).normal(size=M * K + M + K)


def joint(machine, hidden):
    """Unnormalised chances of every binary y (rows) with each given z (columns)."""
    visible = np.array(list(product([0, 1], repeat=M)))
    energy = visible @ machine.weights @ hidden.T + (visible @ machine.visible_bias)[:, None]
    return visible, np.exp(energy + hidden @ machine.hidden_bias)


def simplex_grid(steps=150):
    """The centres of a lattice of equal triangles."""
    cells = [(a + shift, b + shift) for a in range(steps) for b in range(steps) for shift in (1 / 3, 2 / 3)]
    points = np.array([cell for cell in cells if sum(cell) < steps]) / steps
    return np.column_stack([points, 1 - points.sum(axis=1)])


def test_psi_and_moments_match_enumeration(parameters):
    machine = machine_of(parameters)
    visible, masses = joint(machine, np.eye(K))
    assert machine.log_psi() == pytest.approx(np.log(masses.sum()))
    np.testing.assert_allclose(machine.exact_moments()[0], visible.T @ masses / masses.sum())


def test_psi_does_not_overflow():
    machine = Boltzmann(np.full((5000, 2), 5.0), np.zeros(5000), np.zeros(2), np.zeros(5000, dtype=bool))
    assert machine.log_psi() == pytest.approx(5000 * np.log1p(np.exp(5)) + np.log(2))


@pytest.mark.parametrize("bounded", [False, True])
def test_gradients_match_finite_differences(parameters, bounded):
    rng = np.random.default_rng(1)
    q, known = rng.dirichlet(np.ones(K), 20), rng.random((20, M)) < 0.8
    values = known * rng.integers(2, size=(20, M))

    def mean_bound(parameters):
        machine = machine_of(parameters, bounded)
        energy = (
            values @ machine.natural + ~known @ machine.normalisers(machine.natural) + machine.hidden_bias
        )
        return (q * energy).sum() / 20 - machine.log_psi()

    machine = machine_of(parameters, bounded)
    parts = machine.gradients(Tally(values.T @ q, known.T @ q), q.sum(axis=0), machine.exact_moments())
    expected = approx_fprime(parameters, mean_bound, 1e-7)
    np.testing.assert_allclose(np.concatenate([part.ravel() for part in parts]), expected, atol=1e-5)


@pytest.mark.parametrize("bounded", [False, True])
def test_one_hot_chains_reach_the_exact_moments(parameters, bounded):
    machine, chains = (
        machine_of(parameters, bounded),
        Chains(K, False, np.random.default_rng(0), count=20_000),
    )
    chains.moments(machine)
    for sampled, exact in zip(chains.moments(machine), machine.exact_moments(), strict=True):
        np.testing.assert_allclose(sampled, exact, atol=0.015)


def test_simplex_chains_reach_the_integrated_moments(parameters):
    machine, grid = machine_of(2 * parameters), simplex_grid()
    visible, masses = joint(machine, grid)
    chains = Chains(K, True, np.random.default_rng(0), count=20_000)
    chains.moments(machine)
    together, hidden = chains.moments(machine)
    np.testing.assert_allclose(together, visible.T @ masses @ grid / masses.sum(), atol=0.01)
    np.testing.assert_allclose(hidden, masses.sum(axis=0) @ grid / masses.sum(), atol=0.01)


@pytest.mark.parametrize(("field", "mean"), [([0, 0, 0], [1 / 3] * 3), ([5000, 0, -5000], [1, 0, 0])])
def test_simplex_sampler_survives_flat_and_steep_fields(field, mean):
    rng, hidden = np.random.default_rng(0), np.tile([0.0, 0.0, 1.0], (5000, 1))
    for _ in range(15):
        hidden = sample_simplex(np.tile(field, (5000, 1)), hidden, rng)
    np.testing.assert_allclose(hidden.mean(axis=0), mean, atol=0.015)


def test_annealing_pulls_toward_a_half_and_ends_as_the_identity():
    q = np.array([[0.5, 0.5], [0.98, 0.02]])
    np.testing.assert_allclose(anneal(q, 1), q)
    np.testing.assert_allclose(anneal(q, 0.5), [[0.5, 0.5], [0.9, 0.1]])
