"""Run by the Python that has graph-tool, which pip cannot install. Arguments: a task, and an .npz to use."""

import sys
import time

import graph_tool.all as gt
import numpy as np


def fit(path: str) -> None:
    """Replace a network by the labels of a degree-corrected block model with the given k."""
    given = dict(np.load(path))
    graph = gt.Graph(directed=bool(given["directed"]))
    graph.add_vertex(int(given["n"]))
    graph.add_edge_list(given["edges"])
    gt.seed_rng(int(given["seed"]) + 1)
    k, began = int(given["k"]), time.perf_counter()
    state = gt.minimize_blockmodel_dl(graph, multilevel_mcmc_args={"B_min": k, "B_max": k})
    np.savez(path, labels=state.get_blocks().a, seconds=time.perf_counter() - began)


def collect(path: str, name: str) -> None:
    """Write one of the labelled networks that graph-tool ships."""
    graph = gt.collection.data[name]
    classes = graph.vp["value_tsevans" if name == "football" else "value"]
    np.savez(path, edges=graph.get_edges(), classes=[str(classes[node]) for node in graph.vertices()])


if __name__ == "__main__":
    if sys.argv[1] == "fit":
        fit(sys.argv[2])
    else:
        collect(*sys.argv[2:])
