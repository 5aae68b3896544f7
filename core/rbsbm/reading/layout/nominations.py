"""A survey's layout: one row a node, with its contacts in a list or in columns such as friend1."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from rbsbm.phrases import examples
from rbsbm.reading.cells import MISSING
from rbsbm.reading.decisions import Decisions
from rbsbm.reading.ids import as_ids
from rbsbm.reading.layout.ends import has_key, is_unique
from rbsbm.reading.table import Column, Table, matches, positions
from rbsbm.reading.vocabulary import words_of

Questions = dict[str, list[Column]]  # the columns that answer each


def split_nominations(tables: list[Table], decisions: Decisions) -> list[Table]:
    """A lone table in this layout as a node table and an edge list. Other input is left as it is."""
    chosen = [decisions.given(end) for end in ("source", "target")]
    if (
        len(tables) != 1
        or tables[0].role
        or decisions.given("role", tables[0].name) == "records"
        or any(name in tables[0].column_names for name in chosen)
    ):
        return tables
    table = tables[0]
    # Survey tools put a time or a response number before the respondent.
    keys = table.columns[:1] * has_key(table) + tuple(c for c in table.columns[1:20] if is_unique(c))
    for key in map(as_ids, keys):
        if questions := _contact_columns(table, key) | _contact_lists(table, key, decisions):
            return _split(table, key, questions, decisions)
    return tables


def _split(table: Table, key: Column, questions: Questions, decisions: Decisions) -> list[Table]:
    """Each question gives an edge list, and so a relation of its name."""
    used = [column for contacts in questions.values() for column in contacts]
    decisions.note(f"each row names its contacts in {examples(c.name for c in used)}.", table.name)
    attributes = tuple(column for column in table.columns if column not in used)
    file, is_one = table.name.partition(": ")[0], len(questions) == 1
    edges = (
        _edges(table, key, contacts, f"{table.name}: contacts" if is_one else f"{file}: {question}")
        for question, contacts in questions.items()
    )
    return [replace(table, columns=attributes, role="nodes"), *edges]


def _edges(table: Table, key: Column, contacts: list[Column], table_name: str) -> Table:
    nobody = MISSING - set(key.texts)
    cells = zip(*(as_ids(column).cells() for column in contacts), strict=True)
    lists = cells if len(contacts) > 1 else (_names_in(cell, key) for (cell,) in cells)
    named = [
        (row, name)
        for row, names in enumerate(lists)
        for name in names
        if name and name.lower() not in nobody
    ]
    rows = np.array([row for row, _ in named], dtype=int)
    ends = (replace(key.of_rows(rows), name="source"), Column.of("target", (name for _, name in named)))
    edges = Table(table_name, ends, table.lines[rows], id_columns=("source", "target"), directed=True)
    return replace(edges, role="edges")


def _contact_columns(table: Table, key: Column) -> Questions:
    series = defaultdict(list)
    for column in table.columns[1:]:
        words = words_of(column.name)
        if (
            len(words) > 1
            and words[-1].isdigit()
            and words[0] != "column"
            and column.n_distinct
            and column.name != key.name
        ):
            series[words[:-1]].append(column)
    # Two columns of numbers beside a row number are an ordinary edge list.
    fewest = 3 if matches(key.levels, r"\d*").all() else 2
    questions: Questions = {}
    for words, columns in series.items():
        found = positions(as_ids(columns[0]).levels, key.levels) >= 0
        is_rating = bool(questions) and matches(as_ids(columns[0]).levels, r"\d?|10").all()
        if len(columns) >= fewest and found.mean() > 0.7 and found.sum() > 0.25 * len(key) and not is_rating:
            questions[" ".join(words)] = columns
    return questions


def _contact_lists(table: Table, key: Column, decisions: Decisions) -> Questions:
    """The columns whose cells mostly list several respondents. Small numbers would match by chance."""
    if len(table.columns) < 3 or matches(key.levels, r"\d*").all():
        return {}
    questions: Questions = {}
    for column in table.columns[:200]:
        if (
            column.name == key.name
            or (questions and decisions.given("kind", column.name))
            or not len(column)
            or matches(column.levels[:200], r".*[;|,].*").mean() < 0.5
        ):
            continue
        names = Column.of("", (name for cell in column.cells(slice(200)) for name in _names_in(cell, key)))
        if names.n_distinct > 3 and (positions(names.levels, key.levels) >= 0).mean() > 0.7:
            questions[column.name] = [column]
    return questions


def _names_in(cell: str, key: Column) -> list[str]:
    """A comma separates names only if the first few respondents have none in theirs."""
    marks = "[;|]" if any("," in name for name in key.texts[:20]) else "[;|,]"
    return [name.strip() for name in re.split(marks, cell)]
