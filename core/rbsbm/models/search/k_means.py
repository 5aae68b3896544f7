"""A rough k-means. A start needs no convergence, and scikit-learn's costs more to set up than this to run."""

import numpy as np

from rbsbm.models import tuning


def k_means(points: np.ndarray, k: int, seed: int) -> np.ndarray:
    """Labels from centres learnt on a sample."""
    rng = np.random.default_rng(seed)
    size = max(3000, 200 * k)
    sample = points if len(points) <= size else points.take(rng.choice(len(points), size, replace=False), 0)
    # With a last coordinate of 1, one product gives closeness to each centre, and another sums and counts.
    columns = np.ones((points.shape[1] + 1, len(sample)), points.dtype)
    columns[:-1] = sample.T
    centres = _spread_centres(sample, columns, k, rng)
    for _ in range(tuning.K_MEANS_ROUNDS):
        closeness = _planes(centres) @ columns
        sums = (closeness == closeness.max(axis=0)).astype(points.dtype) @ columns.T
        moved = (sums[:, :-1] + 1e-3 * centres) / (sums[:, -1:] + 1e-3)
        if np.abs(moved - centres).max() < 1e-3:
            break
        centres = moved
    planes = _planes(centres)
    return (points @ planes[:, :-1].T + planes[:, -1]).argmax(axis=1)


def _planes(centres: np.ndarray) -> np.ndarray:
    """Rows which, times (x, 1), give |x|² less the squared distance from x to each centre."""
    return np.concatenate([2 * centres, -np.vecdot(centres, centres)[:, None]], axis=1)


def _spread_centres(sample: np.ndarray, columns: np.ndarray, k: int, rng: np.random.Generator) -> np.ndarray:
    """Greedy k-means++: each centre is the best of a few points, drawn by their squared distance."""
    planes = _planes(sample)
    chosen = [int(rng.integers(len(sample)))]
    closeness = planes[chosen[0]] @ columns
    for draws in rng.random((k - 1, tuning.K_MEANS_TRIES)):
        reach = np.abs(planes[:, -1] + closeness).cumsum()
        tries = reach.searchsorted(draws * reach[-1]).clip(max=len(sample) - 1)
        improved = np.maximum(planes[tries] @ columns, closeness)
        best = improved.sum(axis=1).argmax()
        chosen.append(tries[best])
        closeness = improved[best]
    return sample[chosen]
