"""Files that may not ship with the project, against the counts that come with them."""

import re

from rbsbm import read_network


def n_pairs(network):
    return (network.adjacency + network.adjacency.T).nnz // 2


def test_social_networks_and_their_relations(shared_social):
    relations = {}
    for folder in sorted(shared_social.iterdir()):
        source, network = (folder / "SOURCE.txt").read_text("utf-8"), read_network(folder)
        counts = re.search(r"Nodes: (\d+)\..* pairs: (\d+)", source)
        assert (network.n_nodes, n_pairs(network)) == tuple(map(int, counts.groups())), folder.name
        relations[folder.name] = [relation.amount for relation in network.relations]
    expected = {"aucs": ["none"] * 5, "lazega_relations": ["none"] * 3, "highland_tribes": ["none"] * 2}
    expected |= {name: ["weight"] for name in ("highschool_contacts", "ukfaculty", "workplace_log")}
    assert {name: relations[name] for name in expected} == expected
