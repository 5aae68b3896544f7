"""Several tables of edges: a relation each, a period each, or parts of one list."""

import calendar
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rbsbm.phrases import listed
from rbsbm.reading import vocabulary as hints
from rbsbm.reading.decisions import Decisions
from rbsbm.reading.links.rows import Links
from rbsbm.reading.links.times import Times

_PART = re.compile(r"(?i)part\W*\d.*|(.*?)[\W_]*\d+")
_SEQUENCES = (
    [f"{name} {name[:3]}".lower() for name in calendar.month_name[1:]],
    ["before pre baseline old early first start", "during mid second", "after post followup new late end"],
    ["spring", "summer", "autumn fall", "winter"],
)
_RANKS = {word: rank for words in _SEQUENCES for rank, alike in enumerate(words) for word in alike.split()}


def is_part(title: str) -> bool:
    """edges_1 and edges_2 are parts of one list."""
    part = _PART.fullmatch(title)
    return bool(part and (part[1] is None or hints.EDGE_FILE.name(part[1])))


def combine(parts: Sequence[Links], decisions: Decisions) -> list[Links]:
    """Record how the tables belong together. As periods, they get times."""
    if len(parts) < 2:
        return list(parts)
    if all(is_part(links.title) or links.kinds is not None for links in parts):
        guess, reason = "list", "Their names are numbered, or their rows say what kind of link they are."
    elif decisions.given("merge_relations"):
        guess, reason = "list", "You merged the relations."
    else:
        guess, reason = "relations", "Each table of edges has a name of its own."
    if decisions.decide("edge_tables", guess, reason) != "periods":
        return list(parts)
    if all(links.times for links in parts):
        decisions.note("The tables of edges have times of their own, which give the periods.")
        return list(parts)
    ordered = sorted(parts, key=lambda links: _place_in_time(links.title))
    numbers = [[int(number) for number in re.findall(r"\d+", links.title)] for links in ordered]
    times = [each[0] for each in numbers if len(each) == 1]
    if len(set(times)) < len(ordered) or times != sorted(times):
        times = list(range(1, len(ordered) + 1))
    order = listed((f"{time} is {links.table.name}" for time, links in zip(times, ordered, strict=True)), 24)
    decisions.note(f"Each table of edges is a period: {order}. For another order, number their names.")
    for links in (links for links in ordered if links.times):
        decisions.note("its own times are not used, since the other periods have none.", links.table.name)
    return [
        replace(links, times=Times("period", np.full(len(links), float(time))))
        for time, links in zip(times, ordered, strict=True)
    ]


def _place_in_time(title: str) -> tuple[list[int], list[int], str]:
    """By its numbers, the year first, then by words such as 'before' or 'March'."""
    numbers = sorted(map(int, re.findall(r"\d+", title)), key=lambda number: number < 1000)
    return numbers, [_RANKS[word] for word in hints.words_of(title) if word in _RANKS], title.casefold()
