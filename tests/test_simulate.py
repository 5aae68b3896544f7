import numpy as np
import pytest
from scipy.special import expit

import rbsbm
from rbsbm import InputError, planted, synth
from rbsbm.cli import main
from rbsbm.cli.commands.simulate import simulated_in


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


@pytest.mark.parametrize(
    "flags",
    [
        "--n-relations 3 --negative 0.1 --weight-ratio 3",
        "--negative 0.1",
        "--weight-ratio 3 --directed",
        "--two-mode",
    ],
)
def test_files_with_relations_read_back(flags, tmp_path):
    assert main(["simulate", *f"--generator planted -n 90 -k 3 {flags}".split(), "--out", str(tmp_path)]) == 0
    drawn, read = simulated_in(tmp_path)[0].network, rbsbm.read_network(tmp_path)
    relations = {relation.name: relation for relation in read.relations}
    assert len(relations) == len(drawn.relations)
    for relation in drawn.relations:
        twin = relations[relation.name]
        assert (twin.directed, twin.negative, twin.amount) == (
            relation.directed,
            relation.negative,
            relation.amount,
        )
        assert twin.links.toarray() == pytest.approx(relation.links.toarray())
    modes = [None if n.modes is None else np.array(n.mode_names)[n.modes].tolist() for n in (drawn, read)]
    assert modes[0] == modes[1] and (modes[0] is not None) == ("--two-mode" in flags)


def test_planted_weights_and_signs_are_as_asked():
    truth = rbsbm.planted(300, 3, 0, across=0.05, weight_ratio=4, negative=0.1)
    together = truth.memberships @ truth.memberships.T > 0
    positive, negative = (relation.links.toarray() for relation in truth.network.relations)
    inside, across = (np.median(positive[cells & (positive > 0)]) for cells in (together, ~together))
    assert inside / across == pytest.approx(4, rel=0.1)
    assert not negative[together | (positive > 0)].any()
    assert (negative[~together & (positive == 0)] > 0).mean() == pytest.approx(0.1, rel=0.1)
