"""Choosing the covariate weight, by how far each kind of evidence overstates its case."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rbsbm.models.partition import Balance, PartitionBound
from rbsbm.models.rbm import Smoothing, Tally
from rbsbm.models.stacks import stack
from rbsbm.models.task import Task

_LEAST_WEIGHT, _MOST_WEIGHT = 0.5, 4.0
_TRIAL_SWEEPS = 6


@dataclass(frozen=True)
class Trial:
    """What a few sweeps at weight 1 tell about the data."""

    objective: float
    link_bound: float
    covariate_gain: float
    link_reliability: float
    covariate_reliability: float
    smoothing: Smoothing


def run_trials(task: Task, starts: Sequence[np.ndarray]) -> list[Trial]:
    """The trials of those starts that lead in some respect; no other can be chosen."""
    links, rbm = task.links, task.rbm
    bound = PartitionBound(links, rbm, Balance(1.0, rbm.first_smoothing), searching=True)
    point = bound.after(stack(starts), _TRIAL_SWEEPS)
    amounts = rbm.amounts()
    leaders = {int(fits.argmax()) for fits in (point.objective, point.link_bound, point.covariate_gain)}
    return [
        Trial(
            point.objective[start],
            point.link_bound[start],
            point.covariate_gain[start],
            reliability(point.link_scores[:, start], labels, links.edge_ends, by_amount=True),
            reliability(point.covariate_scores[:, start], labels, amounts, by_amount=False),
            rbm.evidence(Tally(point.tally.sums[:, start], point.tally.seen[:, start]))[1],
        )
        for start, labels in enumerate(point.memberships.argmax(axis=2).T)
        if start in leaders
    ]


def choose_balance(trials: list[Trial], weight: float | None) -> Balance:
    """Judge links and covariates each at the trial that suits it best, so that neither frames the other."""
    if weight is None:
        links = max(trials, key=lambda trial: trial.link_bound).link_reliability
        covariates = max(trials, key=lambda trial: trial.covariate_gain).covariate_reliability
        weight = round(float(np.clip(covariates / links, _LEAST_WEIGHT, _MOST_WEIGHT)), 2)
    return Balance(weight, max(trials, key=lambda trial: trial.objective).smoothing)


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
