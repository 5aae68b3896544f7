"""The bound of the model with one community a node, and its sweep."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from rbsbm.models import _numeric, tuning
from rbsbm.models.arrays import column_sums, inner
from rbsbm.models.inference.ascent import Ascent, ascend
from rbsbm.models.inference.constraints import Constraint
from rbsbm.models.likelihood.sizes import fit_sizes, size_evidence, size_merge_gains
from rbsbm.models.likelihood.terms import Term, TermFit


class Partition(NamedTuple):
    """Memberships, with the parameters that are best for them and the scores that those give."""

    memberships: np.ndarray  # (n, k)
    fits: tuple[TermFit, ...]  # one for each term
    sizes: np.ndarray  # (k,)
    size_scores: np.ndarray  # (k,)
    entropy: float
    elbo: float
    objective: float

    def likelihoods(self) -> np.ndarray:
        """(n, k) the sum of the terms' scores."""
        first, *others = (fit.scores for fit in self.fits)
        total = first + others[0] if others else first.copy()
        for scores in others[1:]:
            total += scores
        return total

    def distinct(self) -> int:
        """How many communities have a member that is surely their own."""
        return int(np.count_nonzero(np.bincount(np.flatnonzero(self.memberships > 0.9) % len(self.sizes))))


@dataclass(frozen=True, eq=False)
class PartitionBound:
    terms: tuple[Term, ...]
    temperature: float = 1.0
    constraint: Constraint | None = None
    dtype: type = np.float32

    def at(self, memberships: np.ndarray) -> Partition:
        if self.dtype is np.float64:  # heavy counts would magnify a row's rounding
            memberships = memberships / memberships.sum(axis=1, keepdims=True, dtype=np.float64)
        sizes = column_sums(memberships)
        fits = tuple(term.fit(memberships, sizes) for term in self.terms)
        (size_scores, prior), entropy = fit_sizes(sizes), -inner(memberships, np.log(memberships))
        elbo = sum(fit.bound for fit in fits) + prior + entropy
        objective = sum(fit.objective for fit in fits) / self.temperature + prior + entropy
        return Partition(memberships, fits, sizes, size_scores, entropy, elbo, objective)

    def moved(self, point: Partition, scale: float = 1.0) -> np.ndarray:
        """Memberships part of the way to the best ones."""
        scores = point.likelihoods()
        if self.constraint:
            self.constraint.restrict(scores)
        _numeric.rows.exponentiate(scores, point.size_scores, 1 / self.temperature)
        _numeric.rows.blend(scores, point.memberships, scale * tuning.STEP)
        return scores

    def step(self, point: Partition, scale: float) -> Partition:
        return self.at(self.moved(point, scale))

    def explore(self, memberships: np.ndarray, most_sweeps: int) -> Ascent[Partition]:
        """Sweeps for a search, which go on whether or not each one gains."""
        return ascend(
            self.at(memberships), self.step, most_sweeps, tuning.NEGLIGIBLE_IN_SEARCH * len(memberships)
        )

    def learn(self, point: Partition) -> tuple[Self, list[float]]:
        """The bound with the priors that suit this point, and the evidence of each term and of the sizes.

        Their sum has all parameters integrated out, and so compares across k.
        """
        terms, evidence = zip(
            *(t.learn(fit) for t, fit in zip(self.terms, point.fits, strict=True)), strict=True
        )
        # Communities that share all their members are one under any order, and earn nothing for their names.
        return replace(self, terms=terms), [
            *evidence,
            size_evidence(point.sizes, point.distinct()) + point.entropy,
        ]

    def merge_gains(self, labels: np.ndarray) -> np.ndarray:
        gains = sum((term.merge_gains(labels) for term in self.terms), size_merge_gains(np.bincount(labels)))
        np.fill_diagonal(gains, -np.inf)
        return gains
