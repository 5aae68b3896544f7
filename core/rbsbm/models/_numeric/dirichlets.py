"""Each node's Dirichlet in the mixed model."""

import numpy as np

from rbsbm.compiling import compiled

_MOST_NEWTON_STEPS = 50


@compiled
def solve_means(shapes: np.ndarray, field: np.ndarray, tolerance: float) -> tuple[np.ndarray, np.ndarray]:
    """shapes / (λ - field), with λ such that rows sum to 1, and each row's sum of λ - field - shapes."""
    means, slack = np.empty_like(shapes), np.empty(len(shapes), shapes.dtype)
    zero, one = shapes.dtype.type(0), shapes.dtype.type(1)
    k = shapes.shape[1]
    for node in range(len(shapes)):
        top = field[node, 0]
        for c in range(k):
            top = max(top, field[node, c])
        lowest = total = pulled = zero
        for c in range(k):
            lowest = max(lowest, shapes[node, c] + (field[node, c] - top))
            total += shapes[node, c]
            pulled += shapes[node, c] * (field[node, c] - top)
        # Both lie below the root, the second by Jensen's inequality, and Newton rises to it from there.
        level = max(lowest, total + pulled / total)
        for _ in range(_MOST_NEWTON_STEPS):
            total = slope = excess = zero
            for c in range(k):
                gap = level + (top - field[node, c])
                inverse = one / gap
                means[node, c] = shapes[node, c] * inverse
                total += means[node, c]
                slope += means[node, c] * inverse
                excess += gap - shapes[node, c]
            if total - one < tolerance:
                break
            level += total * (total - one) / slope
        slack[node] = excess
    return means, slack


@compiled
def gamma_parts(x: np.ndarray, rest: np.ndarray, shifted: np.ndarray, ratio: np.ndarray) -> float:
    """All of ψ(x), and of Σ x ψ(x) - ln Γ(x) - x, that needs no logarithm; both within 3e-6 an entry.

    By Stirling's series about x + 4. ψ is ln(shifted) + rest; the sum lacks Σ ln(ratio √shifted).
    Its large parts cancel on paper, so single precision serves even for a hub.
    """
    real, total = x.dtype.type, 0.0
    for at in range(len(x)):
        value = x[at]
        inverse = real(1) / (value + real(3.5))
        square, ends = inverse * inverse, value * (value + real(3))
        middles = ends + real(2)
        steps = (value + value + real(3)) * (real(1) / ends + real(1) / middles)  # Σ 1 / (x + j) to j = 3
        rest[at] = square * (real(1 / 24) - real(7 / 960) * square) - steps
        shifted[at] = value + real(3.5)
        # The product of (x + j) / shifted, in factors that cannot overflow.
        ratio[at] = (
            value
            * inverse
            * (real(1) - real(0.5) * inverse)
            * (real(1) - real(4) * inverse + real(3.75) * square)
        )
        total += inverse * (real(1 / 24) - real(7 / 2880) * square) + value * rest[at]
    return total + len(x) * (3.5 - np.log(2 * np.pi) / 2)
