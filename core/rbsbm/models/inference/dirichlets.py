"""Each node's Dirichlet in the mixed model: the best one for its evidence, and what the bound needs of it."""

import math

import numpy as np

from rbsbm.models import _numeric


def best_means(shapes: np.ndarray, field: np.ndarray) -> np.ndarray:
    """shapes / (λ - field), with λ such that rows sum to 1. Shapes are role counts plus the prior."""
    return _solve(shapes, field)[0]


def best_concentrations(shapes: np.ndarray, field: np.ndarray) -> np.ndarray:
    """The Dirichlet with those means, and nearly the spread of Dirichlet(shapes) · exp(field · z)."""
    if shapes.shape[1] == 1:
        return shapes.copy()
    means, slack = _solve(shapes, field)
    means *= slack[:, None] / (shapes.shape[1] - 1)
    return means


def _solve(shapes: np.ndarray, field: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    shapes, field = np.ascontiguousarray(shapes), np.ascontiguousarray(field, shapes.dtype)
    return _numeric.dirichlets.solve_means(shapes, field, 1e-12 if shapes.dtype == np.float64 else 1e-4)


def describe(concentrations: np.ndarray, mixing: float) -> tuple[np.ndarray, np.ndarray, float]:
    """The means, E ln z, and the divergence of all the nodes' Dirichlets from Dirichlet(mixing)."""
    (n, k), totals = (
        concentrations.shape,
        concentrations @ np.ones(concentrations.shape[1], concentrations.dtype),
    )
    (logs, terms), (total_logs, total_terms) = _gamma_terms(concentrations), _gamma_terms(totals)
    logs -= total_logs[:, None]
    prior = n * (k * math.lgamma(mixing) - math.lgamma(k * mixing)) - mixing * logs.sum(dtype=np.float64)
    return concentrations / totals[:, None], logs, float(prior + terms - total_terms)


def _gamma_terms(x: np.ndarray) -> tuple[np.ndarray, float]:
    """ψ(x), and the sum of x ψ(x) - ln Γ(x) - x, in about a tenth of the time of SciPy's functions."""
    digammas, shifted, ratio = (np.empty(x.size, x.dtype) for _ in range(3))
    total = _numeric.dirichlets.gamma_parts(x.ravel(), digammas, shifted, ratio)
    digammas += np.log(shifted, out=shifted)
    total += np.log(ratio, out=ratio).sum(dtype=np.float64) + shifted.sum(dtype=np.float64) / 2
    return digammas.reshape(x.shape), total
