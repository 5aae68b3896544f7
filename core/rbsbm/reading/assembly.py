"""Tables with named columns to a Network."""

from collections.abc import Sequence

from rbsbm.data.network import Network
from rbsbm.errors import InputError
from rbsbm.phrases import counted, examples, listed
from rbsbm.reading.adjacency import Adjacency
from rbsbm.reading.columns.attributes import read_attributes
from rbsbm.reading.decisions import Decisions
from rbsbm.reading.ids import union
from rbsbm.reading.layout.keys import find_facts, named_by_table
from rbsbm.reading.layout.matrices import Matrix
from rbsbm.reading.layout.roles import find_edges, stated_role
from rbsbm.reading.layout.two_mode import kinds_apart
from rbsbm.reading.links import EdgeList
from rbsbm.reading.roster import Roster, check_node_count
from rbsbm.reading.table import Table


def assemble(tables: Sequence[Table], matrices: dict[str, Matrix], decisions: Decisions) -> Network:
    ignored = [table.name for table in tables if stated_role(table, decisions) == "ignore"]
    for name in ignored:
        decisions.set_aside(name)
    if ignored:
        decisions.note(f"Not used: {listed(ignored, 6)}.")
    sources = find_edges(tables, matrices, decisions)
    rest = [table for table in tables if table.name not in ignored and not decisions.has("role", table.name)]
    sources = [named_by_table(s, rest, decisions) if isinstance(s, Matrix) else s for s in sources]
    for index, source in enumerate(sources):
        if isinstance(source, EdgeList):
            sources[index], rest = kinds_apart(source, rest, decisions)
    linked = union([source.ids for source in sources])
    check_node_count(len(linked))
    if not len(linked):
        raise _no_edges(sources[0].table, decisions)

    facts = find_facts(rest, linked, decisions)
    roster = Roster(linked, isinstance(sources[0], Matrix), facts, decisions)
    links = [source.links(roster.rows, decisions) for source in sources]
    adjacency, directed = Adjacency(roster.ids, decisions).build(links)
    if not adjacency.nnz:
        raise _no_edges(sources[0].table, decisions)
    isolated = roster.ids[adjacency.sum(axis=0) + adjacency.sum(axis=1) == 0]
    if len(isolated):
        decisions.note(f"Kept {counted(len(isolated), 'isolated node')}, in no edge ({examples(isolated)}).")
    found = read_attributes(facts, roster.rows, roster.ids, decisions)
    return Network(
        roster.ids, adjacency, directed, found.covariates, found.names, found.classes, decisions.notes
    )


def _no_edges(table: Table, decisions: Decisions) -> InputError:
    causes = "".join(
        f"{note} " for note in decisions.notes if "dropped" in note.lower() or "empty end" in note
    )
    return InputError(
        f"{table.name} gives no edges between two different nodes. {causes}"
        "A network needs at least two nodes and one edge: check the file, its ends and any minimum weight."
    )
