"""Positions grouped by community. They make any split look clean, so figures label them as arranged.

Each community is a disc of evenly spaced seats, and discs that share many links lie close. Nodes move
toward their neighbours and are then dealt back onto the seats. So no two overlap, and a node with links
elsewhere ends on the rim that faces them.
"""

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist

from rbsbm.data.network import Network
from rbsbm.figures.network.layout import SPACING, attraction

_SEAT_RADIUS = 0.62 * SPACING  # a disc of n seats has this radius times sqrt(n)
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def disc_positions(network: Network, labels: np.ndarray) -> tuple[np.ndarray, dict[int, list[float]]]:
    """(n, 2) positions, and the x, y and radius of each label's disc."""
    used, labels = np.unique(labels, return_inverse=True)
    n, links = network.n_nodes, attraction(network)
    members = sparse.csr_array((np.ones(n), (np.arange(n), labels)))
    sizes = np.bincount(labels)
    centres = _place_discs(sizes, (members.T @ links @ members).toarray())

    # Seats are listed community by community.
    owner = np.repeat(np.arange(len(sizes)), sizes)
    rank = np.arange(n) - (np.cumsum(sizes) - sizes)[owner]
    radius = _SEAT_RADIUS * np.sqrt(rank + 0.5)
    seats = centres[owner] + radius[:, None] * _direction(rank * _GOLDEN_ANGLE)
    strips = np.cumsum(rank % np.ceil(np.sqrt(sizes)).astype(int)[owner] == 0)
    seat_orders = [_strip_order(seats, owner, strips, axis) for axis in (0, 1)]

    shuffled = network.canonical_order[np.random.default_rng(0).permutation(n)]
    positions = np.empty((n, 2))
    positions[shuffled[np.argsort(labels[shuffled], kind="stable")]] = seats
    strengths = links.sum(axis=1)[:, None]
    for step in range(int(np.clip(60_000 // n, 2, 60))):
        wishes = (links @ positions + 0.7 * positions + 0.2 * centres[labels]) / (strengths + 0.9)
        positions[_strip_order(wishes, labels, strips, step % 2)] = seats[seat_orders[step % 2]]
    discs = np.column_stack([centres, _SEAT_RADIUS * np.sqrt(sizes)]).round()
    return positions, dict(zip(used.tolist(), discs.tolist(), strict=True))


def _strip_order(points: np.ndarray, labels: np.ndarray, strips: np.ndarray, axis: int) -> np.ndarray:
    """Points by community, cut into strips along one axis, and sorted inside each along the other."""
    order = np.lexsort((points[:, axis], labels))
    return order[np.lexsort((points[order, 1 - axis], strips))]


def _place_discs(sizes: np.ndarray, links: np.ndarray) -> np.ndarray:
    """(k, 2) centres. Largest first, each disc takes the free spot nearest to those it links to."""
    radii = _SEAT_RADIUS * (np.sqrt(sizes) + 0.25 * np.sqrt(sizes.mean()) + 0.5)  # with a margin
    around = _direction(np.linspace(0, 2 * np.pi, 24, endpoint=False))
    order = np.argsort(-sizes, kind="stable")
    centres = np.zeros((len(sizes), 2))
    for count, disc in enumerate(order[1:], start=1):
        placed = order[:count]
        reach = radii[placed] + radii[disc]
        spots = (centres[placed, None] + reach[:, None, None] * around).reshape(-1, 2)
        distances = cdist(spots, centres[placed])
        # Height costs more than width, because screens are wide.
        middle = np.average(centres[placed], axis=0, weights=sizes[placed])
        cost = np.linalg.norm((spots - middle) * [1.0, 2.6], axis=1)
        cost += distances @ links[disc, placed] / max(links[disc, placed].sum(), 1)
        cost[(distances < reach - 1e-6).any(axis=1)] = np.inf
        centres[disc] = spots[cost.argmin()]
    return centres


def _direction(angles: np.ndarray) -> np.ndarray:
    return np.column_stack([np.cos(angles), np.sin(angles)])
