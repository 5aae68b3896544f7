"""Choosing the covariate weight, by how far each kind of evidence overstates its case."""

from dataclasses import dataclass

import numpy as np

from rbsbm.models import tuning
from rbsbm.models.inference.problem import Hyperparameters, Problem
from rbsbm.models.likelihood.rbm import Smoothing


@dataclass(frozen=True)
class Trial:
    """What a few sweeps at weight 1 tell about the data."""

    objective: float
    link_bound: float
    covariate_gain: float
    link_reliability: float
    covariate_reliability: float
    smoothing: Smoothing


def run_trial(problem: Problem, start: np.ndarray, settings: Hyperparameters) -> Trial:
    point = problem.bound(settings, searching=True).explore(start, tuning.TRIAL_SWEEPS).point
    (*links, covariates), labels, rbm = point.fits, point.memberships.argmax(axis=1), problem.rbm
    return Trial(
        point.objective,
        sum(fit.bound for fit in links),
        covariates.parameters.gain,
        reliability(np.sum([fit.scores for fit in links], axis=0), labels, problem.edge_ends, by_amount=True),
        reliability(covariates.scores, labels, rbm.amounts, by_amount=False),
        rbm.evidence(covariates.parameters.tally)[1],
    )


def choose_balance(trials: list[Trial], weight: float | None) -> Hyperparameters:
    """Judge links and covariates each at the trial that suits it best, so that neither frames the other."""
    if weight is None:
        links = max(trials, key=lambda trial: trial.link_bound).link_reliability
        covariates = max(trials, key=lambda trial: trial.covariate_gain).covariate_reliability
        weight = round(float(np.clip(covariates / links, *tuning.WEIGHT_RANGE)), 2)
    return Hyperparameters(weight, max(trials, key=lambda trial: trial.objective).smoothing)


def reliability(scores: np.ndarray, labels: np.ndarray, amounts: np.ndarray, by_amount: bool) -> float:
    """The factor that would calibrate these scores, at most 1.

    A true log-likelihood ratio has about twice its mean as its variance. Words that come together and links
    that close triangles make it vary more. A node's ratio is expected to grow with its amount of evidence.
    With `by_amount`, nodes count by that amount, as suits links: a hub's error reaches all its neighbours.
    """
    k = scores.shape[1]
    sizes = np.bincount(labels, minlength=k)
    means = variances = 0.0
    for community in range(k):
        rows = np.flatnonzero((labels == community) & (amounts > 0))
        if len(rows) < 3:
            continue
        amount = amounts[rows, None]
        ratios = scores[rows, community, None] - scores[rows]
        slope = ratios.sum(axis=0) / amount.sum()
        counts = np.ones_like(amount) if by_amount else 1 / amount
        means += float((counts * amount).sum() * slope @ sizes)
        variances += float((counts * (ratios - amount * slope) ** 2).sum(axis=0) @ sizes)
    return float(np.clip(2 * means / variances, 1e-3, 1)) if variances > 0 else 1.0
