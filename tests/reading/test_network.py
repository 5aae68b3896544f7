import json
from dataclasses import asdict, replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from rbsbm import InputError, Network
from rbsbm.data.covariates import Group

EDGES = pd.DataFrame({"source": [1, 2, 3], "target": [2.0, 3.0, 4.0]})
NODES = pd.DataFrame({"id": [4, 3, 2, 1], "team": list("xyxy"), "age": [30, None, 41.5, 52]})


@pytest.mark.parametrize("nodes", [NODES, NODES.set_index("id"), NODES.set_index("id").rename_axis(None)])
def test_from_pandas(nodes, pairs, facts):
    words = pd.DataFrame({"node": [1, 1, 2], "covariate": ["p", "q", "p"]})
    network = Network.from_pandas(EDGES, nodes, words)
    assert list(network.ids) == ["4", "3", "2", "1"]
    assert pairs(network) == {"1-2", "2-3", "3-4"}
    assert facts(network, "1") == {"team: y": 1, "age": 52, "p": 1, "q": 1}
    assert facts(network, "3") == {"team: y": 1, "age": None}


def test_from_pandas_with_ids_in_a_plain_index(facts):
    network = Network.from_pandas(EDGES - 1, NODES[["team", "age"]])
    assert facts(network, "0") == {"team: x": 1, "age": 30}


@pytest.mark.parametrize("labels", [list("abcd"), range(4)])
def test_from_a_pandas_adjacency_matrix(labels):
    graph = nx.path_graph(labels)
    network = Network.from_pandas(nx.to_pandas_adjacency(graph))
    assert list(network.ids) == list(map(str, labels))
    assert (network.adjacency != nx.to_scipy_sparse_array(graph)).nnz == 0


def test_a_square_frame_of_edges_is_not_a_matrix(pairs):
    frame = pd.DataFrame([[1, 2, 5], [2, 3, 1], [3, 4, 2]])
    assert pairs(Network.from_pandas(frame)) == {"1-2", "2-3", "3-4"}
    assert pairs(Network.from_pandas(frame, source=1, target=0, directed=True)) == {"2>1", "3>2", "4>3"}


def test_from_networkx(facts):
    graph = nx.karate_club_graph()
    graph.add_node(("far", 1))
    network = Network.from_networkx(graph, truth="club", counts=True)
    assert (network.adjacency != nx.to_scipy_sparse_array(graph)).nnz == 0
    assert list(network.classes[[0, 33, 34]]) == ["Mr. Hi", "Officer", ""]
    assert Network.from_networkx(nx.DiGraph([(1, 2)])).directed


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array, sparse.coo_matrix])
@pytest.mark.parametrize(("width", "kind"), [(3, "flag"), (30, "bag")])
def test_from_scipy(form, width, kind):
    adjacency = np.triu(np.ones((40, 40)), 35)
    covariates = np.eye(40, width)
    network = Network.from_scipy(form(adjacency), form(covariates))
    assert network.directed and not Network.from_scipy(form(adjacency + adjacency.T)).directed
    np.testing.assert_array_equal(network.adjacency.toarray(), adjacency)
    np.testing.assert_array_equal(network.covariates.values.toarray(), covariates)
    assert set(network.covariates.kinds) == {kind}


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Network.from_scipy(np.ones((2, 3))), "square"),
        (lambda: Network.from_scipy(np.ones((2, 2)), np.ones((3, 1))), "3 rows"),
        (lambda: Network.from_scipy(np.ones((2, 2)), ids="aa"), "distinct"),
        (lambda: Network.from_networkx(nx.empty_graph(3)), "no edges"),
        (lambda: Network.from_networkx([(1, 2)]), "networkx graph"),
        (lambda: Network.from_pandas([(1, 2)]), "DataFrame"),
    ],
)
def test_bad_objects(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_the_fingerprint_follows_content_only():
    network = Network.from_pandas(EDGES, NODES)
    assert replace(network, notes=()).fingerprint == Network.from_pandas(EDGES[::-1], NODES).fingerprint
    changed = [
        network,
        Network.from_pandas(EDGES[1:], NODES),
        Network.from_pandas(EDGES, NODES, directed=True),
        Network.from_pandas(EDGES, NODES.fillna(0)),
        Network.from_pandas(EDGES, NODES.rename(columns={"age": "size"})),
        replace(network, names=network.ids + "!"),
        replace(network, classes=network.ids),
    ]
    assert len({each.fingerprint for each in changed}) == len(changed)


def test_a_group_survives_json():
    group = Network.from_pandas(EDGES, NODES, binning="equal").covariates.groups[1]
    assert len(group.bin_edges) == 11
    assert Group(**json.loads(json.dumps(asdict(group)))) == group
