from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from sklearn.metrics import adjusted_rand_score

import rbsbm
from benchmarks.generated import cliques
from rbsbm.errors import InputError
from rbsbm.export.saved import load_run, run_bytes
from rbsbm.models.estimators.editing import evidence, merge, pin, split, unpin

MODELS = pytest.mark.parametrize("kind", [rbsbm.RBSBM, rbsbm.RBMMSBM])


@pytest.fixture(scope="module")
def network():
    return rbsbm.planted(200, 4, 12, within=0.25, across=0.01, signal=3).network


@MODELS
def test_a_merge_is_the_union_and_a_split_finds_its_parts_again(network, kind):
    model = kind(4).fit(network)
    merged = merge(model, network, 3, 1)
    assert (merged.labels_ == np.array([0, 2, 1, 2])[model.labels_]).all()
    again = split(merged, network, 2)
    assert adjusted_rand_score(again.labels_, model.labels_) == 1
    assert (again.labels_[merged.labels_ != 2] == merged.labels_[merged.labels_ != 2]).all()
    assert evidence(merged, network) < evidence(model, network) - 100
    assert evidence(again, network) == pytest.approx(evidence(model, network), abs=0.1)
    assert model.n_communities_ == 4 and merged.block_matrix_.shape == (3, 3)


@MODELS
def test_a_split_that_the_data_are_against_holds_and_survives_a_pin(kind):
    network = cliques(3, 10)
    model = kind(3).fit(network)
    halved = split(model, network, 0)
    assert np.bincount(halved.labels_)[[0, 3]].min() >= 2
    assert (halved.memberships_.argmax(axis=1) == halved.labels_).all()
    assert evidence(halved, network) < evidence(model, network)
    pinned = pin(halved, network, np.flatnonzero(model.labels_ == 1)[:1], 2)
    assert (pinned.labels_ != halved.labels_).sum() == 1
    at_home = pin(halved, network, np.flatnonzero(halved.labels_ == 0)[:1], 0)
    assert (at_home.labels_ == halved.labels_).all()


@MODELS
def test_one_wrong_pin_holds_spoils_nothing_and_can_be_taken_back(network, kind):
    model = kind(4).fit(network)
    row = np.flatnonzero(model.labels_ == 0)[:1]
    pinned = pin(model, network, row, 2)
    assert np.flatnonzero(pinned.labels_ != model.labels_).tolist() == row.tolist()
    assert pinned.memberships_[row, 2] == 1 and pinned.pins_[row] == 2
    assert pinned.score_terms().total[row].argmax() == 0
    freed = unpin(pinned, network, row)
    assert (freed.labels_ == model.labels_).all() and (freed.pins_ == -1).all()


@MODELS
def test_a_pin_pulls_along_the_nodes_that_hang_on_it(kind):
    links = sparse.block_diag([cliques(2, 12).adjacency, np.zeros((3, 3))]).tolil()
    for a, b in (24, 0), (25, 24), (26, 24):
        links[a, b] = links[b, a] = 1
    network = rbsbm.Network.from_scipy(links.tocsr())
    model = kind(2).fit(network)
    other = model.labels_[12]
    assert (model.labels_[24:] != other).all()
    assert (pin(model, network, np.array([24]), other).labels_[24:] == other).all()


def test_pins_stay_through_splits_merges_and_a_saved_run(network):
    model = rbsbm.RBSBM(2).fit(network)
    rows = np.flatnonzero(model.labels_ == 0)[::10]
    halved = split(pin(model, network, rows, 0), network, 0)
    assert (halved.labels_[rows] == 0).all() and (halved.labels_ == 2).any()
    merged = merge(halved, network, 1, 0)
    assert (merged.pins_[rows] == 0).all() and (merged.pins_ >= 0).sum() == len(rows)
    loaded = load_run(run_bytes(rbsbm.Run(network, halved))).model
    assert (loaded.pins_ == halved.pins_).all() and (loaded.memberships_ == halved.memberships_).all()


@MODELS
def test_each_pinned_group_becomes_a_community(network, kind):
    rows = [np.flatnonzero(network.classes == name)[0] for name in sorted(set(network.classes))]
    pins = dict(zip(network.ids[rows], "dcba", strict=True))
    model = kind().fit(network, pins=pins)
    assert [model.pin_groups_[label] for label in model.labels_[rows]] == list("dcba")
    assert adjusted_rand_score(model.labels_, network.classes) == 1
    assert (kind().fit_predict(network, pins=dict(reversed(pins.items()))) == model.labels_).all()


def test_pins_choose_between_groupings_that_the_data_leave_open(network):
    first, *others = sorted(set(network.classes))
    for partner in others:
        together = np.isin(network.classes, [first, partner])
        pins = {node: str(side) for node, side in zip(network.ids[::8], together[::8], strict=True)}
        assert adjusted_rand_score(rbsbm.RBSBM(2).fit_predict(network, pins=pins), together) > 0.9


def test_pins_raise_k_to_their_number_of_groups():
    network = cliques(2, 8)
    model = rbsbm.RBSBM().fit(network, pins=dict(zip(network.ids[[0, 1, 9]], "abc", strict=True)))
    assert len(set(model.labels_[[0, 1, 9]])) == model.n_communities_ == model.selection_.chosen == 3


def test_an_edit_leaves_the_other_levels(network):
    model = rbsbm.RBSBM(4).fit(network)
    fitted = model.fitted_
    model.adopt(replace(fitted, solutions=fitted.solutions * 2, labels=np.tile(fitted.labels, (2, 1))))
    edited = pin(merge(model, network, 0, 1), network, np.array([0]), 0)
    assert (edited.at_level(1).labels_ == model.labels_).all() and (edited.at_level(1).pins_ == -1).all()


def test_impossible_edits_say_why(network):
    model = rbsbm.RBSBM(4).fit(network)
    members = np.flatnonzero(model.labels_ == 0)
    for attempt, message in (
        (lambda: model.fit(network, pins={"nobody": "a"}), "'nobody'"),
        (lambda: rbsbm.RBSBM(1).fit(network, pins=dict(zip(network.ids, "ab", strict=False))), "2 groups"),
        (lambda: merge(model, network, 1, 1), "itself"),
        (lambda: split(model, network, 4), "no community 4"),
        (lambda: pin(model, network, members, 1), "without members"),
        (lambda: split(pin(model, network, members, 0), network, 0), "not pinned"),
    ):
        with pytest.raises(InputError, match=message):
            attempt()
