import numpy as np
import pytest
from scipy.special import expit

from rbsbm import InputError, planted, synth


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("concentration", [None, 0.5])
def test_pairs_link_as_often_as_the_model_says(directed, concentration):
    truth = planted(500, 3, within=0.9, across=0.05, concentration=concentration, directed=directed)
    links, chance = (
        truth.network.adjacency.toarray(),
        truth.memberships @ truth.block_matrix @ truth.memberships.T,
    )
    assert not links.diagonal().any()
    assert set(np.unique(links)) == {0, 1}
    assert (links == links.T).all() != directed
    for band in (chance < 0.3, chance >= 0.3):
        pairs = band & ~np.eye(500, dtype=bool)
        assert links[pairs].mean() == pytest.approx(chance[pairs].mean(), abs=0.008)


def test_asymmetric_blocks_keep_their_direction():
    truth = synth(2000, 3, 5, mean_degree=200)
    sizes = truth.memberships.sum(axis=0)
    observed = truth.memberships.T @ (truth.network.adjacency @ truth.memberships) / np.outer(sizes, sizes)
    np.testing.assert_allclose(observed, truth.block_matrix, rtol=0.05, atol=5e-4)
    assert 2 * truth.network.n_edges / 2000 == pytest.approx(200, rel=0.02)


def test_covariates_follow_the_weights():
    truth = synth(6000, 3, 20, mean_degree=2)
    values = truth.network.covariates.values.toarray()
    overall = values.mean(axis=0)[:, None]
    rates = values.T @ truth.memberships / truth.memberships.sum(axis=0)
    np.testing.assert_allclose(rates, expit(np.log(overall / (1 - overall)) + truth.weights), atol=0.04)


def test_sizes_are_equal_unless_v_is_zero():
    assert synth(1024).memberships.shape == (1024, 10)
    assert synth(1024).memberships.mean(axis=0).max() < 0.14
    assert synth(1024, equal_sizes=False).memberships.mean(axis=0).max() > 0.4


@pytest.mark.parametrize(
    ("structure", "dense", "thin"),
    [("assortative", (1, 1), (0, 1)), ("disassortative", (0, 1), (1, 1)), ("core-periphery", (0, 1), (1, 1))],
)
def test_structures(structure, dense, thin):
    blocks = np.mean(
        [synth(50, 2, 0, structure=structure, random_state=seed).block_matrix for seed in range(40)], 0
    )
    assert blocks[dense] > 4 * blocks[thin]
    assert (blocks[0, 0] > 4 * blocks[thin]) == (structure != "disassortative")


def test_mixed_and_continuous():
    truth = synth(300, 3, 6, mixed=True, continuous=True)
    np.testing.assert_allclose(truth.memberships.sum(axis=1), 1)
    assert 0.4 < truth.memberships.max(axis=1).mean() < 0.9
    assert set(truth.network.covariates.kinds) == {"number"}
    values = truth.network.covariates.values.toarray()
    assert ((values > 0) & (values < 1)).all()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: synth(1), "at least 2 nodes"),
        (lambda: synth(50, structure="ring"), "ring"),
        (lambda: planted(50, 2, within=2), "from 0 to 1"),
        (lambda: planted(100_000, 2, 0), "lower mean degree"),
    ],
)
def test_impossible_requests_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()


@pytest.mark.parametrize("simulate", [synth, planted])
@pytest.mark.parametrize("source", [np.random.RandomState, np.random.default_rng])
def test_random_state_may_be_a_generator(simulate, source):
    shared = source(1)
    first, again, later = (
        simulate(60, 3, random_state=rng).network.fingerprint for rng in (shared, source(1), shared)
    )
    assert first == again != later
    with pytest.raises(InputError, match="random_state is -1"):
        simulate(60, 3, random_state=-1)
