"""The search for a given k: many starts, a race, their consensus, then repairs of the winner."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from rbsbm.models import tuning
from rbsbm.models.arrays import soften
from rbsbm.models.inference.problem import Hyperparameters, Problem
from rbsbm.models.progress import Reporter
from rbsbm.models.search.affinity import links_run_across
from rbsbm.models.search.balance import Trial, choose_balance, run_trial
from rbsbm.models.search.k_means import k_means
from rbsbm.models.search.moves import Cut, Regrouping, cuts_for
from rbsbm.models.search.starts import Start, Workspace
from rbsbm.parallel import Map


class Origin(Protocol):
    def memberships(self, shared: Workspace) -> np.ndarray: ...


@dataclass(frozen=True, eq=False)
class Candidate:
    shares: np.ndarray  # (n, k)
    objective: float = -np.inf
    elbo: float = -np.inf

    def memberships(self, shared: Workspace) -> np.ndarray:
        return self.shares


@dataclass(frozen=True, eq=False)
class _Sweeps:
    origin: Origin
    settings: Hyperparameters
    temperature: float
    count: int


def _sweep(shared: Workspace, job: _Sweeps) -> Candidate:
    bound = replace(shared.problem.bound(job.settings, searching=True), temperature=job.temperature)
    point = bound.explore(job.origin.memberships(shared), job.count - 1).point
    return Candidate(bound.moved(point), point.objective, point.elbo)


def _try(shared: Workspace, start: Start) -> Trial:
    return run_trial(shared.problem, start.memberships(shared), shared.problem.unweighted)


def default_starts(problem: Problem, k: int) -> int:
    return tuning.STARTS if problem.size * k < tuning.LARGE_SWEEP else tuning.STARTS_IF_LARGE


def is_washed_out(shares: np.ndarray) -> bool:
    return bool(shares.max(axis=1).mean() < tuning.BLURRED or shares.mean(axis=0).max() > tuning.COLLAPSED)


class Race:
    def __init__(
        self, shared: Workspace, map_jobs: Map, k: int, reporter: Reporter, links_alone: bool = False
    ) -> None:
        self.shared, self.problem, self.map_jobs = shared, shared.problem, map_jobs
        self.k, self.reporter, self.links_alone = k, reporter, links_alone
        self.temperature = 1.0
        self._rng = np.random.default_rng([self.problem.seed, k])
        self._first_seed = self._seed()

    def balance(self, weight: float | None) -> Hyperparameters:
        """The covariates' smoothing, and their weight unless it is given."""
        if not self.problem.use_covariates or self.k == 1:
            return Hyperparameters(1.0 if weight is None else weight, self.problem.rbm.first_smoothing)
        trials: list[Trial] = []
        for trial in self.map_jobs(_try, self._starts(range(tuning.TRIAL_STARTS))):
            trials.append(trial)
            self.reporter.send("Weighing links against covariates", 0.25 * len(trials) / tuning.TRIAL_STARTS)
        return choose_balance(trials, weight)

    def best(
        self, settings: Hyperparameters, n_starts: int, others: Sequence[Origin] = (), tempered: bool = True
    ) -> np.ndarray:
        """(n, k) memberships. `others` run beside the usual starts."""
        if self.k == 1:
            return np.ones((self.problem.n_nodes, 1), dtype=np.float32)
        informed = self.shared.informed
        self.temperature = tuning.TEMPERATURE if tempered and informed else 1.0
        winner = self._race(settings, [*self._starts(range(n_starts)), *others])
        if self.temperature > 1 and is_washed_out(winner.shares):
            return self.best(settings, n_starts, others, tempered=False)
        return (self._repair(winner, settings) if self.k > 2 and informed else winner).shares

    @property
    def _first_sweeps(self) -> int:
        if not self.shared.informed:
            return tuning.RANDOM_START_SWEEPS
        return tuning.TEMPERED_SWEEPS if self.temperature > 1 else tuning.UNTEMPERED_SWEEPS

    def _clearly_ahead(self, one: Candidate, other: Candidate) -> bool:
        return one.objective - other.objective > tuning.CLEAR_LEAD * self.problem.n_nodes

    def _seed(self) -> int:
        return int(self._rng.integers(2**31))

    def _starts(self, numbers: Sequence[int]) -> list[Start]:
        return [Start(self.k, number, self._first_seed + number, self.links_alone) for number in numbers]

    def _run(
        self,
        origins: Sequence[Origin],
        settings: Hyperparameters,
        sweeps: int,
        stage: str,
        until: float,
        keep: int = 1,
    ) -> list[Candidate]:
        """The best of what they become, in order."""
        jobs = [_Sweeps(origin, settings, self.temperature, sweeps) for origin in origins]
        leaders: list[Candidate] = []
        for done, candidate in enumerate(self.map_jobs(_sweep, jobs)):
            leaders = sorted([*leaders, candidate], key=lambda each: -each.objective)[:keep]
            fraction = self.reporter.fraction + (until - self.reporter.fraction) / (len(jobs) - done)
            if self.links_alone:  # whose bound is on another scale
                self.reporter.send("Trying the links alone", fraction)
            else:
                self.reporter.show(stage, fraction, leaders[0].elbo, leaders[0].shares)
        return leaders

    def _race(self, settings: Hyperparameters, starts: Sequence[Origin]) -> Candidate:
        count, sweeps = max(min((len(starts) + 2) // 3, 3), len(starts) // 6), tuning.FINALIST_SWEEPS
        leaders = self._run(starts, settings, self._first_sweeps, "Trying starts", 0.55, count)
        leaders = self._run(leaders, settings, sweeps, "Refining the best starts", 0.7, count)
        if len(leaders) < 3 or not self.shared.informed:
            return leaders[0]
        votes = np.hstack([leader.shares for leader in leaders], dtype=np.float32)
        agreed = [Candidate(soften(k_means(votes, self.k, self._seed()), self.k)) for _ in range(2)]
        (consensus,) = self._run(agreed, settings, sweeps, "Combining the best starts", 0.8)
        # The leaders differ mostly by luck, which their consensus averages out; it need only keep up.
        winner = leaders[0] if self._clearly_ahead(leaders[0], consensus) else consensus
        return replace(winner, objective=max(winner.objective, leaders[0].objective))

    def _repair(self, best: Candidate, settings: Hyperparameters) -> Candidate:
        stage = "Splitting and merging"
        cuts = [Cut.INNER_LINKS if self.links_alone else cuts_for(self.problem)[0]]
        if links_run_across(self.problem.layers, best.shares.argmax(axis=1)):
            cuts.append(Cut.ALL_LINKS)
        for done in range(1, tuning.REPAIR_ROUNDS + 1):
            until, labels = 0.8 + 0.15 * done / tuning.REPAIR_ROUNDS, best.shares.argmax(axis=1)
            regroupings = [Regrouping(labels, self.k, settings, cut, self._seed()) for cut in cuts]
            (leader,) = self._run(regroupings, settings, tuning.FINALIST_SWEEPS, stage, until)
            if not self._clearly_ahead(leader, best):
                break
            best = leader
        return best
