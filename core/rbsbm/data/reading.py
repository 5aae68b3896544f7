"""The one reader behind the library, the command line and the dashboard."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from rbsbm.data.adjacency import Adjacency
from rbsbm.data.attributes import check_covariate_count, read_attributes
from rbsbm.data.covariates import Group
from rbsbm.data.decisions import Decisions, Guess
from rbsbm.data.encoders import bag
from rbsbm.data.formats.objects import networkx_tables, scipy_tables
from rbsbm.data.ids import union
from rbsbm.data.keys import find_facts, named_by_table
from rbsbm.data.kinds import MIN_BAG_COLUMNS
from rbsbm.data.links import EdgeList
from rbsbm.data.loading import load_tables, name_columns
from rbsbm.data.matrices import Matrix
from rbsbm.data.network import Network
from rbsbm.data.nominations import split_nominations
from rbsbm.data.phrases import counted, examples, quoted
from rbsbm.data.roles import find_edges, stated_role
from rbsbm.data.roster import Roster, check_node_count
from rbsbm.data.table import Table, distinct
from rbsbm.errors import InputError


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
    return _read(lambda decisions: load_tables(inputs, decisions), options)


def read_networkx(graph: Any, options: Mapping[str, Any]) -> Network:
    return _read(lambda _: networkx_tables(graph), options).result()


def read_scipy(
    adjacency: Any,
    covariates: Any,
    ids: Iterable[Any] | None,
    names: Iterable[Any] | None,
    options: Mapping[str, Any],
) -> Network:
    words = None
    if covariates is not None and not isinstance(covariates, pd.DataFrame):
        values: Any = covariates if sparse.issparse(covariates) else np.asarray(covariates)
        labels = (
            [f"x{i:04d}" for i in range(values.shape[-1])] if names is None else distinct(map(str, names))
        )
        if values.ndim != 2 or len(labels) != values.shape[1]:
            raise InputError(f"The covariates have the shape {values.shape}. Give (n, m) values and m names.")
        check_covariate_count(len(labels))
        if sparse.issparse(values) and len(labels) >= MIN_BAG_COLUMNS and (values.tocsr().data >= 0).all():
            words = bag(Group("counts", "bag", "bag"), labels, values.copy())  # never made dense
            covariates = pd.DataFrame(index=range(values.shape[0]))
        else:
            covariates = pd.DataFrame(values.toarray() if sparse.issparse(values) else values, columns=labels)
    network = _read(lambda _: scipy_tables(adjacency, ids, covariates), options).result()
    return network if words is None else replace(network, covariates=words)


def _read(load: Callable[[Decisions], list[Table]], options: Mapping[str, Any]) -> Reading:
    decisions, tables, network, problem = Decisions({}), [], None, None
    try:
        decisions = Decisions(options)
        tables = load(decisions)
        tables, matrices = name_columns(tables, decisions)
        tables = tables if matrices else split_nominations(tables, decisions)
        files = {table.name.partition(": ")[0] for table in tables}
        decisions.check_subjects("table", sorted(files | {table.name for table in tables}))
        network = _assemble(tables, matrices, decisions)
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


def _assemble(tables: Sequence[Table], matrices: dict[str, Matrix], decisions: Decisions) -> Network:
    ignored = [table.name for table in tables if stated_role(table, decisions) == "ignore"]
    for name in ignored:
        decisions.set_aside(name)
    if ignored:
        decisions.note(f"Not used: {examples(ignored, 6)}.")
    sources = find_edges(tables, matrices, decisions)
    rest = [t for t in tables if t.name not in ignored and not decisions.has("role", t.name)]
    sources = [named_by_table(s, rest, decisions) if isinstance(s, Matrix) else s for s in sources]
    linked = union([source.ids for source in sources]) if len(sources) > 1 else sources[0].ids
    check_node_count(len(linked))
    if not len(linked):
        raise _no_edges(sources, decisions)

    facts = find_facts(rest, linked, decisions)
    roster = Roster(linked, isinstance(sources[0], Matrix), facts, decisions)
    for item in facts:
        what = "covariates" if item.long else "nodes"
        decisions.note(
            f"{counted(len(item.key), 'row')} of {what}, with ids in {quoted(item.key.name)}.",
            item.table.name,
        )
    adjacency, directed = Adjacency(roster.ids, decisions).build(
        [s.links(roster.rows, decisions) for s in sources]
    )
    if not adjacency.nnz:
        raise _no_edges(sources, decisions)
    isolated = (np.diff(adjacency.indptr) == 0) & (
        np.bincount(adjacency.indices, minlength=len(roster.ids)) == 0
    )
    if isolated.any():
        shown = examples(roster.ids[isolated])
        decisions.note(f"Kept {counted(int(isolated.sum()), 'isolated node')}, in no edge ({shown}).")
    found = read_attributes(facts, roster.rows, roster.ids, decisions)
    return Network(
        roster.ids, adjacency, directed, found.covariates, found.names, found.classes, decisions.notes
    )


def _no_edges(sources: Sequence[EdgeList | Matrix], decisions: Decisions) -> InputError:
    dropped = [note for note in decisions.notes if "dropped" in note.lower() or "empty end" in note]
    return InputError(
        f"{sources[0].table.name} gives no edges between two different nodes. {' '.join([*dropped, ''])}"
        "A network needs at least two nodes and one edge: check the file, its ends and any minimum weight."
    )
