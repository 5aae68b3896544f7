"""Visitors' files on disk: one folder each, under a name that cannot be guessed, within a size limit."""

import re
import secrets
import shutil
import threading
import time
from pathlib import Path

from rbsbm.errors import InputError
from rbsbm.export.files import write_atomically

_TOKEN = re.compile(r"[0-9a-f]{32}")
KEEP_DAYS = 30


class Store:
    """The token of a folder is the only key to it. Names of files are ours, never a visitor's."""

    def __init__(self, root: Path, max_bytes: int) -> None:
        self._root, self._max_bytes = root, max_bytes
        self._lock = threading.Lock()
        root.mkdir(mode=0o700, parents=True, exist_ok=True)

    def create(self) -> str:
        token = secrets.token_hex(16)
        (self._root / token).mkdir(mode=0o700)
        return token

    def holds(self, token: str) -> bool:
        return bool(_TOKEN.fullmatch(token)) and (self._root / token).is_dir()

    def read(self, token: str, name: str) -> bytes:
        try:
            return (self._root / token / name).read_bytes()
        except FileNotFoundError:
            raise InputError("These files are no longer on the server. Load them again.") from None

    def write(self, token: str, name: str, content: bytes) -> None:
        with self._lock:
            if not self.holds(token):
                raise InputError("This workspace was deleted. Reload the page to start a new one.")
            path = self._root / token / name
            self._make_room(path.parent, len(content) - (path.stat().st_size if path.exists() else 0))
            write_atomically(path, content)

    def touch(self, token: str) -> None:
        """Count a visit as use, so that the folder is among the last to go."""
        with self._lock:
            if self.holds(token):
                (self._root / token).touch()

    def keep_only(self, token: str, names: set[str]) -> None:
        with self._lock:
            for path in (self._root / token).glob("*"):
                if path.name not in names:
                    path.unlink()

    def delete(self, token: str) -> None:
        with self._lock:
            if self.holds(token):
                shutil.rmtree(self._root / token)

    def _make_room(self, own: Path, needed: int) -> None:
        """Remove the folders of others: those that have expired, then the longest unused."""
        folders = [folder for folder in self._root.iterdir() if self.holds(folder.name)]
        sizes = {folder: sum(file.stat().st_size for file in folder.iterdir()) for folder in folders}
        if needed > 0 and sizes[own] + needed > self._max_bytes:
            raise InputError(
                f"This does not fit in the server's store of {self._max_bytes / 2**20:,.0f} MB. "
                "Delete your data on the Export page, or have RBSBM_STORE_MB raised."
            )
        excess, expiry = sum(sizes.values()) + needed - self._max_bytes, time.time() - KEEP_DAYS * 86_400
        for used, folder in sorted((folder.stat().st_mtime, folder) for folder in folders if folder != own):
            if excess > 0 or used < expiry:
                shutil.rmtree(folder)
                excess -= sizes[folder]
