"""The compiled kernels against NumPy in double precision, which other tests hold against brute force."""

import importlib.util
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse, special

from rbsbm import Network
from rbsbm.models import kernels
from rbsbm.models.encoding import Encoding, compact
from rbsbm.models.kernels.build import compile_kernels
from rbsbm.models.links import Links
from rbsbm.models.partition import Balance, PartitionBound
from rbsbm.models.rbm import RBM
from rbsbm.models.roles import Edges, MixtureBound
from rbsbm.models.stacks import to_lines
from rbsbm.models.units import Bag, Gaussian

if kernels.native is None and not os.environ.get("CI"):
    pytest.skip(kernels.status(), allow_module_level=True)

# Either side of the ends of a vector, a strip, a part of a row and a block of nodes.
SIZES = [(3, 1), (7, 2), (64, 8), (65, 9), (131, 4), (523, 17), (90, 70)]
LINKS = [(False, False, False), (True, False, False), (False, True, True), (True, True, False)]


@pytest.fixture(scope="module")
def four_lanes(tmp_path_factory):
    """As on ARM, whose vectors are half as wide."""
    spec = importlib.util.spec_from_file_location(
        "_native", compile_kernels(tmp_path_factory.mktemp("c"), ())
    )
    return importlib.util.module_from_spec(spec)


@pytest.fixture(params=["installed", "four lanes"], autouse=True)
def engine(request, monkeypatch):
    if request.param == "four lanes":
        monkeypatch.setattr(kernels, "native", request.getfixturevalue("four_lanes"))
    assert kernels.native is not None, kernels.status()
    return kernels.native


def assert_close(found, expected, tolerance=2e-5):
    """Relative to the largest value, since scores are differences of large sums."""
    assert np.shape(found) == np.shape(expected)
    np.testing.assert_allclose(
        found, expected, rtol=0, atol=tolerance * (1 + np.abs(expected).max(initial=0))
    )


def random_matrix(n, m, entries, rng):
    cells = rng.integers(n, size=entries), rng.integers(max(m, 1), size=entries)
    return compact(sparse.csr_array((rng.normal(size=entries), cells), (n, m)))


@pytest.mark.parametrize(
    "columns", [(1,), (7,), (8,), (2, 6), (3, 8), (31,), (5, 7), (47,), (50,), (64,), (15, 9)]
)
@pytest.mark.parametrize(("n", "m", "entries"), [(0, 3, 0), (5, 0, 0), (70, 40, 2000), (9, 40_000, 300)])
def test_products_match_scipy(engine, n, m, entries, columns):
    rng = np.random.default_rng(0)
    matrix = random_matrix(n, m, entries, rng)
    weights, shares = (rng.standard_normal((size, *columns), np.float32) for size in (m, n))
    expected = np.tensordot(matrix.toarray(), weights.astype(float), 1)
    assert_close(engine.times(matrix, weights, False), expected)
    assert_close(engine.times(matrix, weights, True), np.moveaxis(expected, 0, -1))
    expected = np.tensordot(matrix.toarray().T, shares.astype(float), 1)
    assert_close(engine.tally(matrix, np.moveaxis(shares, 0, -1)), expected)


@pytest.mark.parametrize(("directed", "corrected", "counts"), LINKS)
@pytest.mark.parametrize(("n", "k"), SIZES)
@pytest.mark.parametrize(
    ("kinds", "starts", "searching"),
    [
        ([], (), False),
        (["bag"], (3,), True),
        (["flag", "category", "number", "bag"], (2,), False),
        (["number"] * 9 + ["bag"], (2,), True),
    ],
)
def test_a_pure_sweep_follows_double_precision(
    make_network, n, k, directed, corrected, counts, kinds, starts, searching
):
    network = make_network(n, directed, kinds, 0.1, min(3 / n, 0.6), counts, seed=1)
    rbm = RBM(network.covariates, Encoding.learn(network.covariates, True, "gaussian"))
    bound = PartitionBound(Links(network, corrected, "within"), rbm, Balance(0.7, rbm.first_smoothing))
    bound = replace(bound, searching=searching, temperature=1 + searching / 2)
    memberships = np.random.default_rng(0).dirichlet(np.full(k, 0.5), (n, *starts))
    single, double = bound.at(memberships.astype(np.float32)), bound.at(memberships)
    for name in ("link_scores", "covariate_scores", "log_sizes", "entropy", "elbo", "objective"):
        assert_close(getattr(single, name), getattr(double, name), 1e-4)
    for found, expected in zip(single.blocks, double.blocks, strict=True):
        assert_close(found, expected)
    assert_close(bound.moved(single, 0.3), bound.moved(double, 0.3))


