"""Paths as they may stand in a file that is shared. An absolute one tells of the user and their machine."""

import os
from dataclasses import replace
from pathlib import Path, PurePath, PurePosixPath, PureWindowsPath
from typing import Any

from rbsbm.reading.options import FILE_OPTIONS, OPTIONS
from rbsbm.resources import bundled
from rbsbm.run import Run, Source


def shareable(source: Source) -> Source:
    """Paths start at ~, the working folder or the samples. Any other keeps only its name."""
    shortened = _shortened(source)

    def option(name: str, value: Any) -> Any:
        if name in FILE_OPTIONS and isinstance(value, str):
            return shortened.get(value, value)
        if isinstance(value, dict) and OPTIONS[name].keyed_by == "table":
            return {shortened.get(table, table): each for table, each in value.items()}
        return value

    return replace(
        source,
        files=tuple(shortened.get(file, file) for file in source.files),
        options={name: option(name, value) for name, value in source.options.items()},
        pins=shortened.get(source.pins, source.pins),
        saved_as="",
    )


def shareable_notes(run: Run) -> list[str]:
    """The reader's notes. In a run of version 1 they call files of one name by their absolute paths."""
    notes, shortened = list(run.network.notes), _shortened(run.source)
    shortened |= {os.path.expanduser(file): file for file in run.source.files if file.startswith("~")}  # noqa: PTH111
    for path in sorted(shortened, key=len, reverse=True):
        notes = [note.replace(path, shortened[path]) for note in notes]
    return notes


def _shortened(source: Source) -> dict[str, str]:
    named = [value for name, value in source.options.items() if name in FILE_OPTIONS]
    absolute = {text: path for text in (*source.files, *named, source.pins) if (path := _absolute(text))}
    near = {text: short for text, path in absolute.items() if (short := _from_known_folder(path))}
    far = {text: path for text, path in absolute.items() if text not in near}
    return near | dict(zip(far, _names(list(far.values())), strict=True))


def route(start: Path, target: Path) -> str | None:
    """From one folder to a file. None if it would pass through the root, and so spell out the whole path."""
    start, target = start.resolve(), target.resolve()
    is_near = any(folder.name and target.is_relative_to(folder) for folder in (start, *start.parents))
    return Path(os.path.relpath(target, start)).as_posix() if is_near else None


def _absolute(text: Any) -> PurePath | None:
    """On any system, since the run may have been saved on another."""
    if not isinstance(text, str):
        return None
    return next((p for p in (PureWindowsPath(text), PurePosixPath(text)) if p.is_absolute()), None)


def _from_known_folder(path: PurePath) -> str | None:
    home = PurePath(os.path.expanduser("~"))  # noqa: PTH111  (Path.home may raise)
    for start, folder in (("~/", home), ("", Path.cwd()), ("sample_data/", bundled("sample_data"))):
        if folder.name and path.is_relative_to(folder) and ".." not in path.parts:
            return start + path.relative_to(folder).as_posix()
    return None


def _names(paths: list[PurePath]) -> list[str]:
    """If some would be alike, each has its last folder too, unless all lie below that one."""
    if len({path.name for path in paths}) == len(set(paths)):
        return [path.name for path in paths]
    shared = len(os.path.commonprefix([path.parent.parts for path in paths]))  # noqa: RUF071
    return ["/".join(path.parts[max(shared, len(path.parts) - 2, 1) :]) for path in paths]
