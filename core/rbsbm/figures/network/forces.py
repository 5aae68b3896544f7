"""The compiled loops of the force layout. Importing this module loads Numba.

Linked nodes attract, and all nodes repel with a force of mass × mass / distance. Repulsion is summed over
a balanced tree in the manner of Barnes and Hut, so a step costs n log n.
"""

import numpy as np

from rbsbm.compiling import compiled

LEAF_SIZE = 24
# Two cells act as points once their radii together are below this share of their distance.
_OPENING = 0.9
_MOMENTUM = 0.8
_FLATTENING = 1.6  # gravity is stronger from above and below, because screens are wide
# In mean link lengths. It keeps a short link from becoming infinitely stiff.
_SOFTENING = 0.1


@compiled
def sort_into_tree(points: np.ndarray, order: np.ndarray, n_leaves: int) -> None:
    """Reorder nodes so that each cell is cut in half across its longer side."""
    n, n_cells = len(order), 1
    while n_cells < n_leaves:
        for cell in range(n_cells):
            low, high = cell * n // n_cells, (cell + 1) * n // n_cells - 1
            middle = (2 * cell + 1) * n // (2 * n_cells)
            left = top = np.inf
            right = bottom = -np.inf
            for place in range(low, high + 1):
                x, y = points[order[place], 0], points[order[place], 1]
                left, right, top, bottom = min(left, x), max(right, x), min(top, y), max(bottom, y)
            axis = 0 if right - left > bottom - top else 1
            # Quickselect. NumPy's would take Numba several seconds to compile.
            while low < high:
                pivot, i, j = points[order[middle], axis], low, high
                while i <= j:
                    while points[order[i], axis] < pivot:
                        i += 1
                    while points[order[j], axis] > pivot:
                        j -= 1
                    if i <= j:
                        order[i], order[j] = order[j], order[i]
                        i, j = i + 1, j - 1
                if j < middle:
                    low = i
                if middle < i:
                    high = j
        n_cells *= 2


@compiled
def _summarise(x: np.ndarray, y: np.ndarray, mass: np.ndarray, cells: np.ndarray) -> None:
    """Centre of mass, mass and radius of each cell. Cell c has the halves 2c and 2c + 1."""
    n, n_leaves = len(x), len(cells) // 2
    for cell in range(2 * n_leaves - 1, 0, -1):
        total = sum_x = sum_y = radius = 0.0
        if cell >= n_leaves:
            first, last = (cell - n_leaves) * n // n_leaves, (cell - n_leaves + 1) * n // n_leaves
            for i in range(first, last):
                total, sum_x, sum_y = total + mass[i], sum_x + mass[i] * x[i], sum_y + mass[i] * y[i]
            for i in range(first, last):
                radius = max(radius, (x[i] - sum_x / total) ** 2 + (y[i] - sum_y / total) ** 2)
            radius = np.sqrt(radius)
        else:
            for half in range(2 * cell, 2 * cell + 2):
                total += cells[half, 2]
                sum_x += cells[half, 2] * cells[half, 0]
                sum_y += cells[half, 2] * cells[half, 1]
            for half in range(2 * cell, 2 * cell + 2):
                dx, dy = cells[half, 0] - sum_x / total, cells[half, 1] - sum_y / total
                radius = max(radius, 0.85 * (np.sqrt(dx * dx + dy * dy) + cells[half, 3]))
        cells[cell, 0], cells[cell, 1] = sum_x / total, sum_y / total
        cells[cell, 2], cells[cell, 3] = total, radius


