"""Which tables hold the edges."""

from collections.abc import Sequence

from rbsbm.data import vocabulary as hints
from rbsbm.data.decisions import Decisions, refers_to
from rbsbm.data.ends import Pair, choose_ends, could_be_edges, is_unique, ranked_pairs
from rbsbm.data.ids import union
from rbsbm.data.links import EdgeList
from rbsbm.data.matrices import Matrix
from rbsbm.data.options import FILE_OPTIONS
from rbsbm.data.phrases import examples, quoted
from rbsbm.data.table import Table, positions
from rbsbm.errors import InputError

_MATRIX_SCORE = 10.0  # a square of numbers is better evidence than any pair of columns


def stated_role(table: Table, decisions: Decisions) -> str | None:
    """The role that the user or the format gives a table."""
    named = (r for r in FILE_OPTIONS if is_named_by(table, decisions.given(r)) and table.role in (None, r))
    return decisions.given("role", table.name) or next(named, table.role)


def is_named_by(table: Table, name: object) -> bool:
    if not isinstance(name, str):
        return False
    return any(refers_to(name, table.name + suffix) for suffix in ("", ".gz", ".bz2", ".xz", ".zip"))


def title_of(table: Table) -> str:
    """The name of the sheet, or of the file without its suffix."""
    return table.name.rpartition(": ")[2].removesuffix(".csv")


def find_edges(
    tables: Sequence[Table], matrices: dict[str, Matrix], decisions: Decisions
) -> list[EdgeList | Matrix]:
    """The edge lists and matrices to use. Other tables of edges are set aside."""
    stated = {table.name: stated_role(table, decisions) for table in tables}
    tables = [table for table in tables if stated[table.name] != "ignore"]
    pairs = {
        table.name: ranked_pairs(table, [other for other in tables if other is not table])
        for table in tables
        if stated[table.name] in (None, "edges") and table.name not in matrices and not table.id_columns
    }
    chosen = [table for table in tables if stated[table.name] in ("edges", "matrix")]
    likely = [
        table
        for table in tables
        if stated[table.name] is None and (table.name in matrices or _is_likely(table, pairs, decisions))
    ]
    likely.sort(key=lambda table: -_score(table, matrices, pairs))
    guessed = not chosen
    chosen = chosen or likely[:1] or [_two_mode(tables, pairs, decisions)]

    edges: list[EdgeList | Matrix] = []
    for table in chosen:
        role = "matrix" if table.name in matrices else "edges"
        if not decisions.has("role", table.name):
            shape = "It is a square of numbers." if role == "matrix" else "Two of its columns hold node ids."
            decisions.decide("role", role, shape, table=table.name)
        if role == "matrix":
            edges.append(matrices[table.name])
        else:
            edges.append(EdgeList(table, *choose_ends(table, pairs.get(table.name, []), decisions)))

    rivals = [t for t in likely if t not in chosen and _links_same_nodes(t, pairs.get(t.name), edges[0])]
    for table in rivals:
        decisions.set_aside(table.name)
        decisions.decide("role", "ignore", "It holds other edges.", table=table.name)
        decisions.note(
            "not used, since it holds other edges. Give it the role 'edges' to add them.", table.name
        )
    if rivals and guessed:
        names = examples([table.name for table in chosen + rivals], 6)
        for table in chosen + rivals:
            role = "matrix" if table.name in matrices else "edges"
            question = (
                f"{names} each hold edges. Choose one (--edges), or several to merge. Use {table.name}?"
            )
            decisions.decide("role", role, question, (role, "ignore"), table=table.name, ask=True)
    return edges


def _is_likely(table: Table, pairs: dict[str, list[Pair]], decisions: Decisions) -> bool:
    ends = [decisions.given("source"), decisions.given("target")]
    if all(ends) and any(all(map(t, ends)) for t in [table.find]):
        return True
    if not pairs.get(table.name):
        return False
    named_so = hints.EDGE_FILE.within(title_of(table)) and not is_unique(table.columns[0])
    return named_so or could_be_edges(table, pairs[table.name][0])


def _score(table: Table, matrices: dict[str, Matrix], pairs: dict[str, list[Pair]]) -> float:
    if table.name in matrices:
        return _MATRIX_SCORE
    title = title_of(table)
    by_name = hints.EDGE_FILE.within(title) - (hints.NODE_FILE.within(title) or hints.COVARIATE.within(title))
    return 0.5 * by_name + max((pair.score for pair in pairs.get(table.name, [])), default=_MATRIX_SCORE)


def _links_same_nodes(table: Table, pairs: list[Pair] | None, edges: EdgeList | Matrix) -> bool:
    if pairs is None:
        return True  # a matrix
    title = title_of(table)
    if not pairs or hints.NODE_FILE.within(title) or hints.COVARIATE.within(title):
        return False
    best = pairs[0]
    if best.hinted and not is_unique(table.columns[0]):
        return True
    nodes = edges.ids
    inside = min((positions(union([end.levels]), nodes) >= 0).mean() for end in (best.source, best.target))
    return bool(
        inside > 0.8 and best.overlap > 0.3 and not (table.n_rows > 5 and is_unique(table.columns[0]))
    )


def _two_mode(tables: Sequence[Table], pairs: dict[str, list[Pair]], decisions: Decisions) -> Table:
    """With no sign of ends that mix, a table may still link one kind of node to another."""
    for table in sorted(tables, key=lambda table: -table.n_rows):
        best = next(iter(pairs.get(table.name, [])), None)
        if best is None or hints.COVARIATE.name(best.target.name) or hints.COVARIATE.within(title_of(table)):
            continue
        if best.n_values > 2 and not any(map(is_unique, (table.columns[0], best.source, best.target))):
            question = (
                f"{table.name} pairs {quoted(best.source.name)} with {quoted(best.target.name)}, which share no "
                "values. Is it a two-mode edge list, or covariates whose edge list is missing?"
            )
            ask = len(tables) > 1
            reason = question if ask else "It is the only table."
            decisions.decide("role", "edges", reason, ("edges", "covariates"), table=table.name, ask=ask)
            return table
        if (
            len(tables) == 1
            and len(table.columns) == 2
            and table.n_rows <= 5
            and not hints.KEY.name(best.source.name)
        ):
            return table
    raise InputError(
        f"No edges were found in {examples([table.name for table in tables], 6) or 'the input'}: no table is a "
        "square matrix, or has two columns of the same ids. Add the edge list. If it is there, check that it "
        "is whole, and name it (--edges) and its ends (--source, --target)."
    )
