"""The bound and the node update against sums over every assignment of a tiny network."""

from dataclasses import replace
from itertools import combinations, permutations, product

import numpy as np
import pytest
from scipy import special, stats

from rbsbm.models.inference.constraints import Within
from rbsbm.models.inference.problem import Hyperparameters

N, K, SMOOTHING, ALPHA, BETA = 5, 2, 3.0, 1.5, 2.5
QUADRATURE = special.roots_legendre(300)


class BruteForce:
    """The model written out pair by pair, with SciPy's distributions and numerical integrals."""

    def __init__(self, network, q, corrected):
        self.q, self.A = q, network.adjacency.toarray()
        self.poisson = corrected or network.has_counts
        self.pairs = list((permutations if network.directed else combinations)(range(N), 2))
        self.cell = (lambda a, b: (a, b)) if network.directed else (lambda a, b: (min(a, b), max(a, b)))
        out, into = self.A.sum(axis=1), self.A.sum(axis=0)
        self.theta = np.outer(out / out.mean(), into / into.mean()) if corrected else np.ones((N, N))
        self.prior = stats.gamma(ALPHA, scale=1 / BETA) if self.poisson else stats.beta(ALPHA, BETA)
        self.B = {
            cell: self.posterior(cell) for cell in {self.cell(a, b) for a in range(K) for b in range(K)}
        }
        self.pair_term = {(i, j, cell): self.pair(i, j, cell) for i, j in self.pairs for cell in self.B}
        self.Y = np.stack([network.covariates.column(j) for j in range(len(network.covariates))], axis=1)
        self.overall = np.nanmean(self.Y, axis=0)[:, None]
        self.rates = (np.nan_to_num(self.Y).T @ q + SMOOTHING * self.overall) / (
            ~np.isnan(self.Y).T @ q + SMOOTHING
        )
        self.sizes = (q.sum(axis=0) + 1) / (N + K)

    def posterior(self, cell):
        edges = pairs = 0
        for (i, j), a, b in product(self.pairs, range(K), range(K)):
            if self.cell(a, b) == cell:
                edges += self.q[i, a] * self.q[j, b] * self.A[i, j]
                pairs += self.q[i, a] * self.q[j, b] * self.theta[i, j]
        if self.poisson:
            return stats.gamma(ALPHA + edges, scale=1 / (BETA + pairs))
        return stats.beta(ALPHA + edges, BETA + pairs - edges)

    def expect(self, cell, function):
        points, weights = QUADRATURE
        top = 25 if self.poisson else 1
        b = top * (points + 1) / 2
        return top / 2 * weights @ (self.B[cell].pdf(b) * function(b))

    def pair(self, i, j, cell):
        if self.poisson:
            return self.expect(cell, lambda b: stats.poisson.logpmf(self.A[i, j], self.theta[i, j] * b))
        return self.expect(cell, lambda b: stats.bernoulli.logpmf(self.A[i, j], b))

    def log_joint(self, z, weight):
        rates = self.rates[:, z].T
        covariates = np.nansum(self.Y * np.log(rates) + (1 - self.Y) * np.log(1 - rates))
        links = sum(self.pair_term[i, j, self.cell(z[i], z[j])] for i, j in self.pairs)
        return links + weight * covariates + np.log(self.sizes[list(z)]).sum()

    def assignments(self):
        return [(z, self.q[range(N), z].prod()) for z in product(range(K), repeat=N)]

    def elbo(self, weight):
        total = sum(chance * (self.log_joint(z, weight) - np.log(chance)) for z, chance in self.assignments())
        total += sum(self.expect(cell, self.prior.logpdf) + B.entropy() for cell, B in self.B.items())
        smoothing = special.rel_entr(self.overall, self.rates) + special.rel_entr(
            1 - self.overall, 1 - self.rates
        )
        return total - weight * SMOOTHING * smoothing.sum() + np.log(K * self.sizes).sum()

    def update(self, weight):
        expected = np.zeros((N, K))
        for z, chance in self.assignments():
            expected[range(N), z] += chance / self.q[range(N), z] * self.log_joint(z, weight)
        return special.softmax(expected, axis=1)


