"""Compiling the loops before the first fit on a machine, which takes some seconds and so is announced."""

import hashlib
import os
import platform
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
from scipy import sparse

from rbsbm.models import _numeric
from rbsbm.models.arrays import block_sums, compact, softmax
from rbsbm.models.inference.dirichlets import best_means, describe
from rbsbm.models.search.affinity import modular_groups

_lock = threading.Lock()
_done = threading.Event()


def compile_loops(announce: Callable[[], None] = lambda: None) -> None:
    """Returns at once if the loops are in the cache."""
    if is_compiled():
        return
    announce()
    with _lock:
        if not _done.is_set():
            _run_each_loop()
            _done.set()
            with suppress(OSError):
                if stamp := _stamp():
                    stamp.touch()


def is_compiled() -> bool:
    return _done.is_set() or bool((stamp := _stamp()) and stamp.exists())


@cache
def _stamp() -> Path | None:
    """A file in the cache whose name changes whenever Numba would compile again."""
    import llvmlite.binding
    import numba

    folder = _numeric.rows.blend.stats.cache_path  # type: ignore[attr-defined]
    sources = [
        (path.name, path.stat().st_mtime) for path in sorted(Path(_numeric.__file__).parent.glob("*.py"))
    ]
    key = sources, numba.__version__, sys.version, platform.machine(), llvmlite.binding.get_host_cpu_name()
    return folder and Path(folder, f"compiled-{hashlib.sha256(repr(key).encode()).hexdigest()[:16]}")


def status() -> str:
    stamp = _stamp()
    if stamp is None:
        cached = "No cache can be written, so each start compiles again. Set NUMBA_CACHE_DIR to a folder."
    else:
        cached = f"They are kept in {stamp.parent}." if stamp.exists() else "The first fit will compile them."
    ignored = " RBSBM_NO_KERNELS is set, and has no effect." if os.environ.get("RBSBM_NO_KERNELS") else ""
    return f"Fits use the compiled kernels. {cached}{ignored}"


def _run_each_loop() -> None:
    """With the types of a usual fit. Others, as for heavy counts, compile when they are needed."""
    links, labels = compact(sparse.csr_array(1 - np.eye(2))), np.arange(2)
    shares = softmax(np.eye(2, dtype=np.float32))
    products, rows, words = _numeric.products, _numeric.rows, _numeric.words
    products.product(links, shares)
    products.transposed_product(links, shares)
    rows.append_activities(shares, shares, np.empty((2, 4), np.float32), 0)
    words.subtract_by_unit(words.rate_factors(shares, shares[0], labels, shares, 1.0), labels, shares)
    words.hold_out(np.hstack([shares, shares]), shares)
    words.marginal(shares, shares, shares, 1.0)
    modular_groups(links, np.random.default_rng(0))
    counts = block_sums(links, labels, labels)
    _numeric.merges.link_gains(counts, counts, False, np.ones(2), np.ones(2))
    products.share_out(links, shares, shares)
    describe(best_means(shares, shares), 1.0)
    best_means(counts, counts)
