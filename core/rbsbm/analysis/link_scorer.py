"""The explained score of a pair: a logistic regression over the terms of link_terms.py."""

from dataclasses import dataclass

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score

from rbsbm.analysis.holdout import hide_links
from rbsbm.analysis.link_terms import link_terms
from rbsbm.analysis.relations import per_relation
from rbsbm.data.network import Network
from rbsbm.models.estimators.base import BlockModel
from rbsbm.run import Run

LEARNING_SHARE = 0.15
MOST_LEARNING_LINKS = 20_000
# Five weights fitted to noise lift the AUC by this many standard errors about one time in 20.
_CHANCE_ERRORS = 3.3
# Of the first term, ln B. If the second fit's B is all but flat, its weight would otherwise be vast.
_LEAST_BLOCK_SPREAD = 0.25


@dataclass(frozen=True, eq=False)
class Scorer:
    """Log-odds = baseline + weights · (terms − typical), were half of all pairs hidden links."""

    weights: np.ndarray
    typical: np.ndarray  # the mean terms of an unlinked pair
    baseline: float
    beats_guessing: bool


def _term_values(run: Run, sources: np.ndarray, targets: np.ndarray, relation: int | None) -> np.ndarray:
    return np.column_stack([term.of_pairs(sources, targets) for term in link_terms(run, relation).values()])


def _refit(run: Run, training: Network) -> BlockModel:
    """Afresh, unless that loses communities: the scorer would then learn nothing of them."""
    fresh = run.model.refit(training, random_state=0)
    if len(np.unique(fresh.labels_)) >= len(np.unique(run.labels)):
        return fresh
    return max(fresh, run.model.refit(training, run.memberships), key=lambda model: model.elbo_)


@per_relation
def fitted_scorer(run: Run, relation: int | None) -> Scorer:
    """Learn on links that a second fit never saw: to the fit that saw it, every link looks likely."""
    split = hide_links(run.network, LEARNING_SHARE, np.random.default_rng(1), MOST_LEARNING_LINKS, relation)
    inner = Run(split.training, _refit(run, split.training))
    values = _term_values(inner, split.sources, split.targets, relation)
    typical, spread = values[~split.is_link].mean(axis=0), np.maximum(values.std(axis=0), 1e-6)
    spread[0] = max(spread[0], _LEAST_BLOCK_SPREAD)
    regression = LogisticRegression(class_weight="balanced", solver="newton-cholesky")
    regression.fit((values - typical) / spread, split.is_link)
    weights, n_links = regression.coef_[0] / spread, split.is_link.sum()
    error = np.sqrt((1 / n_links + 1 / (len(values) - n_links)) / 12)  # of the AUC of guessing
    beats_guessing = roc_auc_score(split.is_link, values @ weights) > 0.5 + _CHANCE_ERRORS * error
    return Scorer(weights, typical, float(regression.intercept_[0]), bool(beats_guessing))


def contributions(run: Run, sources: np.ndarray, targets: np.ndarray, relation: int | None) -> np.ndarray:
    """(p, terms) log-odds over those of a typical unlinked pair."""
    scorer = fitted_scorer(run, relation)
    return (_term_values(run, sources, targets, relation) - scorer.typical) * scorer.weights