@pytest.mark.parametrize(("directed", "corrected", "counts"), LINKS)
@pytest.mark.parametrize(("n", "k"), SIZES)
def test_a_mixed_sweep_follows_double_precision(make_network, n, k, directed, corrected, counts):
    rng = np.random.default_rng(0)
    links = Links(
        make_network(n, directed, density=min(30 / n, 0.6), counts=counts, seed=1), corrected, "none"
    )
    concentrations, field = rng.gamma(0.5, 4, (n, k)) + 0.02, rng.normal(0, 3, (n, k))
    edge_counts, points = rng.gamma(1, 5, (k, k)), []
    for dtype in (np.float32, np.float64):
        bound = MixtureBound(links, Edges.of(links), 0.3, field.astype(dtype), 0)
        first = bound.at(concentrations.astype(dtype), edge_counts)
        points.append((first, bound.step(first, 0.4)))
    for single, double, tolerance in zip(*points, (2e-5, 3e-4), strict=True):  # Newton's method stops at 1e-4
        for name in ("concentrations", "memberships", "role_counts", "edge_counts", "link_field", "elbo"):
            assert_close(getattr(single, name), getattr(double, name), tolerance)


@pytest.mark.parametrize("smoothing", [0.3, 1e3])
@pytest.mark.parametrize(("m", "k"), [(1, 1), *SIZES, (20_001, 3)])
def test_the_weights_of_words_follow_double_precision(m, k, smoothing):
    rng = np.random.default_rng(0)
    words = sparse.csr_array(rng.poisson(rng.gamma(0.5, 1, m) + 0.1, (40, m)).astype(float))
    bag = Bag(np.arange(m), words, np.full(m, 40), np.zeros(m, int))
    sums = words.T @ rng.dirichlet(np.full(k, 0.1), 40)
    sums[:, 1:2] = 0  # an empty community
    weights, _, gain = bag.fit(sums.astype(np.float32), sums, smoothing)
    exact_weights, _, exact_gain = bag.fit(sums, sums, smoothing)
    assert_close(weights, exact_weights, 1e-6)
    assert gain == pytest.approx(exact_gain, abs=1e-6 * (1 + sums.sum()))


@pytest.mark.parametrize("starts", [1, 3])
def test_the_weights_of_numbers_follow_double_precision(starts):
    rng, n = np.random.default_rng(0), 60
    labels = rng.integers(2, size=n)
    numbers = rng.normal(size=(n, 4)) + labels[:, None]
    numbers[:, 1] = 2 * labels - 1  # at the least variance
    numbers[:, 2] = 0  # constant
    known = np.ones((n, 4))
    known[:20, 3] = numbers[:20, 3] = 0
    gaussian = Gaussian(np.arange(4), sparse.csr_array(numbers), known.sum(axis=0))
    shares = np.hstack([np.eye(2)[labels], *rng.dirichlet([1, 1], (starts - 1, n))])
    sums, seen = numbers.T @ shares, known.T @ shares
    found, exact = (gaussian.fit(sums.astype(dtype), seen, 0.3, starts) for dtype in (np.float32, float))
    for part, expected in zip(found, exact, strict=True):
        np.testing.assert_allclose(part, expected, rtol=1e-5)


