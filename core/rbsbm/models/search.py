"""The search for the best partition: many starts, a race, their consensus, then repairs of the winner."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rbsbm.models.ascent import soften
from rbsbm.models.balance import Trial, choose_balance, run_trials
from rbsbm.models.k_means import k_means
from rbsbm.models.legs import Candidate, Leg, make_candidate, run_leg
from rbsbm.models.moves import Regrouping
from rbsbm.models.partition import Balance, community_sizes
from rbsbm.models.progress import Reporter
from rbsbm.models.selection import is_structure
from rbsbm.models.task import Start, Task, stack_jobs
from rbsbm.parallel import Map

# Structure that cannot stand warmth takes longer to show, and a random start has first to find its way.
_WARM_HEAT, _COLD_HEAT, _RANDOM_HEAT = 4, 10, 70
_FINAL_SWEEPS = 20
_TRIALS = 5  # the fifth start is the first to look for links that run across groups
_CLEAR_LEAD = 0.03  # in nats for each node: more than luck
_WARM = 1.5
_LINKS_ALONE = "Trying the links alone"
_REPAIR_ROUNDS = 4
_REPAIR_VIEWS = (8, 1)  # as numbers of starts: the evened view of covariates, and the first of links


def default_starts(task: Task, k: int) -> int:
    """Fewer on large networks, where a start costs more and luck matters less."""
    return 18 if task.size * k < 3e7 else 6


def _has_melted(memberships: np.ndarray) -> bool:
    """Whether warmth washed structure out and did not just loosen it: into a blur, or into one community."""
    return bool(memberships.max(axis=1).mean() < 0.8 or memberships.mean(axis=0).max() > 0.9)


class Search:
    def __init__(
        self,
        task: Task,
        map_jobs: Map,
        k: int,
        reporter: Reporter,
        room: int | None = None,
        links_alone: bool = False,
    ) -> None:
        self.task, self.map_jobs, self.k, self.reporter = task, map_jobs, k, reporter
        self.room, self.links_alone = room or k, links_alone
        self.rng = np.random.default_rng([task.seed, k])
        self.temperature = 1.0
        self._made_starts: list[Candidate] = []

    def balance(self, weight: float | None) -> Balance:
        if not self.task.use_covariates or self.k == 1:
            return Balance(1.0 if weight is None else weight, self.task.rbm.first_smoothing)
        starts = self._starts(_TRIALS)
        stacks = stack_jobs(self.task, self.k, [start.memberships for start in starts])
        trials: list[Trial] = []
        for done, finished in enumerate(self.map_jobs(run_trials, stacks), 1):
            trials += finished
            self.reporter.send("Weighing links against covariates", 0.25 * done / len(stacks))
        return choose_balance(trials, weight)

    def best(self, balance: Balance, n_starts: int, warm: bool = True) -> Candidate:
        if self.k == 1:
            return Candidate(np.ones((self.task.links.n_nodes, 1), dtype=np.float32))
        self.temperature = _WARM if warm and self.task.informed else 1.0
        winner = self._race(balance, n_starts)
        if self.temperature > 1 and _has_melted(winner.memberships):
            self.reporter.forget_leader()
            return self.best(balance, n_starts, warm=False)
        return self._repair(winner, balance) if self.k > 2 and self.task.informed else winner

    def best_or_by_links(
        self, balance: Balance, n_starts: int, warm: bool = True
    ) -> tuple[Candidate, Balance]:
        """Useless covariates can drown faint groups, so if nothing is found, the links get a turn alone."""
        task, winner = self.task, self.best(balance, n_starts, warm)
        if self.k == 1 or not task.use_covariates or is_structure(task, winner.memberships):
            return winner, balance
        search = Search(task, self.map_jobs, self.k, self.reporter, self.room, links_alone=True)
        memberships = search.best(replace(balance, weight=0.0), min(n_starts, 6), warm=False).memberships
        if not is_structure(task, memberships):
            return winner, balance
        # The covariates had no say in these groups, so here they cannot flatter themselves.
        tally = task.rbm.features.tally(memberships, community_sizes(memberships))
        return Candidate(memberships), replace(balance, smoothing=task.rbm.evidence(tally)[1])

    @property
    def _heat_sweeps(self) -> int:
        if not self.task.informed:
            return _RANDOM_HEAT
        return _WARM_HEAT if self.temperature > 1 else _COLD_HEAT

    def _clearly_ahead(self, one: Candidate, other: Candidate) -> bool:
        return one.objective - other.objective > _CLEAR_LEAD * self.task.links.n_nodes

    def _seed(self) -> int:
        return int(self.rng.integers(2**31))

    def _start(self, number: int) -> Start:
        return Start(self.k, self.room, number, self._seed(), self.links_alone)

    def _starts(self, count: int) -> list[Candidate]:
        """Made once, for the trials and for every race."""
        missing = [self._start(number) for number in range(len(self._made_starts), count)]
        for candidate in self.map_jobs(make_candidate, missing):
            self._made_starts.append(candidate)
            self.reporter.send(_LINKS_ALONE if self.links_alone else "Preparing starts", 0)
        return self._made_starts[:count]

    def _run(
        self,
        candidates: Sequence[Candidate],
        balance: Balance,
        sweeps: int,
        stage: str,
        until: float,
    ) -> list[Candidate]:
        """What the candidates become, best first."""
        watched = self.reporter.listening and not self.links_alone  # whose bound is on another scale
        legs = [
            Leg(stack, balance, self.temperature, sweeps, watched)
            for stack in stack_jobs(self.task, self.k, candidates)
        ]
        finished: list[Candidate] = []
        for done, (moved, sightings) in enumerate(self.map_jobs(run_leg, legs)):
            fraction = self.reporter.fraction + (until - self.reporter.fraction) / (len(legs) - done)
            finished += moved
            if self.links_alone:
                self.reporter.send(_LINKS_ALONE, fraction)
            for sighting in sightings:
                self.reporter.offer(stage, fraction, *sighting)
        return sorted(finished, key=lambda candidate: -candidate.objective)

    def _race(self, balance: Balance, n_starts: int) -> Candidate:
        ranking = self._run(self._starts(n_starts), balance, self._heat_sweeps, "Trying starts", 0.55)
        finalists = max(min((n_starts + 2) // 3, 3), n_starts // 6)
        leaders = self._run(ranking[:finalists], balance, _FINAL_SWEEPS, "Refining the best starts", 0.7)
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
            regroupings = [Regrouping(labels, balance, self._start(number)) for number in _REPAIR_VIEWS]
            moved = list(self.map_jobs(make_candidate, regroupings))
            leader = self._run(moved, balance, self._heat_sweeps, stage, until)[0]
            (leader,) = self._run([leader], balance, _FINAL_SWEEPS, stage, until)
            if not self._clearly_ahead(leader, best):
                break
            best = leader
        return best
