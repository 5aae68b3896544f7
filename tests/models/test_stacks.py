"""Layouts, products and sums, for one start and for stacks, against plain NumPy."""

import numpy as np
import pytest
from scipy import sparse, special

from rbsbm.models.ascent import softmax
from rbsbm.models.stacks import Factor, Layouts, add_to_rows, as_rows, stack, to_lines
from rbsbm.models.sums import column_sums, cross, inner, line_sums

SHAPES = [(1, 3), (5, 1), (5, 3), (1025, 7), (9001, 12), (9001, 2, 4), (40, 3, 13)]


def draw(shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


@pytest.mark.parametrize("shape", SHAPES)
def test_both_layouts_hold_the_same_values_whichever_came_first(shape):
    values = draw(shape)
    for given in (values, as_rows(to_lines(values)), np.repeat(values, 2, axis=0)[::2]):
        layouts = Layouts.of(given)
        assert layouts.rows.flags.c_contiguous and layouts.lines.flags.c_contiguous
        np.testing.assert_array_equal(layouts.rows, values)
        np.testing.assert_array_equal(layouts.lines, np.moveaxis(values, 0, -1))


def test_a_stack_is_already_in_lines():
    starts = [draw((6, 3)), np.asfortranarray(draw((6, 3), 1))]
    stacked = stack(starts)
    np.testing.assert_array_equal(stacked, np.stack(starts, axis=1))
    assert np.shares_memory(to_lines(stacked), stacked)


@pytest.mark.parametrize("shape", SHAPES)
def test_sums(shape):
    values, other = draw(shape), draw(shape, 1)
    lines, other_lines = to_lines(values), to_lines(other)
    np.testing.assert_allclose(column_sums(values), values.sum(axis=0))
    np.testing.assert_allclose(line_sums(lines), values.sum(axis=0))
    np.testing.assert_allclose(line_sums(lines, other_lines), (values * other).sum(axis=0))
    np.testing.assert_allclose(cross(lines, other_lines), np.einsum("n...a,n...b->...ab", values, other))
    np.testing.assert_allclose(inner(values, other), np.einsum("n...a,n...a->...", values, other))


@pytest.mark.parametrize("k", [3, 12])
def test_sums_over_a_million_nodes_do_not_drift(k):
    values = np.full((1_000_003, k), 0.17, dtype=np.float32)
    lines = to_lines(values)
    np.testing.assert_allclose(column_sums(values), 0.17 * len(values), rtol=5e-5)
    np.testing.assert_allclose(line_sums(lines), 0.17 * len(values), rtol=1e-5)
    np.testing.assert_allclose(cross(lines, lines), 0.17**2 * len(values), rtol=1e-5)


@pytest.mark.parametrize("shape", SHAPES)
def test_softmax_leaves_its_scores_alone(shape):
    scores = as_rows(to_lines(draw(shape)))
    np.testing.assert_allclose(softmax(scores, 0.5), special.softmax(draw(shape), axis=-1) / 2)
    np.testing.assert_array_equal(scores, draw(shape))


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize("shape", [*SHAPES, (0, 3)])
def test_add_to_rows(shape, order):
    values, row = draw(shape), draw(shape[1:], 1)
    np.testing.assert_allclose(add_to_rows(values.copy(order), row), values + row)


@pytest.mark.parametrize("starts", [1, 60])
@pytest.mark.parametrize("transposed", [True, False])
def test_a_factor_multiplies_by_rows_or_by_columns(starts, transposed):
    matrix = sparse.random_array((900, 30), density=0.1, format="csr", rng=0)
    values, factor = draw((30, starts, 4)), Factor(matrix, matrix.T.tocsr() if transposed else None)
    np.testing.assert_allclose(factor.times(values), np.tensordot(matrix.toarray(), values, 1), atol=1e-12)
