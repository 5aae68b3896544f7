"""Text formats whose columns have a fixed meaning: Cytoscape's SIF, and LINQS's .cites and .content."""

from dataclasses import replace

from rbsbm.data.formats.objects import graph_tables
from rbsbm.data.table import Table
from rbsbm.data.vocabulary import is_header_word
from rbsbm.errors import InputError


def read_sif(name: str, text: str) -> list[Table]:
    """A line is a node alone, or a source, a relation and any number of targets."""
    separator = "\t" if "\t" in text else None  # with tabs, names may hold spaces
    edges: list[tuple[str, str, dict[str, str]]] = []
    alone = []
    for number, line in enumerate(text.split("\n"), 1):
        cells = [cell.strip() for cell in line.split(separator) if cell.strip()]
        if not cells or line.startswith("# "):
            continue
        if len(cells) == 2:
            raise InputError(
                f"{name}, line {number}: a relation without a target, so the file may be cut off. "
                "Each line needs a source, a relation and a target."
            )
        alone += cells * (len(cells) == 1)
        edges += [(cells[0], target, {"relation": cells[1]}) for target in cells[2:]]
    ids = dict.fromkeys([end for edge in edges for end in edge[:2]] + alone) if alone else {}
    return graph_tables(name, [(node, {}) for node in ids], edges, None)


def read_linqs(table: Table, suffix: str) -> Table:
    """.cites lists the cited paper first. A row of .content is an id, its words and its class."""
    width = len(table.columns)
    if any(map(is_header_word, table.head(1)[0][:1])):
        return table  # someone added a header, which says more than the suffix
    if suffix == ".cites" and width == 2:
        named = table.renamed(["cited", "citing"])
        return replace(named, named=True, role="edges", id_columns=("citing", "cited"), directed=True)
    if suffix == ".content" and width > 2:
        named = table.renamed(["id", *(f"w{number:04d}" for number in range(width - 2)), "label"])
        return replace(named, named=True, role="nodes", id_columns=("id",))
    return table
