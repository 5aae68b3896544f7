import numpy as np
import pytest
from scipy.spatial import KDTree

from rbsbm.figures.network.discs import disc_positions
from rbsbm.figures.network.layout import SPACING
from rbsbm.simulate import planted


@pytest.mark.parametrize("k", [1, 2, 7, 30])
def test_nodes_keep_apart_and_lie_in_their_own_disc(k):
    truth = planted(600, k, 4)
    labels = truth.memberships.argmax(axis=1)
    positions, discs = disc_positions(truth.network, labels)
    distances, nearest = KDTree(positions).query(positions, 2)
    assert distances[:, 1].min() > 0.85 * SPACING
    assert (labels[nearest[:, 1]] == labels).all()
    own = np.array([discs[label] for label in labels])
    assert (np.linalg.norm(positions - own[:, :2], axis=1) <= own[:, 2] + 1).all()


def test_linked_nodes_of_one_community_sit_together():
    network = planted(400, 1, 4).network
    order = np.random.default_rng(0).permutation(400)
    ring = network.with_edges(order, np.roll(order, 1), np.ones(400))
    positions, _ = disc_positions(ring, np.zeros(400, dtype=int))
    linked = np.linalg.norm(positions[order] - positions[np.roll(order, 1)], axis=1)
    unlinked = np.linalg.norm(positions[order] - positions[np.roll(order, 200)], axis=1)
    assert linked.mean() < unlinked.mean() / 4


def test_empty_and_single_node_communities_get_places():
    positions, discs = disc_positions(planted(20, 2, 4, within=0.5).network, np.array([0] * 19 + [3]))
    assert set(discs) == {0, 3} and len(np.unique(positions, axis=0)) == 20
