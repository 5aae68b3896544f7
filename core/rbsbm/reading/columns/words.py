"""Cells that hold several things: lists of tags, and free text."""

import re
from collections import Counter
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from rbsbm.reading.cells import MISSING
from rbsbm.reading.table import TEXT

_UNSPACED = re.compile(r"[\u3040-\u30ff\u3400-\u9fff]+")  # Chinese and Japanese
_LIST = re.compile(r"\[(.*)\]|\{(.*)\}|c\((.*)\)", re.DOTALL)  # as Python, SQL and R print one


def tag_lists(texts: Sequence[str]) -> list[list[str]]:
    """The tags of each cell. A comma separates them only in a column with no stronger separator."""
    separator = next((mark for mark in ";|\n" if any(mark in text for text in texts)), ",")
    lists = []
    for text in texts:
        if printed := _LIST.fullmatch(text):
            parts = [part.strip().strip("'\"") for part in printed[printed.lastindex or 0].split(",")]
        else:
            parts = [part.strip() for part in text.split(separator)]
        lists.append(list(dict.fromkeys(part for part in parts if part and part.lower() not in MISSING)))
    return lists


def word_lists(texts: Sequence[str]) -> list[list[str]]:
    """The words of each cell, in lower case. Unspaced scripts are cut into pairs of characters."""
    plain = pc.replace_substring_regex(pc.utf8_lower(pa.array(texts, TEXT)), r"https?://\S+", " ")
    lists = []
    for parts in pc.split_pattern_regex(plain, r"[^\pL\pM\pN]+").to_pylist():
        words = []
        for part in parts:
            if not part.isascii():
                words += [run[i : i + 2] for run in _UNSPACED.findall(part) for i in range(len(run) - 1)]
            words += [part] if part.isascii() else _UNSPACED.split(part)
        lists.append([word for word in words if len(word) > 1 and not word.isdigit()])
    return lists


def stop_words(lists: Sequence[list[str]]) -> frozenset[str]:
    """English stop words, and those of another language if they cover the text better."""
    # Both are slow to load. The package's own English list is too eager: it has 'research' and 'web'.
    from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS
    from stop_words import AVAILABLE_LANGUAGES, get_stop_words

    counts = Counter(word for words in lists[:2000] for word in words)
    others = (
        frozenset(get_stop_words(language)) for language in AVAILABLE_LANGUAGES if language != "english"
    )
    best = max([ENGLISH_STOP_WORDS, *others], key=lambda words: sum(counts[w] for w in words & counts.keys()))
    return ENGLISH_STOP_WORDS | best