@pytest.fixture
def bound_of(make_problem):
    def make(network, corrected, weight=1.0, activity=False, unit="bounded", smoothing=SMOOTHING):
        problem = make_problem(network, corrected, (ALPHA, BETA), activity, unit)
        return problem.bound(Hyperparameters(weight, (smoothing,) * len(problem.rbm.families)))

    return make


def scores(point):
    return point.likelihoods() + point.size_scores


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize(
    ("corrected", "counts", "weight", "missing"),
    [(False, False, 1, 0), (True, False, 0.6, 0.2), (False, True, 2, 0)],
)
def test_bound_and_update_match_enumeration(
    make_network, bound_of, directed, corrected, counts, weight, missing
):
    network = make_network(N, directed, ["flag"] * 3, missing, density=0.6, counts=counts, seed=3)
    q = np.random.default_rng(1).dirichlet(np.ones(K), N)
    point, truth = bound_of(network, corrected, weight).at(q), BruteForce(network, q, corrected)
    assert point.elbo == pytest.approx(truth.elbo(weight), abs=1e-3)
    np.testing.assert_allclose(special.softmax(scores(point), axis=1), truth.update(weight), atol=1e-4)


@pytest.mark.parametrize("directed", [True, False])
def test_evidence_of_a_hard_partition_is_its_exact_marginal(make_network, bound_of, directed):
    network, z = make_network(8, directed, seed=1), np.arange(8) % 2
    A, expected = network.adjacency.toarray(), np.log(2 / 9 / special.comb(8, 4))
    for a, b in product(range(2), repeat=2) if directed else [(0, 0), (0, 1), (1, 1)]:
        pairs = (permutations if directed else combinations)(range(8), 2)
        cells = [
            A[i, j] for i, j in pairs if (z[i], z[j]) == (a, b) or (not directed and (z[j], z[i]) == (a, b))
        ]
        expected += special.betaln(ALPHA + sum(cells), BETA + len(cells) - sum(cells)) - special.betaln(
            ALPHA, BETA
        )
    bound = bound_of(network, corrected=False)
    point = bound.at(np.eye(2)[z].clip(1e-14))
    assert point.fits[0].bound + bound.learn(point)[1][-1] == pytest.approx(expected)


@pytest.mark.parametrize("unit", ["gaussian", "bounded"])
@pytest.mark.parametrize("kind", ["flag", "category", "number", "bag"])
def test_scores_are_the_slope_of_the_bound(make_network, bound_of, kind, unit):
    network = make_network(30, True, [kind, kind], missing=0.2)
    bound, rng = bound_of(network, True, 0.7, activity=True, unit=unit), np.random.default_rng(0)
    q, direction = rng.dirichlet(np.full(3, 3.0), 30), rng.normal(size=(30, 3))
    direction -= direction.mean(axis=1, keepdims=True)
    slope = (bound.at(q + 1e-5 * direction).elbo - bound.at(q - 1e-5 * direction).elbo) / 2e-5
    # A bag's M-step is one step of a majorisation, and so only close to the optimum.
    tolerance = 0.02 if kind == "bag" else 1e-4
    assert slope == pytest.approx(((scores(bound.at(q)) - np.log(q)) * direction).sum(), abs=tolerance)


def test_a_constraint_holds_through_the_sweeps(make_network, bound_of):
    bound, communities = bound_of(make_network(40, False, ["flag"]), True), np.arange(40) % 2
    start = np.random.default_rng(0).dirichlet(np.ones(4), 40).astype(np.float32)
    held = replace(bound, constraint=Within(communities, np.array([0, 0, 1, 1]))).explore(start, 20).point
    assert (held.memberships.argmax(axis=1) // 2 == communities).all()
    assert (bound.explore(start, 20).point.memberships.argmax(axis=1) // 2 != communities).any()


@pytest.mark.parametrize("smoothing", [0.3, 1e5])
def test_single_precision_keeps_the_bound_well_within_its_tolerance(make_network, bound_of, smoothing):
    bound = bound_of(
        make_network(600, True, ["bag"], density=0.01), corrected=True, activity=True, smoothing=smoothing
    )
    q = np.random.default_rng(0).dirichlet(np.ones(4), 600)
    assert bound.at(q.astype(np.float32)).elbo == pytest.approx(bound.at(q).elbo, rel=1e-6)
