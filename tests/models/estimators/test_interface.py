"""What both models promise, over ordinary, directed, disconnected and degenerate networks."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from scipy.special import softmax
from sklearn.base import clone
from sklearn.exceptions import NotFittedError

from rbsbm import RBMMSBM, RBSBM, FitCancelled, InputError, Network, Run, planted
from rbsbm.data.covariates import Covariates, Group
from rbsbm.export.saved_model import dump_model, restore_model

ALL_KINDS = ["flag", "category", "number", "bag"]
pytestmark = pytest.mark.parametrize("Model", [RBSBM, RBMMSBM])


@pytest.fixture(scope="module")
def easy():
    return planted(150, 3, 12, directed=True).network


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"preset": "plain"},
        {"preset": "paper", "max_iter": 15},
        {"degree_correction": False, "activity_correction": False, "informed_starts": False, "n_starts": 2},
        {"covariate_weight": 0, "continuous_unit": "bounded", "link_prior": "across"},
    ],
)
@pytest.mark.parametrize(
    "shape",
    [
        {"directed": True, "kinds": ALL_KINDS, "missing": 0.2, "density": 0.15},
        {"directed": False, "kinds": ALL_KINDS, "density": 0.03, "counts": True},
        {"directed": False, "density": 0.1},
    ],
)
def test_the_explanation_is_the_reason_for_the_assignment(Model, make_network, settings, shape):
    network = make_network(40, **shape)
    model = Model(3, **{"n_starts": 3} | settings).fit(network)
    terms, m = model.score_terms(), len(network.covariates)
    np.testing.assert_allclose(softmax(terms.total, axis=1), model.memberships_)
    assert (np.diff(np.bincount(model.labels_[network.placed], minlength=3)) <= 0).all()
    assert model.weights_.shape == (m, 3)
    assert ((model.block_matrix_ > 0) & (model.block_matrix_ < 1)).all()
    assert np.isfinite(model.history_).all()
    effects = np.array([model.covariate_effect(network, index) for index in range(m)]).reshape(m, 40, 3)
    np.testing.assert_allclose(effects.sum(axis=0), terms.covariates, atol=1e-6)
    np.testing.assert_allclose(model.covariate_terms(network, 7), effects[:, 7], atol=1e-6)


@pytest.mark.parametrize(("n", "k"), [(2, 1), (2, 2), (2, "auto"), (3, 3), (6, 6), (6, "auto"), (40, 30)])
@pytest.mark.parametrize("directed", [True, False])
def test_tiny_complete_networks_with_useless_columns_fit(Model, make_network, n, k, directed):
    useless = [
        Covariates.of_group(Group("same", "number"), ["same"], np.full((n, 1), 7.0)),
        Covariates.of_group(Group("all", "flag"), ["all"], np.ones((n, 1))),
        Covariates.of_group(
            Group("unknown", "number"), ["unknown"], np.zeros((n, 1)), np.ones(n, dtype=bool)
        ),
        Covariates.of_group(Group("words", "bag"), ["a", "b"], np.zeros((n, 2))),
    ]
    network = replace(make_network(n, directed, density=1), covariates=Covariates.join(n, useless))
    model = Model(k, n_starts=3).fit(network)
    assert np.isfinite(model.elbo_)
    assert not model.has_structure_


def test_row_order_classes_cores_and_callback_leave_the_result_alone(Model):
    network = planted(150, 3, 12, within=0.06, across=0.02, signal=1).network
    order = np.random.default_rng(0).permutation(150)
    first = Model(3, random_state=5, n_jobs=1).fit(network)
    second = Model(3, random_state=5, n_jobs=2).fit(
        replace(network.of_nodes(order), classes=None), lambda _: None
    )
    np.testing.assert_array_equal(first.memberships_[order], second.memberships_)
    assert first.elbo_ == second.elbo_


def test_automatic_k_gives_the_communities_of_that_k(Model, easy):
    automatic = Model().fit(easy)
    assert automatic.selection_.chosen == 3
    assert len(set(zip(automatic.labels_, Model(3).fit_predict(easy), strict=True))) == 3


def test_nothing_is_known_before_a_fit(Model, easy):
    for ask in (
        lambda m: m.labels_,
        lambda m: m.at_level(0),
        lambda m: m.score_terms(),
        lambda m: Run(easy, m),
    ):
        with pytest.raises(NotFittedError, match="not fitted"):
            ask(Model())
    with pytest.raises(InputError):
        Run(easy, Model())


@pytest.mark.parametrize("generator", [np.random.RandomState, np.random.default_rng])
def test_a_generator_gives_a_seed_that_repeats_the_fit(Model, generator):
    network = planted(100, 4, 4, within=0.1, across=0.04).network
    first, second = (Model(4, random_state=generator(3)).fit(network) for _ in range(2))
    assert first.elbo_ == second.elbo_ == Model(**json.loads(json.dumps(first.settings()))).fit(network).elbo_
    assert first.settings()["random_state"] != first.fit(network).settings()["random_state"]


def test_a_run_refuses_other_nodes_and_another_order(Model, easy):
    model = Model(3).fit(easy)
    for other in (easy.of_nodes(np.arange(150)[::-1]), replace(easy, ids=easy.ids + "x")):
        with pytest.raises(InputError, match="other nodes"):
            Run(other, model)


def test_progress_rises_and_ends_on_the_result(Model, easy):
    events = []
    model = Model(3).fit(easy, events.append)
    fractions = [event.fraction for event in events]
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1
    assert events[-1].elbo == model.elbo_
    assert len(set(zip(events[-1].labels, model.labels_, strict=True))) == 3
    assert model.converged_
    assert model.history_[-1] >= model.history_[0]


@pytest.mark.parametrize("settings", [{"n_jobs": 2}, {"n_communities": 3, "n_jobs": 2}, {"preset": "paper"}])
def test_the_callback_cancels(Model, easy, settings):
    model = Model(**settings)
    with pytest.raises(FitCancelled):
        model.fit(easy, lambda progress: progress.fraction > 0.3)
    assert not hasattr(model, "labels_")


def test_numpys_true_cancels_and_a_count_does_not(Model, easy):
    with pytest.raises(FitCancelled):
        Model(3).fit(easy, lambda progress: np.float64(progress.fraction) > 0.3)
    assert Model(3).fit(easy, lambda progress: len(progress.stage)).converged_


def test_a_saved_model_is_the_same_model(Model, easy):
    model = Model(3, link_prior=(np.ones((3, 3)), 4)).fit(easy)
    description, arrays = dump_model(model)
    restored = restore_model(json.loads(json.dumps(description)), arrays.get, easy, 2)
    np.testing.assert_array_equal(restored.memberships_, model.memberships_)
    assert clone(restored).fit(easy).elbo_ == model.elbo_


@pytest.mark.parametrize("corrected", [True, False])
def test_a_copy_of_a_node_is_placed_like_the_node(Model, easy, corrected):
    model = Model(3, degree_correction=corrected).fit(easy)
    placed = model.predict_memberships(easy.covariates, easy.adjacency, easy.adjacency.T)
    np.testing.assert_allclose(placed, model.memberships_, atol=0.05)
    assert (model.predict_memberships(easy.covariates).argmax(axis=1) == model.labels_).mean() > 0.7
    assert model.predict_memberships(easy.covariates.of_nodes(np.arange(0))).shape == (0, 3)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"n_communities": 151}, "150 nodes"),
        ({"n_communities": 2.5}, "2.5"),
        ({"preset": "fast"}, "'default', 'plain', 'paper'"),
        ({"covariate_weight": -1}, "covariate_weight is -1"),
        ({"link_prior": (1, np.ones((2, 2)))}, "link_prior"),
        ({"link_prior": (0, 1)}, "positive"),
        ({"random_state": -1}, "random_state"),
        ({"mixing": 0}, "mixing"),
    ],
)
def test_bad_settings_are_named(Model, easy, settings, message):
    with pytest.raises(InputError, match=message):
        Model(**settings).fit(easy)


@pytest.mark.parametrize("count", [1e4, 1e8])
def test_rounding_of_heavy_counts_is_not_taken_for_structure(Model, count):
    counts = np.random.default_rng(0).poisson(count, (120, 120))
    np.fill_diagonal(counts, 0)
    model = Model(2).fit(Network.from_scipy(sparse.csr_array(counts), counts=True))
    assert not model.has_structure_
    # A Poisson count of mean c has an entropy of ln(2πec) / 2.
    assert model.elbo_ / (120 * 119) == pytest.approx(-np.log(2 * np.pi * np.e * count) / 2, rel=0.02)
