"""The outlines of nodes: polygons of about the area of the unit circle, which is the first."""

import numpy as np


def _star(n_corners: int, turn: float, radii: tuple[float, ...]) -> list[list[float]]:
    angles = 2 * np.pi * (np.arange(n_corners) + turn) / n_corners
    corners = np.column_stack([np.sin(angles), -np.cos(angles)]) * np.resize(radii, n_corners)[:, None]
    return corners.round(2).tolist()


_PLUS = [[0.42, -1.1], [0.42, -0.42], [1.1, -0.42], [1.1, 0.42], [0.42, 0.42], [0.42, 1.1]]

SHAPES = [
    None,
    _star(4, 0.5, (1.22,)),
    _star(3, 0, (1.35,)),
    _star(4, 0, (1.22,)),
    _star(3, 0.5, (1.35,)),
    [*_PLUS, *([-x, -y] for x, y in _PLUS)],
    _star(10, 0, (1.35, 0.68)),
    _star(8, 1, (1.35, 0.62)),
    _star(5, 0, (1.12,)),
]
