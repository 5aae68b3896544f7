"""One fit of a generated network, in a process of its own so that its peak memory is its own."""

import pickle
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import rbsbm
from benchmarks.common import nmi, true_k
from rbsbm.data.network import Network
from rbsbm.models.estimators.registry import MODELS


def planted(n: int, k: int = 16) -> Network:
    """Ten edges for each node, 80% of them within communities, and 100 flags."""
    return rbsbm.planted(n, k, 100, within=16 * k / n, across=4 * k / (n * (k - 1))).network


def measure(network: Network, model: str, k: str = "given") -> tuple[float, float, float]:
    """NMI, seconds and peak gigabytes, the network and the interpreter included."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "network")
        path.write_bytes(pickle.dumps(network))
        output = subprocess.check_output([sys.executable, "-m", "benchmarks.sizes", path, model, k])
    score, seconds, gigabytes = map(float, output.split())
    return score, seconds, gigabytes


def _peak_gigabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, getrusage would report the parent's peak
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 2**20
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**30


if __name__ == "__main__":
    with Path(sys.argv[1]).open("rb") as file:
        given = pickle.load(file)
    MODELS[sys.argv[2]](2).fit(rbsbm.planted(40, 2).network)  # loads the compiled loops
    began = time.perf_counter()
    labels = MODELS[sys.argv[2]]("auto" if sys.argv[3] == "auto" else true_k(given)).fit(given).labels_
    elapsed = time.perf_counter() - began
    print(nmi(given, labels), elapsed, _peak_gigabytes())
