"""How the visitor's names and notes follow the communities through an edit, its undoing and its redoing."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from rbsbm.edits import Edit, joined_names

Texts = dict[int, str]  # by community


def place(level: int, community: int) -> str:
    """The key of a note."""
    return f"{level}-{community}"


def _joined_notes(notes: list[str]) -> str:
    """After an undo the first may hold the second already."""
    return "\n\n".join([notes[0], *(note for note in notes[1:] if note not in notes[0])])


_JOINS: dict[str, Callable[[list[str]], str]] = {"names": joined_names, "notes": _joined_notes}


class Words(NamedTuple):
    """As a `Fit` holds them."""

    names: dict[int, Texts]
    notes: dict[str, str]

    def of_level(self, level: int) -> dict[str, Texts]:
        prefix = f"{level}-"
        notes = {int(key.removeprefix(prefix)): t for key, t in self.notes.items() if key.startswith(prefix)}
        return {"names": self.names.get(level, {}), "notes": notes}

    def with_level(self, level: int, texts: dict[str, Texts]) -> "Words":
        others = {key: note for key, note in self.notes.items() if not key.startswith(f"{level}-")}
        notes = {place(level, community): note for community, note in texts["notes"].items()}
        return Words(self.names | {level: texts["names"]}, others | notes)


@dataclass(frozen=True)
class Revision:
    edit: Edit
    tag: str  # in the name of the file that holds its result; empty once that is given up
    # The names and notes of its level on either side of it, as they were when it was last crossed.
    before: dict[str, Texts] = field(default_factory=dict)
    after: dict[str, Texts] = field(default_factory=dict)

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> "Revision":
        before, after = (
            {kind: {int(each): text for each, text in texts.items()} for kind, texts in fields[side].items()}
            for side in ("before", "after")
        )
        return cls(Edit.from_json(fields["edit"]), fields["tag"], before, after)


def redone(revision: Revision, words: Words) -> tuple[Revision, Words]:
    """Do it, or do it again. A community whose parts are as Undo left them gets its own words back."""
    edit, before, after = revision.edit, words.of_level(revision.edit.level), {}
    for kind, join in _JOINS.items():
        then, now = (edit.carried(side.get(kind, {}), join) for side in (revision.before, before))
        after[kind] = _updated(revision.after.get(kind, {}), _changes(then, now))
    return replace(revision, before=before, after=after), words.with_level(edit.level, after)


def undone(revision: Revision, words: Words) -> tuple[Revision, Words]:
    """What was written since the edit stays: of a merged community, with the part that was kept."""
    edit, after, before = revision.edit, words.of_level(revision.edit.level), {}
    origins = {new: old for old, new in enumerate(edit.new_numbers()) if old not in edit.communities[1:]}
    for kind in _JOINS:
        changes = _changes(revision.after[kind], after[kind])
        inherited = {origins[community]: text for community, text in changes.items() if community in origins}
        before[kind] = _updated(revision.before[kind], inherited)
    return replace(revision, before=before, after=after), words.with_level(edit.level, before)


def _changes(old: Texts, new: Texts) -> Texts:
    """Empty for a text that is gone."""
    return {each: new.get(each, "") for each in old | new if old.get(each) != new.get(each)}


def _updated(texts: Texts, changes: Texts) -> Texts:
    return {community: text for community, text in (texts | changes).items() if text}