@pytest.mark.parametrize("corrected", [True, False])
def test_sums_do_not_drift_on_a_network_too_large_for_the_cache(corrected):
    rng, n = np.random.default_rng(0), 70_001
    adjacency = sparse.triu(random_matrix(n, n, 3 * n, rng) != 0, 1, format="csr").astype(float)
    network = Network.from_scipy(adjacency, directed=True)
    links, shares = Links(network, corrected, "none"), to_lines(rng.dirichlet(np.ones(5), n))
    (scores, blocks), (exact_scores, exact) = (
        links.evaluate(shares.astype(np.float32)),
        links.evaluate(shares),
    )
    assert_close(scores, exact_scores, 1e-6)
    assert blocks.evidence == pytest.approx(exact.evidence, rel=1e-6)
    bound = MixtureBound(links, Edges.of(links), 0.3, np.zeros((n, 5), np.float32), 0)
    single, double = (bound.at(9 * shares.T.astype(dtype), np.eye(5)) for dtype in (np.float32, float))
    assert single.elbo == pytest.approx(double.elbo, rel=1e-6)
    assert_close(single.edge_counts, double.edge_counts, 1e-6)


@pytest.mark.parametrize("corrected", [True, False])
def test_the_posterior_of_b_holds_from_faint_priors_to_huge_counts(make_network, corrected):
    links = Links(make_network(9, True), corrected, (1e-4, 1e-2))
    shares, edge_counts = np.full((4, 9), 0.25), np.logspace(-6, 9, 16).reshape(4, 4)
    found, expected = (
        links.evaluate(given, edge_counts=edge_counts)[1] for given in (shares.astype("f"), shares)
    )
    for name in found._fields:
        np.testing.assert_allclose(getattr(found, name), getattr(expected, name), rtol=1e-5, atol=1e-6)


def test_exp_ln_and_digamma_hold_over_their_whole_range(engine):
    lines = np.stack([np.linspace(-40, 0, 999), np.zeros(999)]).astype(np.float32)
    shares = engine.move_memberships(lines, None, np.zeros(2), lines, 1.0)
    np.testing.assert_allclose(shares, special.softmax(lines.astype(float).clip(-30), axis=0), rtol=1e-6)

    values = np.append(np.logspace(-30, 0, 999), 0).astype(np.float32)
    entropies = engine.sizes_and_entropy(values[:, None, None])[1]
    np.testing.assert_allclose(entropies, special.entr(values.astype(float)), rtol=1e-6)

    lines = np.stack([np.logspace(-3, 10, 999), np.full(999, 2)]).astype(np.float32)
    _, logs, bound = engine.describe_dirichlets(lines, 0 * lines, 0.5)
    exact = special.digamma(lines.astype(float)) - special.digamma(lines.sum(axis=0, dtype=float))
    np.testing.assert_allclose(logs, exact, rtol=1e-6, atol=1e-5)
    assert np.isfinite(bound)


def test_arrays_that_do_not_fit_are_refused_and_released(engine):
    matrix, rows = random_matrix(6, 4, 10, np.random.default_rng(0)), np.ones((4, 3), np.float32)
    wide_indices = matrix.copy()
    wide_indices.indices = wide_indices.indices.astype(np.int64)
    references = sys.getrefcount(rows), sys.getrefcount(matrix.data)
    for given, values in [(matrix, rows[:3]), (matrix, rows[:, 0]), (matrix.tocsc(), rows)]:
        with pytest.raises(ValueError, match="shape"):
            engine.times(given, values, True)
    for given, values in [(matrix, rows.astype(float)), (wide_indices, rows)]:
        with pytest.raises(TypeError, match="cast"):
            engine.times(given, values, True)
    del given, values
    result = engine.times(matrix, rows, True)
    assert (sys.getrefcount(rows), sys.getrefcount(matrix.data)) == references
    assert sys.getrefcount(result) == 2


def test_kernels_from_other_sources_are_not_used(monkeypatch):
    monkeypatch.setattr(kernels, "source_digest", lambda: "after an update")
    module, obstacle = kernels._load()
    assert module is None and "another version" in obstacle and "Install" in obstacle


@pytest.mark.parametrize(("setting", "answer"), [("", "use the compiled"), ("1", "RBSBM_NO_KERNELS is set")])
def test_the_command_says_which_engine_fits_use(setting, answer):
    command = [sys.executable, "-c", "from rbsbm.cli import main; main(['--kernels'])"]
    done = subprocess.run(
        command, env=os.environ | {"RBSBM_NO_KERNELS": setting}, capture_output=True, text=True
    )
    assert done.returncode == 0 and answer in done.stdout and ("NumPy" in done.stdout) == bool(setting)
