import pickle
from dataclasses import replace

import numpy as np
import pytest

from rbsbm.data.covariates import Covariates
from rbsbm.data.network import Network
from rbsbm.data.relations import Events, Relation, matrix_of

# relation, source, target, weight, year
LOG = [(0, 0, 1, 2, 2001), (0, 0, 1, 3, 2002), (0, 2, 1, 1, 2002), (1, 1, 0, 4, 2003), (1, 2, 3, 7, 2004)]


@pytest.fixture
def network():
    kinds, sources, targets, weights, years = np.array(LOG).T
    relations = []
    for index, (name, directed) in enumerate([("asks", True), ("meets", False)]):
        own = kinds == index
        links = matrix_of((sources[own], targets[own], weights[own]), 4, directed)
        relations.append(Relation(name, links, directed, "weight"))
    ids = np.array(list("abcd"), dtype=object)
    nodes = Network(ids, relations[0].links, True, Covariates.empty(4), ids, modes=np.array([0, 1, 0, 1]))
    return nodes.with_relations(
        relations, Events(sources, targets, kinds, years * 1.0, weights * 1.0, "year")
    )


def spelled(network):
    return {
        (r.name, "".join(network.ids[[a, b]] if r.directed else sorted(network.ids[[a, b]]))): weight
        for r in network.relations
        for a, b, weight in zip(*r.edges(), strict=True)
    }


def test_the_adjacency_is_all_links_together(network):
    assert network.adjacency.toarray().tolist() == [[0, 1, 0, 0], [1, 0, 0, 0], [0, 1, 0, 1], [0, 0, 1, 0]]
    assert spelled(pickle.loads(pickle.dumps(replace(network, notes=("x",))))) == spelled(network)


def test_another_adjacency_leaves_nothing_stale(network):
    other = replace(network, adjacency=matrix_of(tuple(np.array([[0], [2], [3]])), 4, True))
    assert (spelled(other), other.relations[0].amount) == ({("links", "ac"): 3}, "count")
    assert other.events is None and other.modes is None


def test_a_part_of_the_nodes_keeps_its_relations_events_and_modes(network):
    part = network.of_nodes(np.array([3, 2, 1]))
    assert spelled(part) == {("asks", "cb"): 1, ("meets", "cd"): 7}
    assert (part.ids[part.events.targets].tolist(), part.events.times.tolist()) == (["b", "d"], [2002, 2004])
    assert part.modes.tolist() == [1, 0, 1]


def test_a_part_of_the_links_keeps_its_weights_and_events(network):
    part = network.keeping_links([np.array([True, False]), np.array([False, True])])
    assert spelled(part) == {("asks", "ab"): 5, ("meets", "cd"): 7}
    assert (part.n_edges, part.events.times.tolist()) == (3, [2001, 2002, 2004])


def test_hiding_an_edge_hides_it_in_every_relation(network):
    sources, targets, counts = network.edges()
    part = network.with_edges(sources, targets, counts * (sources != 0))
    assert spelled(part) == {("asks", "cb"): 1, ("meets", "cd"): 7}
    assert spelled(network.with_edges(*np.array([[0], [3], [1]]))) == {("links", "ad"): 1}


def test_the_fingerprint_follows_what_links_say(network):
    (asks, meets), events = network.relations, network.events
    changed = [
        network,
        replace(network, modes=None),
        network.with_relations([asks, meets]),
        network.with_relations([asks, meets], replace(events, times=events.times + 1)),
        network.with_relations([replace(asks, links=asks.links * 2), meets], events),
        network.with_relations([replace(asks, negative=True), meets], events),
    ]
    assert len({each.fingerprint for each in changed}) == len(changed)
    backwards = events.keeping(np.arange(5)[::-1])
    assert network.with_relations([asks, meets], backwards).fingerprint == network.fingerprint
