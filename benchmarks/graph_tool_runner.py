"""Run by the Python that has graph-tool, which pip cannot install. Arguments: a task, and an .npz to use."""

import sys
import time

import graph_tool.all as gt
import numpy as np


def fit(path: str, model: str) -> None:
    """Replace a network by the labels of one of graph-tool's degree-corrected block models."""
    given = dict(np.load(path))
    graph = gt.Graph(directed=bool(given["directed"]))
    graph.add_vertex(int(given["n"]))
    layer = graph.new_edge_property("int")
    graph.add_edge_list(np.column_stack([given["edges"], given["layers"]]), eprops=[layer])
    gt.seed_rng(int(given["seed"]) + 1)
    k, began = int(given["k"]), time.perf_counter()
    if model == "nested":
        state = gt.minimize_nested_blockmodel_dl(graph).get_levels()[0]
    else:
        options: dict[str, dict] = {
            "given": {"multilevel_mcmc_args": {"B_min": k, "B_max": k}},
            "planted": {"state": gt.PPBlockState},
            "layered": {"state": gt.LayeredBlockState, "state_args": {"ec": layer, "layers": True}},
        }
        state = gt.minimize_blockmodel_dl(graph, **options[model])
    np.savez(path, labels=state.get_blocks().a, seconds=time.perf_counter() - began)


def collect(path: str, name: str) -> None:
    """Write one of the labelled networks that graph-tool ships."""
    graph = gt.collection.data[name]
    classes = graph.vp["value_tsevans" if name == "football" else "value"]
    np.savez(path, edges=graph.get_edges(), classes=[str(classes[node]) for node in graph.vertices()])


if __name__ == "__main__":
    (fit if sys.argv[1] == "fit" else collect)(*sys.argv[2:])
