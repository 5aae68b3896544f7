"""A file of node pairs to score."""

import numpy as np

from rbsbm.errors import InputError
from rbsbm.phrases import examples, quoted
from rbsbm.reading.decisions import Decisions
from rbsbm.reading.formats.files import FileInput
from rbsbm.reading.layout.ends import choose_ends, ranked_pairs
from rbsbm.reading.loading import load_beside
from rbsbm.reading.table import id_table, positions


def read_pairs(file: FileInput, ids: np.ndarray) -> tuple[list[str], list[str]]:
    """The source and the target of each row, in order and with repeats. All must be among `ids`."""
    decisions, known = Decisions({}), id_table(ids)
    table, *others = load_beside(ids, [file], decisions)
    if others:
        raise InputError(f"Give one table of pairs, not {examples(t.name for t in [table, *others])}.")
    source, target = choose_ends(table, ranked_pairs(table, [known]), decisions)
    if any(guess.open for guess in decisions.guesses):
        raise InputError(
            f"{table.name}: the pairs are unclear. Start the file with the header source,target."
        )
    for end in (source, target):
        for row in np.flatnonzero(positions(end.levels, known.columns[0].levels)[end.codes] < 0)[:1]:
            raise InputError(
                f"{table.name}, line {table.lines[row]}: {quoted(end.texts[end.codes[row]])} is not a node "
                f"of the network, whose ids are like {examples(ids)}. Correct or remove the line."
            )
    return source.cells(), target.cells()
