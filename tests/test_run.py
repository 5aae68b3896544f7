import pickle

import numpy as np
import pytest

from rbsbm import RBSBM, InputError, Run, describe_communities, missing_links
from rbsbm.run import per_fit


def test_margin_is_the_gap_between_the_two_best_scores(either_run):
    ordered = np.sort(either_run.model.score_terms().total, axis=1)
    np.testing.assert_allclose(either_run.margins, ordered[:, -1] - ordered[:, -2])


def test_renaming_leaves_the_original_and_shares_its_cache(pure_run):
    calls = []
    counting = per_fit(calls.append)
    renamed = pure_run.renamed(1, " Finance ")
    counting(pure_run), counting(renamed)
    assert (renamed.names, pure_run.names, len(calls)) == ({1: "Finance"}, {}, 1)
    assert renamed.renamed(1, "").names == {}


def test_a_run_pickles_after_use(either_run):
    run = either_run.renamed(1, "Finance")
    described, links = describe_communities(run), missing_links(run)
    again = pickle.loads(pickle.dumps(run))
    assert run.cache and not again.cache
    assert describe_communities(again).equals(described)
    assert missing_links(again).equals(links)


def test_a_later_fit_of_the_same_model_does_not_change_a_run(pure_run):
    model = RBSBM(2).fit(pure_run.network)
    run = Run(pure_run.network, model)
    model.set_params(n_communities=3).fit(pure_run.network)
    assert run.k == run.scores.total.shape[1] == 2


def test_mistakes_get_a_message(pure_run, bare_run):
    with pytest.raises(InputError, match="not fitted"):
        Run(pure_run.network, RBSBM(2))
    with pytest.raises(InputError, match="fitted to"):
        Run(pure_run.network, bare_run.model)
    with pytest.raises(InputError, match="'07'"):
        pure_run.row("07")
    with pytest.raises(InputError, match="'height'"):
        pure_run.covariate_index("height")
    with pytest.raises(InputError, match="0 to 2"):
        pure_run.renamed(3, "x")
