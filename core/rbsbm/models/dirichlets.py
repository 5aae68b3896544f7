"""Each node's Dirichlet in the mixed model: the best one for its evidence, and what the bound needs of it.

Arrays are (n, k), and fastest as views of lines.
"""

import math

import numpy as np

from rbsbm.models.stacks import as_rows, to_lines, to_rows
from rbsbm.models.sums import line_sums

_MOST_NEWTON_STEPS = 50
_CELLS_IN_A_BLOCK = 60_000


def best_means(shapes: np.ndarray, field: np.ndarray) -> np.ndarray:
    """shapes / (λ - field), with λ such that rows sum to 1. Shapes are role counts plus the prior."""
    return to_rows(_solve(to_lines(shapes), to_lines(field))[0])


def best_concentrations(shapes: np.ndarray, field: np.ndarray, near: np.ndarray | None = None) -> np.ndarray:
    """The Dirichlet with those means, and nearly the spread of Dirichlet(shapes) · exp(field · z).

    Means that are `near` the answer save some work.
    """
    k, lines = shapes.shape[1], to_lines(shapes)
    if k == 1:
        return shapes.copy()
    concentrations, field = np.empty_like(lines), to_lines(field)
    guess = None if near is None else to_lines(near)
    for part in _node_blocks(lines):
        means, gaps = _solve(lines[part], field[part], None if guess is None else guess[part])
        gaps -= lines[part]
        np.multiply(means, gaps.sum(axis=0) / (k - 1), out=concentrations[part])
    return as_rows(concentrations)


def _solve(
    shapes: np.ndarray, field: np.ndarray, near: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """The best means as lines, and their denominators."""
    field = field - field.max(axis=0)
    means = shapes + field
    lowest = means.max(axis=0)  # no mean exceeds 1 here, and Newton rises to the root from below
    # At the root, λ = Σ shapes + field · means.
    level = lowest if near is None else np.maximum(shapes.sum(axis=0) + (field * near).sum(axis=0), lowest)
    gaps, tolerance = np.empty_like(means), 1e-12 if means.dtype == np.float64 else 1e-4
    for _ in range(_MOST_NEWTON_STEPS):
        np.subtract(level, field, out=gaps)
        total = np.divide(shapes, gaps, out=means).sum(axis=0)
        excess = total - 1
        if np.abs(excess).max(initial=0) < tolerance:
            break
        level = np.maximum(level + total * excess / np.divide(means, gaps, out=gaps).sum(axis=0), lowest)
    return means, gaps


def expected_logs(concentrations: np.ndarray, mixing: float) -> tuple[np.ndarray, float]:
    """E ln z, and the divergence of all the nodes' Dirichlets from Dirichlet(mixing)."""
    (n, k), lines = concentrations.shape, to_lines(concentrations)
    logs, divergence = np.empty_like(lines), n * (k * math.lgamma(mixing) - math.lgamma(k * mixing))
    for part in _node_blocks(lines):
        digammas, terms = _gamma_terms(np.concatenate([lines[part], lines[part].sum(axis=0, keepdims=True)]))
        np.subtract(digammas[:-1], digammas[-1], out=logs[part])
        divergence += terms[:-1].sum() - terms[-1] - mixing * line_sums(logs[part]).sum()
    return as_rows(logs), float(divergence)


def _node_blocks(lines: np.ndarray) -> list[tuple[slice, slice]]:
    """The many passes over a block find it in the cache."""
    size = _CELLS_IN_A_BLOCK // len(lines) + 1
    return [np.s_[:, first : first + size] for first in range(0, lines.shape[1], size)]


def _gamma_terms(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """ψ(x), and each line's sum of x ψ(x) - ln Γ(x) - x, both within 3e-6 for each entry.

    Stirling's series about x + 4 take about an eighth of the time of SciPy's functions. The large
    parts of the second cancel on paper here, so single precision serves even for a hub.
    """
    shifted = x + 3.5
    ends = x + 3
    ends *= x  # x (x + 3), and with 2 more (x + 1)(x + 2)
    middles = ends + 2
    inverse = 1 / shifted
    square = inverse * inverse
    terms = line_sums(inverse, square) * (-7 / 2880) + line_sums(inverse) / 24

    rest = np.divide(1, ends, out=inverse)
    rest += 1 / middles
    rest *= -2 * x - 3  # minus the sum of 1 / (x + j) for j from 0 to 3
    rest += square * (1 / 24 - 7 / 960 * square)
    terms += line_sums(x, rest)
    terms += line_sums(np.log(ends, out=ends)) + line_sums(np.log(middles, out=middles))
    terms -= 3.5 * line_sums(np.log(shifted, out=shifted))
    shifted += rest
    return shifted, terms + x.shape[1] * (3.5 - math.log(2 * math.pi) / 2)
