"""The compiled loops against SciPy, NumPy and networkx."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse, special

from rbsbm.models._numeric import products
from rbsbm.models.arrays import block_sums, compact, cross, softmax
from rbsbm.models.search.affinity import modular_groups


@pytest.mark.parametrize("k", [1, 7, 8, 9, 16, 23, 25, 32, 41, 70])
@pytest.mark.parametrize(("n", "m", "density"), [(30, 20, 0.2), (5, 4, 0.0), (40, 40_000, 0.001)])
def test_products_match_scipy_at_every_width(n, m, density, k):
    rng = np.random.default_rng(k)
    matrix = compact(sparse.random_array((n, m), density=density, rng=rng))
    left, right = (rng.random((rows, k), dtype=np.float32) for rows in (n, m))
    wide = np.full((n, k + 5), 9, dtype=np.float32)
    products.product(matrix, right, wide, 2)
    np.testing.assert_allclose(wide[:, 2:-3], matrix @ right, rtol=1e-5)
    assert (wide[:, [0, 1, -3, -2, -1]] == 9).all()
    np.testing.assert_allclose(products.transposed_product(matrix, left), matrix.T @ left, rtol=1e-5)

    masses, shared = products.share_out(matrix, left, right)
    np.testing.assert_allclose(masses, (left @ right.T)[matrix.tocoo().coords], rtol=1e-5)
    np.testing.assert_allclose(shared, matrix.toarray() / (left @ right.T) @ right, rtol=1e-4)


def test_softmax_matches_scipy_and_keeps_every_share_above_zero():
    scores = np.random.default_rng(0).normal(0, 50, (100, 5)).astype(np.float32)
    np.testing.assert_allclose(softmax(scores), special.softmax(scores, axis=1), atol=1e-6)
    assert softmax(scores).min() > 0


def test_long_sums_do_not_drift():
    values = np.full((1_000_000, 2), 0.1, dtype=np.float32)
    np.testing.assert_allclose(cross(values, values), 1e6 * float(values[0, 0]) ** 2, rtol=1e-5)


def test_block_sums_match_indicator_matrices():
    rng = np.random.default_rng(0)
    matrix, labels = compact(sparse.random_array((30, 30), density=0.2, rng=rng)), np.arange(30) % 4
    members = np.eye(4)[labels]
    np.testing.assert_allclose(block_sums(matrix, labels, labels), members.T @ matrix @ members)


def test_louvain_joins_no_cliques_where_plain_modularity_would():
    graph = nx.ring_of_cliques(40, 4)
    labels = modular_groups(compact(nx.to_scipy_sparse_array(graph, sorted(graph))), np.random.default_rng(0))
    assert len(set(zip(labels, np.arange(160) // 4, strict=True))) == len(set(labels)) == 40
    assert len(nx.community.louvain_communities(graph, seed=0)) < 40
