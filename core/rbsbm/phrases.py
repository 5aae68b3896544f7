"""Counts and examples as they appear in notes and messages."""

from collections.abc import Iterable
from itertools import islice


def counted(number: int, noun: str) -> str:
    """'1 edge', '1,200 edges'."""
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def quoted(text: object) -> str:
    text = " ".join(str(text).split())
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def listed(phrases: Iterable[object], most: int = 3) -> str:
    """The first few, and '...' if there are more."""
    first = [str(phrase) for phrase in islice(phrases, most + 1)]
    return ", ".join(first[:most] + ["..."] * (len(first) > most))


def examples(texts: Iterable[object], most: int = 3) -> str:
    return listed(map(quoted, texts), most)
