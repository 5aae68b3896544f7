"""The network with its communities, colours and positions, for Gephi and Cytoscape."""

from io import BytesIO
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from rbsbm.analysis.nodes import membership_columns
from rbsbm.export.sheets import NOT_IN_XML
from rbsbm.export.tables import member_table
from rbsbm.figures.network.layout import force_positions
from rbsbm.figures.palette import community_colour
from rbsbm.run import Run


def graphml_bytes(run: Run) -> bytes:
    """Gephi reads the attributes label, x, y, size, r, g and b; Cytoscape maps name, color, x and y."""
    graph = _graph(run)
    for _, node in graph.nodes(data=True):
        node.update(_rgb(node["color"]), name=node["label"])
    content = BytesIO()
    nx.write_graphml(graph, content, named_key_ids=True)
    return content.getvalue()


def gexf_bytes(run: Run) -> bytes:
    """GEXF 1.2, with the looks in its viz elements."""
    graph = _graph(run)
    for _, node in graph.nodes(data=True):
        position = {"x": node.pop("x"), "y": node.pop("y"), "z": 0.0}
        node["viz"] = {
            "color": _rgb(node.pop("color")) | {"a": 1.0},
            "position": position,
            "size": node.pop("size"),
        }
    content = BytesIO()
    nx.write_gexf(graph, content)
    return content.getvalue()


def _graph(run: Run) -> nx.Graph:
    network = run.network
    x, y = force_positions(network).round(1).T
    nodes = member_table(run).rename(columns={"name": "label"})
    nodes = nodes.assign(
        color=np.array([community_colour(community) for community in range(run.k)])[run.labels],
        x=x,
        y=-y,  # upward in Gephi
        size=(5 + 9 * np.sqrt(run.degrees / max(run.degrees.max(), 1))).round(1),
        **(membership_columns(run.memberships) if run.is_mixed else {}),
        **({} if network.classes is None else {"known_class": network.classes}),
    )
    for column in nodes.columns[nodes.dtypes.map(pd.api.types.is_string_dtype)]:
        nodes[column] = [NOT_IN_XML.sub(lambda match: ascii(match[0])[1:-1], text) for text in nodes[column]]
    ids = nodes.pop("id").to_numpy()
    graph = nx.DiGraph() if network.directed else nx.Graph()
    graph.add_nodes_from(zip(ids, nodes.to_dict("records"), strict=True))
    sources, targets, counts = network.edges()
    graph.add_weighted_edges_from(zip(ids[sources], ids[targets], counts.tolist(), strict=True))
    return graph


def _rgb(colour: str) -> dict[str, Any]:
    return dict(zip("rgb", bytes.fromhex(colour.removeprefix("#")), strict=True))
