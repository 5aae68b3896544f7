"""The one reader behind the library, the command line and the dashboard."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from rbsbm.data.network import Network
from rbsbm.errors import InputError
from rbsbm.reading.assembly import assemble
from rbsbm.reading.decisions import Decisions, Guess
from rbsbm.reading.layout.exports import split_export
from rbsbm.reading.layout.nominations import split_nominations
from rbsbm.reading.layout.roles import stated_role
from rbsbm.reading.loading import load_tables, name_columns
from rbsbm.reading.table import Table


@dataclass(frozen=True)
class Reading:
    """What the reader made of the input. With a problem there is no network, but tables and guesses stay."""

    network: Network | None
    problem: str | None
    tables: tuple[Table, ...]
    guesses: tuple[Guess, ...]

    @property
    def questions(self) -> tuple[Guess, ...]:
        return tuple(guess for guess in self.guesses if guess.open)

    def result(self) -> Network:
        if self.network is None:
            raise InputError(self.problem)
        return self.network


def read_network(*inputs: Any, **options: Any) -> Network:
    """Read a network from a folder, or from files in any order.

    What each file and column holds is detected, and told in the network's `notes`.
    The options override the guesses; docs/preparing-data.md lists them.
    Raises InputError if the input cannot be used, or if two readings of it are equally likely.
    """
    return read(*inputs, **options).result()


def read(*inputs: Any, **options: Any) -> Reading:
    """As `read_network`, with every table and guess. An input may be an upload: (name, bytes)."""
    return read_tables(lambda decisions: load_tables(inputs, decisions), options)


def read_tables(load: Callable[[Decisions], list[Table]], options: Mapping[str, Any]) -> Reading:
    """`load` runs in here, so that what it refuses is the reading's problem too."""
    decisions, tables, network, problem = Decisions({}), [], None, None
    try:
        decisions = Decisions(options)
        tables = load(decisions)
        tables, matrices = name_columns(tables, decisions)
        tables = [part for table in tables for part in split_export(table, decisions)]
        tables = tables if matrices else split_nominations(tables, decisions)
        files = {table.name.partition(": ")[0] for table in tables}
        decisions.check_subjects("table", sorted(files | {table.name for table in tables}))
        network = assemble(tables, matrices, decisions)
    except InputError as error:
        problem = str(error)
    for table in tables:
        if not decisions.has("role", table.name):
            role = stated_role(table, decisions) or "ignore"
            decisions.decide("role", role, "No use was found for it.", table=table.name)
    questions = [guess for guess in decisions.guesses if guess.open]
    if questions:  # a wrong provisional answer may be what caused any other problem
        network, problem = None, questions[0].question()
    return Reading(network, problem, tuple(tables), decisions.guesses)
