"""Other methods. Each returns None when its optional package is not installed."""

import os
import random
import subprocess
import tempfile
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from sklearn.cluster import KMeans
from sklearn.feature_extraction.text import TfidfTransformer

from benchmarks.common import true_k
from rbsbm.data.network import Network
from rbsbm.models.arrays import compact

_GRAPH_TOOL_PYTHON = os.environ.get("GRAPH_TOOL_PYTHON", "/usr/bin/python3")


def leiden(network: Network, seed: int) -> np.ndarray | None:
    """Modularity on the undirected links, with its own number of communities."""
    if not find_spec("igraph"):
        return None
    import igraph

    random.seed(seed)
    graph = igraph.Graph(network.n_nodes, np.column_stack(network.edges()[:2]).tolist()).simplify()
    return np.array(graph.community_leiden("modularity", n_iterations=-1).membership)


def k_means(network: Network, seed: int) -> np.ndarray | None:
    """On the covariates alone; words are weighted by TF-IDF."""
    values = compact(network.covariates.values)
    if not values.shape[1]:
        return None
    points = (
        TfidfTransformer().fit_transform(values) if "bag" in network.covariates.kinds else values.toarray()
    )
    return KMeans(true_k(network), n_init=3, random_state=seed).fit_predict(points)


@cache
def _has_graph_tool() -> bool:
    command = [_GRAPH_TOOL_PYTHON, "-c", "import graph_tool"]
    return Path(_GRAPH_TOOL_PYTHON).exists() and not subprocess.run(command, capture_output=True).returncode


def call_graph_tool(task: str, *arguments: str, given: dict | None = None) -> dict[str, np.ndarray] | None:
    if not _has_graph_tool():
        return None
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "exchange.npz")
        np.savez(path, **given or {})
        runner = Path(__file__).with_name("graph_tool_runner.py")
        subprocess.run([_GRAPH_TOOL_PYTHON, runner, task, path, *arguments], check=True, capture_output=True)
        with np.load(path) as result:
            return dict(result)


def timed_graph_tool(network: Network, seed: int) -> dict[str, np.ndarray] | None:
    """Its labels and seconds, on the links alone with the true k."""
    edges = np.column_stack(network.edges()[:2])
    given = {
        "edges": edges,
        "n": network.n_nodes,
        "directed": network.directed,
        "k": true_k(network),
        "seed": seed,
    }
    return call_graph_tool("fit", given=given)


def graph_tool(network: Network, seed: int) -> np.ndarray | None:
    result = timed_graph_tool(network, seed)
    return None if result is None else result["labels"]
