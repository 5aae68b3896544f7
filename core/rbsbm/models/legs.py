"""The search's jobs: making a candidate, and sweeping a stack of candidates for a while."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rbsbm.models.ascent import DAMPING
from rbsbm.models.moves import Regrouping
from rbsbm.models.partition import Balance, PartitionBound
from rbsbm.models.task import Start, Task

_NEGLIGIBLE = 0.001  # in nats for each node

Sighting = tuple[float, float, np.ndarray]  # objective, bound and labels of the leader at a sweep


@dataclass(frozen=True, eq=False)
class Candidate:
    memberships: np.ndarray
    objective: float = -np.inf
    history: list[float] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Leg:
    candidates: Sequence[Candidate]
    balance: Balance
    temperature: float
    sweeps: int
    watched: bool


def make_candidate(task: Task, origin: Start | Regrouping) -> Candidate:
    return Candidate(origin.memberships(task))


def run_leg(task: Task, leg: Leg) -> tuple[list[Candidate], list[Sighting]]:
    """A candidate leaves the stack early once its objective has twice changed by a negligible amount."""
    bound = PartitionBound(task.links, task.rbm, leg.balance, searching=True, temperature=leg.temperature)
    memberships = np.stack([candidate.memberships for candidate in leg.candidates], axis=1)
    histories = [list(candidate.history) for candidate in leg.candidates]
    objectives, quiet_steps = np.full(len(histories), -np.inf), np.zeros(len(histories), dtype=int)
    finished: list[Candidate] = []
    sightings: list[Sighting] = []
    for sweep in range(1, leg.sweeps + 1):
        point = bound.at(memberships)
        memberships = bound.moved(point, DAMPING)
        for history, elbo in zip(histories, point.elbo.tolist(), strict=True):
            history.append(elbo)
        if leg.watched:
            leader = point.objective.argmax()
            labels = point.memberships[:, leader].argmax(axis=1).astype(np.uint8)
            sightings.append((float(point.objective[leader]), float(point.elbo[leader]), labels))

        quiet = np.abs(point.objective - objectives) <= _NEGLIGIBLE * task.links.n_nodes
        objectives, quiet_steps = point.objective, (quiet_steps + 1) * quiet
        done = (quiet_steps == 2) | (sweep == leg.sweeps)
        for place in np.flatnonzero(done):
            finished.append(Candidate(memberships[:, place].copy(), objectives[place], histories[place]))
        if done.all():
            break
        if done.any():
            going = np.flatnonzero(~done)
            memberships, histories = memberships.take(going, axis=1), [histories[place] for place in going]
            objectives, quiet_steps = objectives[going], quiet_steps[going]
    return finished, sightings
