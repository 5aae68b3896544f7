"""The learnt prior and the gains of merges, against numerical integrals and recomputed evidence."""

from itertools import combinations

import numpy as np
import pytest
from scipy import special, stats

from rbsbm.models import tuning
from rbsbm.models.likelihood.block_prior import learn_cells
from rbsbm.models.likelihood.edge_families import PoissonEdges
from rbsbm.models.likelihood.links import LinkTerm
from rbsbm.models.likelihood.sizes import size_evidence, size_merge_gains


@pytest.mark.parametrize("spread", [0.05, 1.0])
def test_the_evidence_of_cells_integrates_over_their_prior(spread):
    rng, density = np.random.default_rng(0), 0.02
    pairs = rng.uniform(200, 2000, 12)
    edges = rng.poisson(pairs * 0.05 * rng.lognormal(0, spread, 12))
    logs = np.linspace(-10, 3, 4001)
    shapes, means = np.array(tuning.PRIOR_SHAPES)[:, None, None], np.exp(logs)[:, None]
    counts = stats.nbinom.logpmf(edges, shapes, shapes / (shapes + means * pairs)).sum(axis=2)
    prior = stats.norm.logpdf(logs, np.log(density), tuning.PRIOR_MEAN_SPREAD) + np.log(
        np.diff(logs)[0] / len(shapes)
    )
    constant = (edges * np.log(pairs) - special.gammaln(edges + 1)).sum()
    (shape, mean), evidence = learn_cells(PoissonEdges(), edges, pairs, density)
    assert evidence + constant == pytest.approx(special.logsumexp(counts + prior), abs=0.1)
    assert (shape > 3) == (spread < 0.5)
    assert mean == pytest.approx(edges.sum() / pairs.sum(), rel=0.25)


@pytest.mark.parametrize("directed", [True, False])
def test_merge_gains_are_the_change_in_evidence(make_network, make_problem, directed):
    (layer,), labels = make_problem(make_network(40, directed, density=0.08)).layers, np.arange(40) % 6

    def fit(term, labels):
        memberships = np.eye(labels.max() + 1)[labels]
        return term.fit(memberships, memberships.sum(axis=0))

    term = LinkTerm(layer).learn(fit(LinkTerm(layer), labels))[0]
    gains, size_gains = term.merge_gains(labels), size_merge_gains(np.bincount(labels))
    for a, b in combinations(range(6), 2):
        merged = np.unique(np.where(labels == b, a, labels), return_inverse=True)[1]
        assert gains[a, b] == pytest.approx(fit(term, merged).bound - fit(term, labels).bound, abs=1e-4)
        sizes = size_evidence(np.bincount(merged), 5) - size_evidence(np.bincount(labels), 6)
        assert size_gains[a, b] == pytest.approx(sizes)
