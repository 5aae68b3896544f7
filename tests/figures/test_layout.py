import numpy as np
import pytest
from scipy.spatial import KDTree

from rbsbm.figures.layout import SPACING, node_positions
from rbsbm.simulate import planted


@pytest.mark.parametrize("k", [1, 2, 7, 30])
def test_nodes_keep_apart_and_lie_among_their_own(k):
    truth = planted(600, k, 4)
    positions = node_positions(truth.network, truth.memberships)
    distances, nearest = KDTree(positions).query(positions, 2)
    labels = truth.memberships.argmax(axis=1)
    assert distances[:, 1].min() > 0.85 * SPACING
    assert (labels[nearest[:, 1]] == labels).all()


def test_linked_nodes_of_one_community_sit_together():
    network = planted(400, 1, 4).network
    order = np.random.default_rng(0).permutation(400)
    ring = network.with_edges(order, np.roll(order, 1), np.ones(400))
    positions = node_positions(ring, np.ones((400, 1)))
    linked = np.linalg.norm(positions[order] - positions[np.roll(order, 1)], axis=1)
    unlinked = np.linalg.norm(positions[order] - positions[np.roll(order, 200)], axis=1)
    assert linked.mean() < unlinked.mean() / 4


def test_empty_and_single_node_communities_get_places():
    memberships = np.eye(4)[[0] * 19 + [3]]
    positions = node_positions(planted(20, 2, 4, within=0.5).network, memberships)
    assert np.isfinite(positions).all() and len(np.unique(positions, axis=0)) == 20
