"""BibTeX and BibLaTeX."""

import logging
import re
from functools import lru_cache
from typing import Any

from rbsbm.errors import InputError
from rbsbm.reading.formats.tagged import as_list, paper_table
from rbsbm.reading.table import Table

_COLUMNS = {
    "Authors": "author editor",
    "Title": "title",
    "Journal": "journal journaltitle booktitle",
    "Year": "year date",
    "Keywords": "author_keywords keywords keyword",
    "Index keywords": "keywords-plus",
    "Abstract": "abstract",
    "References": "references cited-references",
    "DOI": "doi",
}
_AND = re.compile(r"\{[^{}]*\}|\s+(and)\s+", re.IGNORECASE)
_COMMANDS = re.compile(r"[^\s\\]{0,100}(?:\\(?:[a-zA-Z] (?=\w)|\S)[^\s\\]{0,100})+")  # a word that has some


def read_bibtex(name: str, text: str) -> list[Table]:
    import bibtexparser

    logging.getLogger("bibtexparser").setLevel(logging.CRITICAL)  # what it would log is raised below
    library = bibtexparser.parse_string(text)
    entries = list(library.entries)
    for block in library.failed_blocks:
        entry = block.ignore_error_block  # one that only repeats a key or a field is still whole
        if entry is None:
            raise InputError(
                f"{name}, line {(block.start_line or 0) + 1}: this entry is not valid BibTeX, or cut off. "
                "Close its braces, or remove it."
            )
        if isinstance(entry, bibtexparser.model.Entry):
            entries.append(entry)
    entries.sort(key=lambda entry: entry.start_line or 0)
    return [paper_table(name, (((entry.start_line or 0) + 1, _fields(entry)) for entry in entries), _COLUMNS)]


def _fields(entry: Any) -> dict[str, str]:
    given = {field.key.lower(): _unwrapped(str(field.value)) for field in entry.fields}
    found = {
        column: next(filter(None, map(given.get, keys.split())), "") for column, keys in _COLUMNS.items()
    }
    if "cited-references" in given:  # Web of Science has one a line
        found["References"] = re.sub(r"\.\s*\n", "; ", found["References"])
    authors = _AND.sub(lambda match: "\n\n" if match[1] else match[0], " ".join(found["Authors"].split()))
    found = {column: _plain(text) for column, text in found.items()}
    return found | {"Authors": as_list(_surname_first(author) for author in authors.split("\n\n") if author)}


def _unwrapped(value: str) -> str:
    """The entries that the parser set aside keep their outer quotes."""
    return value[1:-1] if value[:1] == '"' == value[-1:] else value


def _surname_first(author: str) -> str:
    """'Ann van Lee' is 'van Lee, Ann', so that both spellings meet. Braces keep a name whole."""
    *given, surname = words = _plain(author).split() or [""]
    if "," in author or not given or re.fullmatch(r"\{[^{}]*\}", author):
        return " ".join(words)
    particle = next((i for i, word in enumerate(given) if i and word.islower()), len(given))
    return f"{' '.join([*given[particle:], surname])}, {' '.join(given[:particle])}"


def _plain(text: str) -> str:
    """The converter is slow, so it sees only the words with a command, each once."""
    if "\\" in text:
        text = _COMMANDS.sub(lambda match: _converted(match[0]), text)
    return " ".join(text.replace("{", "").replace("}", "").replace("~", " ").split())


@lru_cache(maxsize=2**16)
def _converted(word: str) -> str:
    from pylatexenc.latex2text import LatexNodes2Text

    logging.getLogger("pylatexenc").setLevel(logging.CRITICAL)
    balanced = "{" * (word.count("}") - word.count("{")) + word + "}" * (word.count("{") - word.count("}"))
    try:
        return LatexNodes2Text().latex_to_text(balanced)
    except Exception:  # it has no exception class for markup that it cannot follow
        return word.replace("\\", "")
