"""Planted truth is found, and noise is not."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.special import rel_entr
from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score

from benchmarks.calibration import with_more_noise
from benchmarks.noise import with_noise
from rbsbm import RBMMSBM, RBSBM, InputError, planted, read_network
from rbsbm.data.covariates import Covariates, Group


def nmi(model, network):
    return normalized_mutual_info_score(network.classes, model.fit(network).labels_)


def with_numbers(network, columns):
    parts = [
        Covariates.of_group(Group(f"x{index}", "number"), [f"x{index}"], column[:, None])
        for index, column in enumerate(columns.T)
    ]
    return replace(network, covariates=Covariates.join(network.n_nodes, parts))


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("Model", [RBSBM, RBMMSBM])
@pytest.mark.parametrize(
    "truth",
    [
        {"n_covariates": 0},
        {"n_covariates": 0, "within": 0.005, "across": 0.15},
        {"within": 0.03, "across": 0.03, "signal": 3.5},
    ],
    ids=["links within", "links across", "covariates alone"],
)
def test_planted_partitions_are_recovered(Model, truth, directed):
    assert nmi(Model(3), planted(240, 3, directed=directed, **truth).network) > 0.95


@pytest.mark.parametrize(
    "settings",
    [
        {"preset": "plain"},
        {"informed_starts": False},
        {"preset": "paper", "gradients": "exact", "max_iter": 300},
    ],
)
def test_other_procedures_recover_them_too(settings):
    assert nmi(RBSBM(3, **settings), planted(240, 3).network) > 0.95


def test_direction_alone_can_define_communities():
    network, rng = planted(240, 3, 0, directed=True).network, np.random.default_rng(0)
    group = np.unique(network.classes, return_inverse=True)[1]
    cycle = (group[:, None] + 1) % 3 == group
    links = rng.random((240, 240)) < 0.01 + 0.08 * cycle + 0.03 * (group[:, None] == group)
    np.fill_diagonal(links, False)
    assert nmi(RBSBM(3), replace(network, adjacency=sparse.csr_array(links, dtype=float))) > 0.9


@pytest.mark.parametrize("unit", ["gaussian", "bounded"])
@pytest.mark.parametrize("Model", [RBSBM, RBMMSBM])
def test_numbers_define_communities(Model, unit):
    truth, rng = planted(240, 3, 0, within=0.02, across=0.02), np.random.default_rng(0)
    network = with_numbers(truth.network, rng.normal(100 + 50 * np.tile(truth.memberships, 3), 15))
    assert nmi(Model(3, continuous_unit=unit), network) > 0.95


def test_weights_and_blocks_are_recovered():
    truth = planted(1500, 3, 12, within=0.05, across=0.01)
    model = RBSBM(3).fit(truth.network)
    order = linear_sum_assignment(-truth.memberships.T @ model.memberships_)[1]
    np.testing.assert_allclose(model.weights_[:, order], truth.weights, atol=0.4)
    np.testing.assert_allclose(model.block_matrix_[np.ix_(order, order)], truth.block_matrix, rtol=0.12)


def test_mixed_memberships_and_roles_are_recovered():
    truth = planted(600, 4, concentration=0.3)
    model = RBMMSBM(4).fit(truth.network)
    found = model.memberships_[:, linear_sum_assignment(-truth.memberships.T @ model.memberships_)[1]]
    middle = (found + truth.memberships) / 2
    assert np.median((rel_entr(found, middle) + rel_entr(truth.memberships, middle)).sum(axis=1) / 2) < 0.03
    sources, targets, _ = truth.network.edges()
    roles = model.edge_roles(sources, targets)
    assert (roles[0].argmax(axis=1) == roles[1].argmax(axis=1)).mean() > 0.9  # B is almost diagonal
    counts = np.zeros((600, 4))
    np.add.at(counts, np.concatenate([sources, targets]), np.vstack(roles))
    assert np.abs(counts - model.fitted_.solution.role_counts[0]).mean() < 0.1


@pytest.mark.parametrize(("prior", "within"), [("within", True), ("across", False)])
def test_the_prior_on_links_decides_between_equal_structures(make_network, prior, within):
    rng, node = np.random.default_rng(0), np.arange(200)
    same_half, same_parity = (np.equal.outer(part, part) for part in (node < 100, node % 2))
    links = np.triu(
        rng.random((200, 200)) < 0.3 * np.where(same_half, 1, 0.3) * np.where(same_parity, 0.3, 1), 1
    )
    network = replace(make_network(200, False), adjacency=sparse.csr_array(links + links.T, dtype=float))
    labels = RBSBM(2, link_prior=prior).fit(network).labels_
    assert normalized_mutual_info_score(node < 100 if within else node % 2, labels) > 0.9


def test_noise_covariates_do_little_harm():
    noisy = planted(600, 4, 0, within=0.045, across=0.005, noise_covariates=200).network
    assert nmi(RBSBM(4), noisy) > nmi(RBSBM(4), replace(noisy, covariates=Covariates.empty(600))) - 0.03


@pytest.mark.parametrize("Model", [RBSBM, RBMMSBM])
@pytest.mark.parametrize("k", [2, 7])
def test_the_bound_picks_the_planted_k(Model, k):
    assert Model().fit(planted(50 * k, k).network).n_communities_ == k


@pytest.mark.parametrize("Model", [RBSBM, RBMMSBM])
def test_noise_has_no_structure_whatever_its_shape(Model):
    flags, rng = planted(200, 1, 10, within=0.04, signal=0).network, np.random.default_rng(0)
    numbers = with_numbers(flags, np.column_stack([rng.random(200), rng.lognormal(size=200)]))
    assert "no community structure" in Model().fit(flags).selection_.message
    assert not Model(3).fit(numbers).has_structure_


def test_shares_of_a_whole_count_toward_k():
    truth, rng = planted(300, 5, 0, within=0.02, across=0.02), np.random.default_rng(0)
    shares = np.array([rng.dirichlet(2 + 30 * row) for row in truth.memberships])
    assert RBSBM().fit(with_numbers(truth.network, shares)).n_communities_ == 5


def test_the_papers_mixed_procedure_refuses_large_networks():
    with pytest.raises(InputError, match="at most 1,000 nodes"):
        RBMMSBM(3, preset="paper").fit(planted(1001, 3, within=0.01, across=0.001).network)


@pytest.mark.parametrize(("name", "k", "floor"), [("cora", 7, 0.53), ("citeseer", 6, 0.43)])
def test_citation_networks(shared_data, name, k, floor):
    assert nmi(RBSBM(k), read_network(shared_data / name)) >= floor


def test_groups_that_link_across_are_repaired_by_their_links_and_not_by_noise():
    network = planted(1000, 4, 0, within=0.001, across=0.022, random_state=1).network
    labels = RBSBM(4).fit_predict(with_noise(network, "3 categories", 1))
    assert adjusted_rand_score(network.classes, labels) > 0.9


def test_a_given_k_keeps_faint_groups_that_the_evidence_cannot_confirm():
    truth = planted(500, 5, 30, noise_covariates=20, within=0.012, across=0.008, signal=1.8, random_state=1)
    network = with_more_noise(truth, np.random.default_rng([1, 1])).network
    model = RBSBM(5).fit(network)
    assert not model.has_structure_ and normalized_mutual_info_score(network.classes, model.labels_) > 0.35
