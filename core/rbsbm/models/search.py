"""The search for the best partition: many starts, a race, their consensus, then repairs of the winner."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from rbsbm.models.ascent import climb, soften
from rbsbm.models.balance import choose_balance, run_trial
from rbsbm.models.moves import Regrouping
from rbsbm.models.partition import Balance, Partition, PartitionBound
from rbsbm.models.progress import Reporter
from rbsbm.models.starts import k_means
from rbsbm.models.task import Start, Task
from rbsbm.parallel import Map

_HEAT_SWEEPS, _FINAL_SWEEPS = 7, 20
# In nats for each node: a change that ends a leg, and a lead that is more than luck.
_NEGLIGIBLE, _CLEAR_LEAD = 0.001, 0.03
_WARM = 1.5
# Below this mean top membership, warmth is washing out structure and not just loosening it.
_MELTED = 0.8
_REPAIR_ROUNDS = 4
_REPAIR_VIEWS = (8, 1)  # as numbers of starts: the evened view of covariates, and the first of links


@dataclass(frozen=True, eq=False)
class Candidate:
    memberships: np.ndarray
    objective: float = -np.inf
    history: list[float] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Leg:
    """A job: some sweeps from a start, or onward from a candidate."""

    origin: Start | Regrouping | Candidate
    balance: Balance
    temperature: float
    sweeps: int
    watched: bool


Sighting = tuple[float, float, np.ndarray]  # objective, bound and labels after a sweep


def run_leg(task: Task, leg: Leg) -> tuple[Candidate, list[Sighting]]:
    bound = PartitionBound(task.links, task.rbm, leg.balance, searching=True, temperature=leg.temperature)
    origin = leg.origin if isinstance(leg.origin, Candidate) else Candidate(leg.origin.memberships(task))
    sightings: list[Sighting] = []

    def watch(point: Partition) -> None:
        if leg.watched:
            sightings.append((point.objective, point.elbo, point.memberships.argmax(axis=1).astype(np.uint8)))

    negligible = _NEGLIGIBLE * task.links.n_nodes
    result = climb(bound.at(origin.memberships), bound.step, leg.sweeps, negligible, watch, monotone=False)
    return Candidate(
        result.point.memberships, result.point.objective, origin.history + result.history
    ), sightings


def default_starts(task: Task, k: int) -> int:
    """Fewer on large networks, where a start costs more and luck matters less."""
    work = task.size * k
    return 18 if work < 3e7 else 6 if work < 3e8 else 3


class Search:
    def __init__(
        self, task: Task, map_jobs: Map, k: int, reporter: Reporter, room: int | None = None
    ) -> None:
        self.task, self.map_jobs, self.k, self.reporter = task, map_jobs, k, reporter
        self.room = room or k
        self.rng = np.random.default_rng([task.seed, k])
        self.temperature = 1.0

    def balance(self, weight: float | None, n_starts: int) -> Balance:
        if not self.task.use_covariates or self.k == 1:
            return Balance(1.0 if weight is None else weight, self.task.rbm.first_smoothing)
        starts = self._starts(max(min(n_starts // 2, 9), 3))
        trials = []
        for trial in self.map_jobs(run_trial, starts):
            trials.append(trial)
            self.reporter.send("Weighing links against covariates", 0.25 * len(trials) / len(starts))
        return choose_balance(trials, weight)

    def best(self, balance: Balance, n_starts: int, warm: bool = True) -> Candidate:
        if self.k == 1:
            return Candidate(np.ones((self.task.links.n_nodes, 1), dtype=np.float32))
        self.temperature = _WARM if warm and self.task.informed else 1.0
        winner = self._race(balance, n_starts)
        if self.temperature > 1 and winner.memberships.max(axis=1).mean() < _MELTED:
            self.reporter.forget_leader()
            return self.best(balance, n_starts, warm=False)
        return self._repair(winner, balance) if self.k > 2 and self.task.informed else winner

    def _clearly_ahead(self, one: Candidate, other: Candidate) -> bool:
        return one.objective - other.objective > _CLEAR_LEAD * self.task.links.n_nodes

    def _seed(self) -> int:
        return int(self.rng.integers(2**31))

    def _starts(self, count: int) -> list[Start]:
        return [Start(self.k, self.room, number, self._seed()) for number in range(count)]

    def _run(
        self,
        origins: Iterable[Start | Regrouping | Candidate],
        balance: Balance,
        sweeps: int,
        stage: str,
        until: float,
    ) -> list[Candidate]:
        """The candidates that the origins become, best first."""
        legs = [Leg(origin, balance, self.temperature, sweeps, self.reporter.listening) for origin in origins]
        finished: list[Candidate] = []
        for candidate, sightings in self.map_jobs(run_leg, legs):
            fraction = self.reporter.fraction + (until - self.reporter.fraction) / (len(legs) - len(finished))
            finished.append(candidate)
            for sighting in sightings:
                self.reporter.offer(stage, fraction, *sighting)
        return sorted(finished, key=lambda candidate: -candidate.objective)

    def _race(self, balance: Balance, n_starts: int) -> Candidate:
        # A random start has to find its way before it can be judged.
        sweeps = _HEAT_SWEEPS if self.task.informed else 10 * _HEAT_SWEEPS
        leaders = self._run(self._starts(n_starts), balance, sweeps, "Trying starts", 0.55)[
            : (n_starts + 2) // 3
        ]
        leaders = self._run(leaders, balance, _FINAL_SWEEPS, "Refining the best starts", 0.7)
        if len(leaders) < 3 or not self.task.informed:
            return leaders[0]
        votes = np.hstack([leader.memberships for leader in leaders])
        agreed = [Candidate(soften(k_means(votes, self.k, self._seed()), self.k)) for _ in range(2)]
        consensus = self._run(agreed, balance, _FINAL_SWEEPS, "Combining the best starts", 0.8)[0]
        # The leaders differ mostly by luck, which their consensus averages out; it need only keep up.
        winner = leaders[0] if self._clearly_ahead(leaders[0], consensus) else consensus
        return replace(winner, objective=max(winner.objective, leaders[0].objective))

    def _repair(self, best: Candidate, balance: Balance) -> Candidate:
        stage = "Splitting and merging"
        for done in range(1, _REPAIR_ROUNDS + 1):
            until = 0.8 + 0.15 * done / _REPAIR_ROUNDS
            labels = best.memberships.argmax(axis=1)
            moved = [
                Regrouping(labels, balance, Start(self.k, self.room, number, self._seed()))
                for number in _REPAIR_VIEWS
            ]
            leader = self._run(moved, balance, _HEAT_SWEEPS, stage, until)[0]
            (leader,) = self._run([leader], balance, _FINAL_SWEEPS, stage, until)
            if not self._clearly_ahead(leader, best):
                break
            best = leader
        return best
