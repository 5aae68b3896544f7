"""Whole fits, each in a process of its own: python -m benchmarks.speed"""

from collections.abc import Iterator

from benchmarks import sizes
from benchmarks.common import load, print_table
from rbsbm.data.network import Network

FITS = (("pure", "given"), ("mixed", "given"), ("pure", "auto"))


def networks() -> Iterator[tuple[str, Network]]:
    yield from ((name, load(name)) for name in ("cora", "blogcatalog"))
    yield from ((f"planted, {n:,} nodes", sizes.planted(n)) for n in (10_000, 100_000, 1_000_000))


def cell(network: Network, model: str, k: str) -> str:
    score, seconds, gigabytes = sizes.measure(network, model, k)
    return f"{seconds:.3g} s, {gigabytes:.2f} GB, NMI {score:.2f}"


if __name__ == "__main__":
    header = ["Network", "Edges", "Pure, true k", "Mixed, true k", "Pure, no options"]
    print_table(
        header,
        ([name, f"{each.n_edges:,}", *(cell(each, *fit) for fit in FITS)] for name, each in networks()),
    )
