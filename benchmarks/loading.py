"""Time to read CSV files: python -m benchmarks.loading [EDGES ...]"""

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


def measure(folder: Path) -> str:
    wall, cpu = time.perf_counter(), time.process_time()
    network = read_network(folder)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20  # Linux counts in kB
    size = sum(path.stat().st_size for path in folder.iterdir()) / 2**20
    return f"{network.n_nodes:,} | {size:,.0f} | {wall:.1f} | {cpu:.1f} | {peak:.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("edges", nargs="*", type=int, default=[1_000_000, 10_000_000])
    print(
        "| edge rows | nodes | files (MB) | seconds | CPU seconds | peak memory (GB) |\n" + "|--:" * 6 + "|"
    )
    for n_edges in parser.parse_args().edges:
        # A new process for each step, so that the peak is the reader's own.
        fresh = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
        with tempfile.TemporaryDirectory() as folder, fresh:
            fresh.submit(write_files, Path(folder), n_edges).result()
            print(f"| {n_edges:,} | {fresh.submit(measure, Path(folder)).result()} |", flush=True)


if __name__ == "__main__":
    main()
