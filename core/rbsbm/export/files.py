"""Write a file whole or not at all."""

import os
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

from rbsbm.errors import InputError


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be made a folder ({error.strerror}). Choose another place."
        ) from error


def write_atomically(path: str | Path, content: bytes) -> None:
    """A reader, or a crash, finds the old file or the new one, never part of either."""
    target = Path(path)
    make_folder(target.parent)
    draft = target.parent / f".{uuid4().hex}.part"
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise InputError(f"{target}: cannot be written ({error.strerror}). Choose another place.") from error
    finally:
        with suppress(OSError):
            draft.unlink()
