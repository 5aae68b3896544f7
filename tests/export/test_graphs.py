import io
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from defusedxml import ElementTree

from rbsbm import RBSBM, Network, Run, load_run, read_network
from rbsbm.export.graphs import gexf_bytes, graphml_bytes
from rbsbm.export.saved import run_bytes
from rbsbm.figures.network.layout import is_laid_out
from rbsbm.figures.palette import community_colour

FORMATS = [(graphml_bytes, nx.read_graphml), (gexf_bytes, nx.read_gexf)]


@pytest.mark.parametrize(("write", "read"), FORMATS)
def test_networkx_reads_the_same_network(either_run, office, write, read):
    graph = read(io.BytesIO(write(either_run.renamed(0, "<b>R&D</b>"))))
    assert graph.is_directed() == either_run.network.directed
    assert graph.number_of_edges() == either_run.network.n_edges
    assert all(graph.has_edge(*edge) for edge in office[0].to_numpy())
    assert dict(graph.nodes("community")) == dict(
        zip(either_run.network.ids, either_run.labels + 1, strict=True)
    )
    assert (graph.nodes["数学"]["label"], graph.nodes["数学"]["community_name"]) == ("数学", "<b>R&D</b>")


def test_looks_are_where_gephi_expects_them(pure_run):
    keys = {
        key.get("attr.name"): key.get("attr.type") for key in ElementTree.fromstring(graphml_bytes(pure_run))
    }
    assert [keys[name] for name in ("x", "y", "size", "r", "g", "b")] == ["double"] * 3 + ["long"] * 3
    viz = nx.read_gexf(io.BytesIO(gexf_bytes(pure_run))).nodes["p85"]["viz"]
    assert "#{r:02x}{g:02x}{b:02x}".format(**viz["color"]) == community_colour(pure_run, 2).lower()
    plain = nx.read_graphml(io.BytesIO(graphml_bytes(pure_run))).nodes["p85"]
    assert (viz["position"]["x"], viz["position"]["y"]) == (plain["x"], plain["y"])


@pytest.mark.parametrize(("write", "read"), FORMATS)
def test_characters_that_xml_forbids_are_spelt_out(pure_run, write, read):
    network = replace(pure_run.network, names=pure_run.network.names + "\x0b")
    assert read(io.BytesIO(write(Run(network, pure_run.model)))).nodes["7"]["label"] == r"7\x0b"


@pytest.fixture(scope="module")
def tables():
    """Directed advice and undirected signed feelings, with columns that no fit uses."""
    rng = np.random.default_rng(0)
    ids = [f"p{i}" for i in range(30)]
    pairs = [(a, b) for i, a in enumerate(ids) for b in ids[i + 1 :]]
    advice, feelings = ([pairs[i] for i in rng.choice(len(pairs), 120, replace=False)] for _ in range(2))
    edges = pd.DataFrame([*advice, *feelings], columns=["source", "target"]).assign(
        tie=["advice"] * 120 + ["feeling"] * 120,
        strength=np.r_[rng.uniform(1, 9, 120), rng.uniform(-9, 9, 120)].round(3),
        direction=["directed"] * 120 + ["undirected"] * 120,
        remark=[f'<{i}> & "{{so}}"' for i in range(240)],
    )
    nodes = pd.DataFrame(
        {
            "id": ids,
            "name": [f"Person {i}" for i in range(30)],
            "badge code": [f"{i:03}" for i in range(30)],
            "community": rng.choice(["north", "south"], 30),
            "size": [None, *rng.integers(20, 60, 29).tolist()],
            "secret": rng.choice(["a", "b"], 30),
        }
    )
    return edges, nodes


@pytest.fixture(scope="module")
def saved_run(tables):
    network = Network.from_pandas(*tables, kind={"secret": "ignore"})
    return load_run(run_bytes(Run(network, RBSBM(2).fit(network))))


