"""Cohesive groups by modularity: quick to find, and a start for the model's own moves."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from rbsbm.models import _numeric, tuning
from rbsbm.models.arrays import block_sums, compact, renumbered
from rbsbm.models.likelihood.layers import Layer


def affinity(layers: Sequence[Layer], relation: int | None = None) -> sparse.csr_array:
    """One symmetric matrix of the links that draw nodes together. Each band counts twice the last."""
    layers, total, factor = [layer for layer in layers if relation in (None, layer.plan.relation)], None, 1
    for layer in [layer for layer in layers if not layer.plan.negative] or layers:
        factor = 2 * factor if layer.plan.band and layer.plan.band[0] else 1
        links = layer.adjacency.maximum(layer.reverse) if layer.directed else layer.adjacency
        links = links * factor if factor > 1 else links
        total = links if total is None else total + links
    assert total is not None
    return total if total.dtype == np.float32 else compact(total)


def links_run_across(layers: Sequence[Layer], labels: np.ndarray) -> bool:
    """Whether the groups have negative modularity."""
    between = sum(block_sums(layer.adjacency, labels, labels) for layer in layers)
    return bool(np.trace(between) * np.sum(between) < np.sum(between, axis=0) @ np.sum(between, axis=1))


def modular_groups(links: sparse.csr_array, rng: np.random.Generator, resolution: float = 1.0) -> np.ndarray:
    """Louvain's method. After the first moves, the resolution is the one that a planted partition implies.

    That is higher than 1 where groups are small, so it does not join them as plain modularity would.
    """
    strengths, labels = links.sum(axis=1, dtype=np.float64), np.arange(links.shape[0])
    total, price = max(strengths.sum(), 1e-300), resolution
    while True:
        n = len(strengths)
        groups = np.arange(n, dtype=np.int32)
        order = rng.permutation(n).astype(np.int32)
        _numeric.modularity.move_nodes(
            links.data, links.indices, links.indptr, strengths, groups, order, price / total
        )
        groups = renumbered(groups).astype(np.int32)
        if groups.max() + 1 == n:
            return labels
        labels, strengths = groups[labels], np.bincount(groups, strengths)
        members = sparse.csr_array((np.ones(n, np.float32), groups, np.arange(n + 1, dtype=np.int32)))
        links = compact(compact(members.T) @ links @ members)
        price = resolution * _implied_resolution(
            links.diagonal().sum() / total, float(strengths @ strengths) / total**2
        )


def _implied_resolution(inside: float, expected: float) -> float:
    """The logarithmic mean of the rates within and between groups (Newman, 2016)."""
    if not expected < min(inside, 1 - 1e-6):
        return 1.0
    within, between = inside / expected, max(1 - inside, 1e-6) / (1 - expected)
    return max((within - between) / np.log(within / between), 1.0) if within > between else 1.0


def largest(labels: np.ndarray, most: int) -> tuple[np.ndarray, int]:
    """Labels for at most this many groups of two or more, and their number, which labels all other nodes."""
    sizes = np.bincount(labels)
    count = max(min(most, int((sizes > 1).sum())), 1)
    return np.minimum(np.argsort(np.argsort(-sizes, kind="stable")), count)[labels], count


def cohesive_groups(links: sparse.csr_array, k: int, seed: int) -> np.ndarray:
    """Up to k groups of high modularity, even if they are only chance. Label k is for the rest."""
    rng, (labels, count) = np.random.default_rng(seed), largest(np.zeros(links.shape[0], dtype=int), 1)
    for doublings in range(8):
        if count < k:
            finer = largest(modular_groups(links, rng, 2.0**doublings), tuning.MOST_FINE_GROUPS)
            labels, count = max((labels, count), finer, key=lambda groups: groups[1])
    between = block_sums(links, labels, labels)[:count, :count]
    strengths, numbers = between.sum(axis=1), np.arange(count)
    gains = between - np.outer(strengths, strengths) / max(strengths.sum(), 1e-300)
    np.fill_diagonal(gains, -np.inf)
    for _ in range(count - k):
        kept, gone = divmod(int(gains.argmax()), count)
        gains[kept] = gains[:, kept] = gains[kept] + gains[gone]
        gains[gone] = gains[:, gone] = -np.inf
        numbers[numbers == gone] = kept
    return np.append(renumbered(numbers), k)[labels]
