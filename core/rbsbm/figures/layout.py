"""Positions that make communities visible, in time close to linear in the edges.

Each community is a disc of evenly spaced seats, and discs that share many links lie close. Nodes move
toward their neighbours and are then dealt back onto the seats. So no two overlap, linked nodes sit
together, and a node with links elsewhere ends on the rim that faces them.
"""

import numpy as np
from scipy import sparse

from rbsbm.data.network import Network

SPACING = 30.0  # between neighbouring seats
_SEAT_RADIUS = 0.58 * SPACING  # a disc of n seats has this radius times sqrt(n)
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def node_positions(network: Network, memberships: np.ndarray) -> np.ndarray:
    """(n, 2) positions from (n, k) memberships."""
    used, labels = np.unique(memberships.argmax(axis=1), return_inverse=True)
    n = network.n_nodes
    links = (network.adjacency + network.adjacency.T).astype(bool).astype(np.float64)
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
    homes = memberships[:, used] @ centres
    degrees = links.sum(axis=1)[:, None]
    for step in range(30 if n <= 50_000 else 4):
        wishes = (links @ positions + positions + 0.3 * homes) / (degrees + 1.3)
        positions[_strip_order(wishes, labels, strips, step % 2)] = seats[seat_orders[step % 2]]
    return positions


def _strip_order(points: np.ndarray, labels: np.ndarray, strips: np.ndarray, axis: int) -> np.ndarray:
    """Points by community, cut into strips along one axis, and sorted inside each along the other."""
    order = np.lexsort((points[:, axis], labels))
    return order[np.lexsort((points[order, 1 - axis], strips))]


def _place_discs(sizes: np.ndarray, links: np.ndarray) -> np.ndarray:
    """(k, 2) centres. Largest first, each disc takes the free spot nearest to those it links to."""
    radii = _SEAT_RADIUS * (np.sqrt(sizes) + 0.09 * np.sqrt(sizes.sum()) + 0.5)  # with a margin
    around = _direction(np.linspace(0, 2 * np.pi, 24, endpoint=False))
    order = np.argsort(-sizes, kind="stable")
    centres = np.zeros((len(sizes), 2))
    for count, disc in enumerate(order[1:], start=1):
        placed = order[:count]
        reach = radii[placed] + radii[disc]
        spots = (centres[placed, None] + reach[:, None, None] * around).reshape(-1, 2)
        distances = np.linalg.norm(spots[:, None] - centres[placed], axis=2)
        # Height costs more than width, because screens are wide.
        middle = np.average(centres[placed], axis=0, weights=sizes[placed])
        cost = np.linalg.norm((spots - middle) * [1.0, 2.6], axis=1)
        cost += distances @ links[disc, placed] / max(links[disc, placed].sum(), 1)
        cost[(distances < reach - 1e-6).any(axis=1)] = np.inf
        centres[disc] = spots[cost.argmin()]
    return centres


def _direction(angles: np.ndarray) -> np.ndarray:
    return np.column_stack([np.cos(angles), np.sin(angles)])