@pytest.mark.parametrize(("write", "read"), FORMATS)
def test_the_users_columns_come_back_under_their_own_names(tables, saved_run, write, read):
    edges, nodes = tables
    graph = read(io.BytesIO(write(saved_run)))
    for name in ("name", "badge code", "community", "size"):
        found = {node: value for node, value in graph.nodes(name) if value is not None}
        assert found == nodes.set_index("id")[name].dropna().to_dict()
    assert [graph.nodes[node]["rbsbm_community"] for node in nodes["id"]] == list(saved_run.labels + 1)
    assert "secret" not in graph.nodes["p3"]
    back = edges[edges["tie"] == "feeling"].rename(columns={"source": "target", "target": "source"})
    columns = ["source", "target", "tie", "strength", "remark"]
    found = [(a, b, *map(data.get, columns[2:])) for a, b, data in graph.edges(data=True)]
    assert sorted(found) == sorted(pd.concat([edges, back])[columns].itertuples(index=False, name=None))


@pytest.mark.parametrize(("write", "suffix"), [(graphml_bytes, "graphml"), (gexf_bytes, "gexf")])
def test_our_reader_finds_the_same_relations(saved_run, write, suffix, tmp_path):
    (path := tmp_path / f"network.{suffix}").write_bytes(write(saved_run))
    before, after = saved_run.network, read_network(path)
    assert (list(after.ids), list(after.names)) == (list(before.ids), list(before.names))
    relations = {relation.name: relation for relation in after.relations}
    assert len(relations) == len(before.relations) == 3
    for relation in before.relations:
        twin = relations[relation.name]
        assert (twin.directed, twin.negative) == (relation.directed, relation.negative)
        assert (twin.links != relation.links).nnz == 0


def test_a_part_of_the_network_is_saved_without_the_columns_of_the_rest(saved_run):
    part = saved_run.network.of_nodes(np.arange(19, -1, -1))
    extras = load_run(run_bytes(Run(part, RBSBM(2).fit(part)))).network.extras
    assert extras.nodes["badge code"].dictionary.to_pylist() == [f"{i:03}" for i in range(19, -1, -1)]


def test_a_log_gives_each_link_its_count_its_span_and_its_distinct_cells():
    rows = [("a", "b", "2024-01-05", "x1"), ("a", "b", "2024-03-01", "x2"), ("b", "c", "2024-02-02", "x3")]
    network = Network.from_pandas(
        pd.DataFrame(rows, columns=["source", "target", "date", "ref"]), directed=True
    )
    link = nx.read_graphml(io.BytesIO(graphml_bytes(Run(network, RBSBM(1).fit(network))))).edges["a", "b"]
    assert (link["weight"], link["ref"]) == (2, "x1; x2")
    assert (link["first date"][:10], link["last date"][:10]) == ("2024-01-05", "2024-03-01")


def test_a_huge_network_is_written_without_a_force_layout(pure_run, monkeypatch):
    monkeypatch.setattr("rbsbm.export.graphs.MAX_NODES", 10)
    run = Run(replace(pure_run.network), pure_run.model)
    graph = nx.read_graphml(io.BytesIO(graphml_bytes(run)))
    assert not is_laid_out(run.network)
    assert len({(node["x"], node["y"]) for node in graph.nodes.values()}) == 90


def test_an_edge_column_under_a_name_that_networkx_needs_is_renamed(tables):
    network = Network.from_pandas(tables[0].rename(columns={"remark": "key"}))
    graph = nx.read_gexf(io.BytesIO(gexf_bytes(Run(network, RBSBM(1).fit(network)))))
    assert {value for *_, value in graph.edges(data="key (yours)")} == set(tables[0]["remark"])


@pytest.mark.parametrize(("write", "read"), FORMATS)
def test_levels_are_carried_and_unplaced_nodes_have_none(nested_run, write, read):
    graph, ids = read(io.BytesIO(write(nested_run))), nested_run.network.ids
    assert len(nested_run.model.levels_) > 1
    for level, labels in enumerate(nested_run.model.levels_, start=1):
        expected = [None if node == "alone" else label + 1 for node, label in zip(ids, labels, strict=True)]
        assert [graph.nodes[node].get(f"level_{level}") for node in ids] == expected
    assert [node for node, placed in graph.nodes("placed") if not placed] == ["alone"]
