"""How often a fit finds the planted k: python -m benchmarks.choosing_k"""

import time
from collections.abc import Iterator

import rbsbm
from benchmarks.common import load, print_table
from rbsbm.models.estimators.registry import MODELS

PLANTED = (2, 3, 4, 5, 6, 7, 8, 9, 10, 12)


def rows() -> Iterator[list[object]]:
    planted = [rbsbm.planted(max(600, 80 * k), k, within=0.08, random_state=100 + k).network for k in PLANTED]
    blended = [rbsbm.planted(150 * k, k, concentration=0.1, random_state=200 + k).network for k in PLANTED]
    noise = [rbsbm.planted(600, 1, within=p, signal=0).network for p in (0.003, 0.01, 0.03, 0.1)]
    for name, model in MODELS.items():
        for title, networks in (
            ("One community a node", planted),
            ("Dirichlet(0.1)", blended),
            ("Pure noise", noise),
        ):
            yield [
                name,
                title,
                ", ".join(str(model().fit(network).n_communities_) for network in networks),
                "",
            ]
        for data in ("lazega", "cora"):
            network, began = load(data), time.perf_counter()
            yield [name, data, model().fit(network).n_communities_, f"{time.perf_counter() - began:.1f}"]


if __name__ == "__main__":
    print_table(["Model", "Networks", "Chosen k", "Seconds"], rows())
