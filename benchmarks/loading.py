"""Time to read CSV files: python -m benchmarks.loading [--kind edges|papers|messages] [ROWS ...]"""

import argparse
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from rbsbm.reading.reader import read_network


def write_files(folder: Path, n_edges: int) -> None:
    """Random weighted edges among a tenth as many nodes, which have text ids, a category and a number."""
    rng = np.random.default_rng(0)
    n_nodes = n_edges // 10
    ids = pa.array("user" + pd.Series(rng.permutation(n_nodes)).astype(str))
    ends = {end: ids.take(rng.integers(n_nodes, size=n_edges)) for end in ("source", "target")}
    tables = {
        "edges": ends | {"weight": rng.integers(1, 10, n_edges)},
        "nodes": {
            "id": ids,
            "team": rng.choice(list("abcdefgh"), n_nodes),
            "age": rng.integers(18, 80, n_nodes),
        },
    }
    for name, columns in tables.items():
        plain = pyarrow.csv.WriteOptions(quoting_style="none")
        pyarrow.csv.write_csv(pa.table(columns), folder / f"{name}.csv", plain)


def _lists(rng: np.random.Generator, stock: np.ndarray, sizes: np.ndarray, separator: str) -> pa.Array:
    """Cells of `sizes` items each. Early items of the stock are commoner."""
    items = pa.array(stock).take((len(stock) * rng.random(sizes.sum()) ** 2).astype(int))
    return pc.binary_join(pa.ListArray.from_arrays(np.cumsum([0, *sizes]), items), separator)


def _words(rng: np.random.Generator, count: int) -> np.ndarray:
    return np.array(["".join(letters) for letters in rng.choice(list("abcdefghiklmnoprstu"), (count, 7))])


def write_papers(folder: Path, n_papers: int) -> None:
    """As Scopus exports them, with five authors on average. One paper in 10,000 has 3,000."""
    rng = np.random.default_rng(0)
    sizes = np.where(np.arange(n_papers) % 10_000, 1 + rng.poisson(4, n_papers), 3000)
    words, each = _words(rng, 30_000), np.ones(n_papers, dtype=int)
    names = np.char.add(np.char.capitalize(_words(rng, 2 * n_papers)), ", A.")
    columns = {
        "Authors": _lists(np.random.default_rng(1), names, sizes, "; "),
        "Author(s) ID": _lists(np.random.default_rng(1), np.arange(len(names)).astype(str), sizes, ";"),
        "Title": _lists(rng, words, 10 * each, " "),
        "Year": rng.integers(2000, 2025, n_papers),
        "Source title": _lists(rng, words[:2000], each, " "),
        "Abstract": _lists(rng, words, 150 * each, " "),
        "Author Keywords": _lists(rng, words, 5 * each, "; "),
    }
    pyarrow.csv.write_csv(pa.table(columns), folder / "papers.csv")


def write_messages(folder: Path, n_messages: int) -> None:
    """Mail among a fiftieth as many people, with three recipients on average, a date and a subject."""
    rng = np.random.default_rng(0)
    people = np.array([f"{name.title()}, Ann <{name}@example.org>" for name in _words(rng, n_messages // 50)])
    each = np.ones(n_messages, dtype=int)
    dates = pd.to_datetime(rng.integers(16 * 10**8, 17 * 10**8, n_messages), unit="s")
    columns = {
        "From": _lists(rng, people, each, ""),
        "To": _lists(rng, people, 1 + rng.poisson(1, n_messages), ", "),
        "Cc": _lists(rng, people, rng.poisson(1, n_messages), ", "),
        "Date": dates.strftime("%a, %d %b %Y %H:%M:%S -0700"),
        "Subject": _lists(rng, _words(rng, 10_000), 5 * each, " "),
    }
    pyarrow.csv.write_csv(pa.table(columns), folder / "mail.csv")


KINDS = {
    "edges": (write_files, [1_000_000, 10_000_000]),
    "papers": (write_papers, [25_000, 100_000]),
    "messages": (write_messages, [250_000, 1_000_000]),
}


def measure(folder: Path) -> str:
    wall, cpu = time.perf_counter(), time.process_time()
    network = read_network(folder)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20  # Linux counts in kB
    size = sum(path.stat().st_size for path in folder.iterdir()) / 2**20
    return f"{network.n_nodes:,} | {size:,.0f} | {wall:.1f} | {cpu:.1f} | {peak:.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", type=int)
    parser.add_argument("--kind", choices=KINDS, default="edges")
    arguments = parser.parse_args()
    write, usual = KINDS[arguments.kind]
    print(
        "| input | rows | nodes | files (MB) | seconds | CPU seconds | peak memory (GB) |\n|---"
        + "|--:" * 6
        + "|"
    )
    for n_rows in arguments.rows or usual:
        # A new process for each step, so that the peak is the reader's own.
        fresh = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
        with tempfile.TemporaryDirectory() as folder, fresh:
            fresh.submit(write, Path(folder), n_rows).result()
            print(
                f"| {arguments.kind} | {n_rows:,} | {fresh.submit(measure, Path(folder)).result()} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
