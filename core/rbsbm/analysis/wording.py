"""Numbers and lists as they read in a sentence."""

from collections.abc import Sequence

import numpy as np

from rbsbm.data.network import Network
from rbsbm.phrases import counted


def number(value: float) -> str:
    """About as many digits as a person would quote: 52, 7.4, 0.031. No comma in what may be a year."""
    if abs(value) >= 10:
        return f"{value:,.0f}" if abs(value) >= 10_000 else f"{value:.0f}"
    return np.format_float_positional(value, precision=2, fractional=False, trim="-")


def contrasting_numbers(first: float, second: float) -> tuple[str, str]:
    """Two numbers, with more decimals where the usual rounding would hide their difference."""
    texts = number(first), number(second)
    if texts[0] != texts[1] or np.isclose(first, second, rtol=1e-6, atol=0):
        return texts
    decimals = max(1, int(np.ceil(-np.log10(abs(first - second)))))
    return f"{first:.{decimals}f}", f"{second:.{decimals}f}"


def percent(share: float) -> str:
    """Never 0% for something present, nor 100% for something incomplete."""
    if 0 < share < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= share < 1 else f"{share:.0%}"


def listed(items: Sequence[str]) -> str:
    """a, b and c"""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def network_counts(network: Network) -> str:
    edges = counted(network.n_edges, "directed edge" if network.directed else "undirected edge")
    return f"{counted(network.n_nodes, 'node')}, {edges}, {counted(len(network.covariates), 'covariate')}"
