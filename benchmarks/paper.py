"""The paper's procedure beside its published figures: python -m benchmarks.paper"""

import time

from benchmarks.common import load, print_table, scores, spread

PUBLISHED = {
    ("cora", "gibbs"): 0.521,
    ("cora", "exact"): 0.511,
    ("citeseer", "gibbs"): 0.412,
    ("citeseer", "exact"): 0.401,
    ("sinanet", "gibbs"): 0.25,
}
SEEDS = 3


def row(name: str, gradients: str) -> list[object]:
    network, began = load(name), time.perf_counter()
    values = scores(network, SEEDS, preset="paper", gradients=gradients)
    return [
        name,
        gradients,
        spread(values),
        PUBLISHED[name, gradients],
        f"{(time.perf_counter() - began) / SEEDS:.1f}",
    ]


if __name__ == "__main__":
    print_table(["Network", "Gradients", "NMI", "Published", "Seconds"], (row(*case) for case in PUBLISHED))
