"""Whether some tables are records to build a network from, and of which kind."""

from collections.abc import Sequence

from rbsbm.errors import InputError
from rbsbm.phrases import examples, quoted
from rbsbm.reading import vocabulary as hints
from rbsbm.reading.cells import Cells
from rbsbm.reading.decisions import Decisions
from rbsbm.reading.layout.matrices import Matrix
from rbsbm.reading.layout.roles import holds_edges, is_titled_as_facts, stated_role
from rbsbm.reading.records.affiliations import from_affiliations, is_affiliation_matrix
from rbsbm.reading.records.bibliography import fields_of, from_papers
from rbsbm.reading.records.built import Built
from rbsbm.reading.records.messages import from_messages, is_message_log
from rbsbm.reading.records.participants import from_participants, list_columns
from rbsbm.reading.records.people import people_in
from rbsbm.reading.table import Table

_REASONS = {
    "messages": "It has senders and recipients.",
    "papers": "It lists the authors of papers.",
    "affiliations": "It marks which rows belong to which columns.",
    "participants": "It lists several names in a cell.",
}


def build_from_records(
    tables: Sequence[Table], matrices: dict[str, Matrix], decisions: Decisions
) -> tuple[Built | None, list[Table]]:
    """The network in the records, and any further node tables. Edges come first, where there are some."""
    roles = {table: stated_role(table, decisions) for table in tables}
    chosen = [table for table in tables if decisions.given("role", table.name) == "records"]
    candidates = chosen or [t for t in tables if roles[t] in (None, "records") and t.name not in matrices]
    has_ends = any(map(decisions.given, ("source", "target")))
    kinds = {table: kind for table in candidates if (kind := _kind(table, bool(roles[table]), decisions))}
    others = [table for table in tables if table not in kinds and roles[table] != "ignore"]
    if not kinds or (
        not chosen and (has_ends or any(holds_edges(t, tables, matrices, decisions) for t in others))
    ):
        if decisions.given("records") or decisions.given("participants"):
            raise InputError(
                f"No records were found in {examples(table.name for table in tables)}. If a table has some, "
                "give it the role 'records' (--role). Otherwise leave out --records and --participants."
            )
        return None, []
    kind = min(kinds.values(), key=list(_REASONS).index)
    used = [table for table in kinds if kinds[table] == kind]
    if kind != "papers":
        largest = max(used, key=lambda table: table.n_rows * len(table.columns))
        used = [
            t
            for t in used
            if t is largest or (t.column_names == largest.column_names and kind != "affiliations")
        ]
    for table in used:
        question = "" if roles[table] else _doubt(table, kind, decisions)
        choices = ("records", "nodes") if question else ()
        decisions.decide(
            "role", "records", question or _REASONS[kind], choices, table=table.name, ask=bool(question)
        )
    if len(used) > 1:
        decisions.note(f"The records of {examples((table.name for table in used), 6)} are read as one list.")
    if kind == "affiliations":
        return from_affiliations(used[0], decisions)
    build = {"messages": from_messages, "papers": from_papers, "participants": from_participants}[kind]
    return build(used, decisions), []


def _kind(table: Table, stated: bool, decisions: Decisions) -> str:
    if not table.n_rows:
        return ""
    listing = decisions.given("participants")
    if listing and table.find(listing):
        return "participants"
    if is_message_log(table):
        return "messages"
    fields, names = fields_of(table), table.column_names
    has_ends = any(map(hints.SOURCE.within, names)) and any(map(hints.TARGET.within, names))
    # Scopus has 'Source' and 'Cited by', which are no ends.
    plain_ends = any(map(hints.SOURCE.name, names)) and any(map(hints.TARGET.name, names))
    if table.role == "records":
        return "papers"
    if "authors" in fields and len(fields) >= 4 and not plain_ends:
        # With one author a row, it is a two-mode edge list.
        authors = Cells(fields["authors"], table, decisions).sample().column
        if (people_in(authors).sizes > 1).any():
            return "papers"
    if not stated and (has_ends or is_titled_as_facts(table)):
        return ""
    if is_affiliation_matrix(table):
        return "affiliations"
    lists, sure = list_columns(table, decisions)
    if lists and not sure and not stated and holds_edges(table, [table], {}, decisions):
        return ""
    if lists and "authors" in fields and len(fields) > 1 and lists[0].name == fields["authors"].name:
        return "papers"
    return "participants" if lists or stated else ""


def _doubt(table: Table, kind: str, decisions: Decisions) -> str:
    """A node table whose edge list was forgotten can look like records."""
    if kind == "affiliations" and hints.KEY.name(table.columns[0].name) and len(table.columns) <= 6:
        return (
            f"{table.name}: are {examples(table.column_names[1:])} groups that the rows belong to (records), "
            "or facts about nodes whose edge list is missing?"
        )
    if kind == "participants" and not decisions.given("participants"):
        lists, sure = list_columns(table, decisions)
        if len(lists) == 1 and not sure:
            example = max(lists[0].cells(slice(20)), key=len)
            return (
                f"{table.name}: does {quoted(lists[0].name)} list those who take part in each row, as in "
                f"{quoted(example)} (records), or facts about nodes whose edge list is missing?"
            )
    return ""
