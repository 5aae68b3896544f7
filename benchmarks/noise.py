"""The harm that useless information does on planted networks: python -m benchmarks.noise"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

import rbsbm
from benchmarks.common import print_table, scores
from rbsbm.data.covariates import Covariates, Group, Kind
from rbsbm.data.network import Network

N, K, DRAWS = 1000, 4, 10

NOISE: dict[str, tuple[Kind, int, Callable[[np.random.Generator], np.ndarray]]] = {
    "100 flags": ("flag", 100, lambda rng: rng.random((N, 1)) < 0.2),
    "1,000 words": ("bag", 1, lambda rng: rng.random((N, 1000)) < 0.03),
    "6 skewed numbers": ("number", 6, lambda rng: rng.lognormal(size=(N, 1))),
    "3 categories": ("category", 3, lambda rng: np.eye(4)[rng.integers(4, size=N)]),
}


def with_noise(network: Network, noise: str, seed: int) -> Network:
    (kind, count, draw), rng = NOISE[noise], np.random.default_rng(seed)
    parts = []
    for group in range(count):
        values = draw(rng)
        names = (f"noise {group}.{column}" for column in range(values.shape[1]))
        parts.append(Covariates.of_group(Group(f"noise {group}", kind), names, values))
    return replace(network, covariates=Covariates.join(N, parts))


def mean_nmi(networks: list[Network]) -> float:
    return float(np.mean([scores(network, 1) for network in networks]))


def random_links(degree: float) -> list[Network]:
    chance = degree / N
    return [
        rbsbm.planted(N, K, signal=2.2, within=chance, across=chance, random_state=s).network
        for s in range(DRAWS)
    ]


def cases() -> Iterator[tuple[str, str, float, float]]:
    for name, within, across in (
        ("Links within", 0.028, 0.004),
        ("Faint links within", 0.021, 0.004),
        ("Links across", 0.001, 0.022),
    ):
        links = [
            rbsbm.planted(N, K, 0, within=within, across=across, random_state=s).network for s in range(DRAWS)
        ]
        clean = mean_nmi(links)
        for noise in NOISE:
            yield (
                name,
                noise,
                clean,
                mean_nmi([with_noise(network, noise, s) for s, network in enumerate(links)]),
            )
    clean = mean_nmi(random_links(0.02))  # a fit needs a link, so about ten are left
    for degree in (2, 5, 20, 100):
        yield "Covariates", f"Random links, mean degree {degree}", clean, mean_nmi(random_links(degree))


if __name__ == "__main__":
    print_table(
        ["Informative", "Added", "NMI before", "NMI after", "Change"],
        ([good, added, f"{old:.3f}", f"{new:.3f}", f"{new - old:+.3f}"] for good, added, old, new in cases()),
    )
