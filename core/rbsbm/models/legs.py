"""The search's jobs: making a candidate, and sweeping a stack of candidates for a while."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from rbsbm.models.ascent import DAMPING
from rbsbm.models.moves import Regrouping
from rbsbm.models.partition import Balance, PartitionBound
from rbsbm.models.stacks import as_rows, stack, to_lines
from rbsbm.models.task import Start, Task

_NEGLIGIBLE = 0.001  # in nats for each node

Sighting = tuple[float, float, np.ndarray]  # objective, bound and labels at a sweep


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
    """Results and sightings are in the order of the candidates, as if they had run one after another.

    A candidate leaves the stack early once its objective has twice changed by a negligible amount.
    """
    bound = PartitionBound(task.links, task.rbm, leg.balance, searching=True, temperature=leg.temperature)
    results = list(leg.candidates)
    histories = [list(candidate.history) for candidate in results]
    sightings: list[list[Sighting]] = [[] for _ in results]
    memberships = stack([candidate.memberships for candidate in results])
    going = np.arange(len(results))
    objectives, quiet_steps = np.full(len(going), -np.inf), np.zeros(len(going), dtype=int)
    for sweep in range(1, leg.sweeps + 1):
        point = bound.at(memberships)
        memberships = bound.moved(point, DAMPING)
        quiet = np.abs(point.objective - objectives) <= _NEGLIGIBLE * task.links.n_nodes
        objectives, quiet_steps = point.objective, (quiet_steps + 1) * quiet
        stays = (quiet_steps < 2) & (sweep < leg.sweeps)
        for place, number in enumerate(going):
            objective, elbo = float(objectives[place]), float(point.elbo[place])
            histories[number].append(elbo)
            if leg.watched:
                labels = point.memberships[:, place].argmax(axis=1).astype(np.uint8)
                sightings[number].append((objective, elbo, labels))
            if not stays[place]:
                results[number] = Candidate(
                    memberships[:, place].copy(order="F"), objective, histories[number]
                )
        if not stays.any():
            break
        if not stays.all():
            memberships = as_rows(to_lines(memberships)[stays])
            going, objectives, quiet_steps = going[stays], objectives[stays], quiet_steps[stays]
    return results, list(chain.from_iterable(sightings))
