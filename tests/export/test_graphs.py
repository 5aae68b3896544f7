import io
from dataclasses import replace

import networkx as nx
import pytest
from defusedxml import ElementTree

from rbsbm import Run
from rbsbm.export.graphs import gexf_bytes, graphml_bytes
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
    assert "#{r:02x}{g:02x}{b:02x}".format(**viz["color"]) == community_colour(2).lower()
    plain = nx.read_graphml(io.BytesIO(graphml_bytes(pure_run))).nodes["p85"]
    assert (viz["position"]["x"], viz["position"]["y"]) == (plain["x"], plain["y"])


@pytest.mark.parametrize(("write", "read"), FORMATS)
def test_characters_that_xml_forbids_are_spelt_out(pure_run, write, read):
    network = replace(pure_run.network, names=pure_run.network.names + "\x0b")
    assert read(io.BytesIO(write(Run(network, pure_run.model)))).nodes["7"]["label"] == r"7\x0b"