@compiled
def repel(
    x: np.ndarray,
    y: np.ndarray,
    mass: np.ndarray,
    cells: np.ndarray,
    stack: np.ndarray,
    near: np.ndarray,
    push: np.ndarray,
) -> None:
    """Write the repulsion on a unit mass at each node to `push`. Nodes come in the order of a k-d tree."""
    _summarise(x, y, mass, cells)
    n, n_leaves = len(x), len(cells) // 2
    for leaf in range(n_leaves):
        first, last = leaf * n // n_leaves, (leaf + 1) * n // n_leaves
        here_x, here_y, reach = (
            cells[n_leaves + leaf, 0],
            cells[n_leaves + leaf, 1],
            cells[n_leaves + leaf, 3],
        )
        # Far cells give a field and its gradient at the middle of the leaf.
        field_x = field_y = stretch = shear = 0.0
        stack[0], depth, n_near = 1, 1, 0
        while depth:
            depth -= 1
            cell = stack[depth]
            dx, dy = here_x - cells[cell, 0], here_y - cells[cell, 1]
            squared = dx * dx + dy * dy
            if (1.5 * reach + cells[cell, 3]) ** 2 < _OPENING**2 * squared:
                inverse = 1.0 / squared
                strength = cells[cell, 2] * inverse
                field_x, field_y = field_x + strength * dx, field_y + strength * dy
                stretch += strength * inverse * (dy * dy - dx * dx)
                shear -= strength * inverse * 2 * dx * dy
            elif cell < n_leaves:
                stack[depth], stack[depth + 1] = 2 * cell, 2 * cell + 1
                depth += 2
            else:
                for j in range((cell - n_leaves) * n // n_leaves, (cell - n_leaves + 1) * n // n_leaves):
                    near[0, n_near], near[1, n_near] = x[j] - here_x, y[j] - here_y
                    near[2, n_near] = mass[j]
                    n_near += 1
        for i in range(first, last):
            own_x, own_y = np.float32(x[i] - here_x), np.float32(y[i] - here_y)
            sum_x = sum_y = np.float32(0)
            for j in range(n_near):
                gap_x, gap_y = own_x - near[0, j], own_y - near[1, j]
                force = near[2, j] / (gap_x * gap_x + gap_y * gap_y + np.float32(1e-6))
                sum_x, sum_y = sum_x + force * gap_x, sum_y + force * gap_y
            push[i, 0] = sum_x + field_x + stretch * own_x + shear * own_y
            push[i, 1] = sum_y + field_y + shear * own_x - stretch * own_y


@compiled
def relax(
    points: np.ndarray,
    velocity: np.ndarray,
    order: np.ndarray,
    starts: np.ndarray,
    neighbours: np.ndarray,
    weights: np.ndarray,
    mass: np.ndarray,
    schedule: np.ndarray,
    gravity: float,
    work: tuple[np.ndarray, ...],
) -> None:
    """Move the nodes `order` of one component, once for each (saturation, longest step) of `schedule`.

    With saturation 0 a link is a spring. At 1 it pulls with the root of its length, so that a few long
    links no longer drag groups into each other. `work` is scratch space.
    """
    cells, stack, near, push, sorted_nodes = work
    x, y, sorted_mass = sorted_nodes[0], sorted_nodes[1], sorted_nodes[2]
    total_mass = total_weight = 0.0
    for i in order:
        total_mass += mass[i]
        for link in range(starts[i], starts[i + 1]):
            total_weight += weights[link]
    repulsion = total_weight / total_mass**2  # at rest, the mean link is then about 1 long
    for step in range(len(schedule)):
        saturation, longest = schedule[step, 0], schedule[step, 1]
        sort_into_tree(points, order, len(cells) // 2)
        for place in range(len(order)):
            i = order[place]
            x[place], y[place], sorted_mass[place] = points[i, 0], points[i, 1], mass[i]
        repel(x, y, sorted_mass, cells, stack, near, push)
        for place in range(len(order)):
            i = order[place]
            force_x, force_y = repulsion * mass[i] * push[place, 0], repulsion * mass[i] * push[place, 1]
            stiffness = gravity * repulsion * total_mass * mass[i]
            force_x, force_y = force_x - stiffness * x[place], force_y - stiffness * y[place] * _FLATTENING
            for link in range(starts[i], starts[i + 1]):
                j = neighbours[link]
                dx, dy = points[j, 0] - x[place], points[j, 1] - y[place]
                length = np.sqrt(dx * dx + dy * dy) + _SOFTENING
                spring = weights[link] / (1 - saturation + saturation * np.sqrt(length))
                force_x, force_y, stiffness = force_x + spring * dx, force_y + spring * dy, stiffness + spring
            move_x = _MOMENTUM * velocity[i, 0] + 0.7 * force_x / stiffness
            move_y = _MOMENTUM * velocity[i, 1] + 0.7 * force_y / stiffness
            brake = min(1.0, longest / (np.sqrt(move_x * move_x + move_y * move_y) + 1e-12))
            velocity[i, 0], velocity[i, 1] = brake * move_x, brake * move_y
            points[i, 0] += velocity[i, 0]
            points[i, 1] += velocity[i, 1]


@compiled
def separate(points: np.ndarray, radii: np.ndarray, pairs: np.ndarray, sweeps: int) -> None:
    """Push apart those of `pairs` that overlap. The smaller node gives way more."""
    for _ in range(sweeps):
        for pair in range(len(pairs)):
            i, j = pairs[pair, 0], pairs[pair, 1]
            dx, dy = points[i, 0] - points[j, 0] + 1e-9, points[i, 1] - points[j, 1]
            squared, wanted = dx * dx + dy * dy, radii[i] + radii[j]
            if squared < wanted * wanted:
                gap = 1.5 * (wanted / np.sqrt(squared) - 1)  # overshooting clears a crowd sooner
                share = radii[j] / wanted
                points[i, 0] += gap * share * dx
                points[i, 1] += gap * share * dy
                points[j, 0] -= gap * (1 - share) * dx
                points[j, 1] -= gap * (1 - share) * dy


@compiled
def shared_neighbours(starts: np.ndarray, neighbours: np.ndarray, marks: np.ndarray, out: np.ndarray) -> None:
    """Count the triangles on each link, at the entry of its better linked end. `marks` starts at -1."""
    for i in range(len(marks)):
        for link in range(starts[i], starts[i + 1]):
            marks[neighbours[link]] = i
        for link in range(starts[i], starts[i + 1]):
            j = neighbours[link]
            if starts[j + 1] - starts[j] <= starts[i + 1] - starts[i]:
                count = 0
                for onward in range(starts[j], starts[j + 1]):
                    count += marks[neighbours[onward]] == i
                out[link] = count
