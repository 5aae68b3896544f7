import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.special import logsumexp

from rbsbm.models.inference.simplex import Sample, SimplexRBM

N, K = 40, 3


def machine_of(rbm, rng):
    means = rng.dirichlet(np.ones(K), N)
    tally = rbm.tally(means, means.sum(axis=0))
    return SimplexRBM(rbm, rbm.first_smoothing, tally), means, tally


@pytest.mark.parametrize("mixing", [1.0, 0.1])
def test_importance_sampling_agrees_with_plain_monte_carlo(make_network, make_problem, mixing):
    rng, network = np.random.default_rng(0), make_network(N, False, ["flag"] * 6)
    machine, means, _ = machine_of(make_problem(network).rbm, rng)
    weights, bias = rng.normal(0, 2, (6, K)), rng.normal(size=K)
    rate = network.covariates.values.toarray().mean(axis=0)[:, None]

    def summed_out(natural):
        return np.log(1 - rate + rate * np.exp(natural)).sum(axis=0)

    z = rng.dirichlet(np.full(K, mixing), 200_000)
    exact = logsumexp(summed_out(weights @ z.T) + z @ (bias - summed_out(weights))) - np.log(len(z))
    estimate = machine.log_omega(weights, bias, Sample.draw(1 + 5 * means, mixing, 10_000, rng))[0]
    assert estimate / N == pytest.approx(exact, abs=0.03)


@pytest.mark.parametrize("kinds", [["flag", "category", "number", "bag"], ["category", "category", "number"]])
@pytest.mark.parametrize("unit", ["gaussian", "bounded"])
def test_m_step_gradients_match_finite_differences(make_network, make_problem, unit, kinds):
    rng, network = np.random.default_rng(0), make_network(N, False, kinds, 0.2)
    machine, means, tally = machine_of(make_problem(network, unit=unit).rbm, rng)
    sample, first = (
        Sample.draw(1 + 5 * means, 0.5, 300, rng),
        rng.normal(size=(len(network.covariates) + 1, K)),
    )

    def objective(flat):
        parameters = flat.reshape(first.shape)
        return machine.objective(parameters[:-1], parameters[-1], tally, means.sum(axis=0), sample)

    forward, backward = (approx_fprime(first.ravel(), lambda x: objective(x)[0], h) for h in (0.01, -0.01))
    np.testing.assert_allclose(np.vstack(objective(first)[1:]).ravel(), (forward + backward) / 2, atol=0.01)
    fitted = np.vstack(machine.fit(first[:-1], first[-1], tally, means.sum(axis=0), sample, 60))
    assert np.abs(np.vstack(objective(fitted)[1:])).max() < 0.1
