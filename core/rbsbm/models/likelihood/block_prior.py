"""Priors on B: those that a user can state, and the one that is learnt from a partition."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rbsbm.models import tuning
from rbsbm.models.likelihood.edge_families import EdgeFamily


@dataclass(frozen=True)
class LearntPrior:
    """A shape and a mean for the cells within communities, and for those between."""

    within: tuple[float, float]
    between: tuple[float, float]


def prior_cells(
    prior: Any, family: EdgeFamily, k: int, n: int, density: float
) -> tuple[np.ndarray, np.ndarray]:
    """(k, k) each. `prior` is a LearntPrior, or a value of the setting `link_prior`."""
    eye = np.eye(k)
    if isinstance(prior, LearntPrior):
        return family.prior(*(np.where(eye, *pair) for pair in zip(prior.within, prior.between, strict=True)))
    if not isinstance(prior, str):
        # The search also visits other numbers of communities, where a matrix can only lend its mean.
        parts = (np.asarray(part, dtype=float) for part in prior)
        alpha, beta = (part if part.shape == (k, k) else np.full((k, k), part.mean()) for part in parts)
        return alpha, beta
    if prior == "paper":
        return np.ones((k, k)), 10 - 9 * eye
    alpha, beta = family.prior(np.ones((k, k)), np.full((k, k), density))
    if prior != "none" and k > 1:
        beta += (eye if prior == "across" else 1 - eye) * tuning.PREFERENCE * (n / k) ** 2
    return alpha, beta


def learn_cells(
    family: EdgeFamily, edges: np.ndarray, pairs: np.ndarray, density: float
) -> tuple[tuple[float, float], float]:
    """The likeliest shape and mean for cells that share a prior, and their evidence with both integrated out.

    Shapes are summed over a grid, and the mean's logarithm is integrated by Laplace's method.
    """
    edges, pairs = edges[pairs > 1e-9 / density], pairs[pairs > 1e-9 / density]
    if not len(pairs):
        return (1.0, density), 0.0
    shapes = np.array(tuning.PRIOR_SHAPES)[:, None]
    # Half an edge keeps the mean of cells that are all empty above 0.
    means = np.full_like(shapes, (edges.sum() + 0.5) / (pairs.sum() + 0.5 / density))
    for _ in range(2):
        trust = shapes / (shapes + means * pairs)
        means = (trust @ edges + 0.5)[:, None] / (trust @ pairs + 0.5 / density)[:, None]
    alpha, beta = family.prior(shapes, means)
    exposure = pairs if family.linked_pairs_cost else np.maximum(pairs - edges, 0)
    evidence = family.normaliser(alpha + edges, beta + exposure).sum(axis=1)
    evidence -= len(edges) * family.normaliser(alpha, beta)[:, 0]
    information = (shapes / (shapes + means * pairs)) @ pairs * means[:, 0]
    evidence -= np.log1p(information * tuning.PRIOR_MEAN_SPREAD**2) / 2
    evidence -= np.log(means[:, 0] / density).clip(0) ** 2 / (2 * tuning.PRIOR_MEAN_SPREAD**2)
    best = int(np.where(shapes[:, 0] <= tuning.FIRMEST_SHAPE, evidence, -np.inf).argmax())
    top = evidence.max()
    return (float(shapes[best, 0]), float(means[best, 0])), float(top + np.log(np.exp(evidence - top).mean()))
