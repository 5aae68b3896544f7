"""Paths, folders, uploads and archives to a flat list of files in memory."""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import IO, Any

from rbsbm import limits
from rbsbm.errors import InputError
from rbsbm.phrases import examples
from rbsbm.reading.decisions import Decisions, refers_to
from rbsbm.reading.options import FILE_OPTIONS
from rbsbm.reading.table import distinct
from rbsbm.reading.vocabulary import EDGE_FILE, NODE_FILE

FileInput = str | os.PathLike[str] | tuple[str, bytes]

_STREAMS: dict[bytes, Any] = {rb"\x1f\x8b": gzip.open, rb"BZh\d1AY": bz2.open, rb"\xfd7zXZ": lzma.open}
_DAMAGE = (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)
_DOCUMENTS = ("readme", "source", "license", "licence", "copying", "citation", "changelog", "codebook")
_NOT_DATA = (
    ".md .rst .pdf .doc .docx .pptx .htm .html .png .jpg .jpeg .gif .svg .py .r .rmd .ipynb .sh "
    ".yaml .yml .toml .ini .log .rbsbm .gephi .cys .pkl .pickle .npy .npz"
)
# Beside tables these are mostly a citation, settings or a workspace. They are read only if those fail.
_SELDOM_DATA = (".bib", ".json", ".rdata", ".rds")
_MAX_NESTING = 3


@dataclass(frozen=True)
class File:
    name: str
    content: bytes

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()


def gather(inputs: Sequence[FileInput], decisions: Decisions, everything: bool = False) -> list[File]:
    """Every file among the inputs, unpacked, under distinct names and in the order of those.

    With `everything`, also those of the formats that are seldom data.
    """
    unpacker = _Unpacker(decisions, everything)
    files = [
        file
        for name, content in unpacker.data_only(_listed(inputs))
        for file in unpacker.unpack(File(name, unpacker.load(name, content)))
    ]
    short = [PurePosixPath(file.name).name for file in files]
    repeats = Counter(short)
    names = [name if repeats[name] == 1 else _relative(f.name) for name, f in zip(short, files, strict=True)]
    named = (replace(file, name=name) for file, name in zip(files, distinct(names), strict=True))
    return sorted(named, key=lambda file: file.name)


def _relative(name: str) -> str:
    """Names go into notes, which are shared. So of an absolute path only the last folder stays."""
    path = Path(name)
    return "/".join(path.parts[1:][-2:]) if path.is_absolute() else name


def data_files(folder: Path) -> list[Path]:
    """The files of a folder that `gather` would read."""
    files = (path for path in folder.glob("*") if path.is_file())
    return sorted(path for path in files if _is_data(path.name) and not _is_litter(path.name))


def _listed(inputs: Sequence[FileInput]) -> list[tuple[str, Path | bytes]]:
    found: dict[Any, tuple[str, Path | bytes]] = {}
    for item in inputs:
        if isinstance(item, tuple):
            found[item[0], bytes(item[1])] = (item[0], bytes(item[1]))
            continue
        path = Path(item).expanduser()
        try:
            paths = sorted(p for p in path.iterdir() if p.is_file()) if path.is_dir() else [path]
        except OSError as error:
            raise InputError(f"{path} cannot be opened: {error.strerror}. Check the path.") from error
        if not paths:
            raise InputError(f"The folder {path} has no files. Name the folder that holds the edge list.")
        found.update({p.absolute(): (p.as_posix(), p) for p in paths})
    return list(found.values())


def _is_data(name: str) -> bool:
    path = PurePosixPath(name.lower())
    document = path.stem in _DOCUMENTS and path.suffix in ("", ".txt")
    return not (document or path.suffix in _NOT_DATA.split())


def _is_litter(name: str) -> bool:
    """What operating systems and Excel leave beside files."""
    last = PurePosixPath(name).name
    return last.startswith((".", "~$")) or last == "Thumbs.db" or "__MACOSX" in name


class _Unpacker:
    """Keeps count of files and bytes across all inputs."""

    def __init__(self, decisions: Decisions, everything: bool) -> None:
        self.decisions, self.everything = decisions, everything
        self.bytes_left = limits.MAX_UNPACKED_BYTES
        self.files_left = limits.MAX_FILES

    def data_only(self, entries: list[tuple[str, Any]]) -> list[tuple[str, Any]]:
        """Without documents and pictures. If there is nothing else they stay, to be refused by name."""
        entries = [entry for entry in entries if not _is_litter(entry[0])] or entries
        possible = [entry for entry in entries if _is_data(entry[0])] or entries
        alike = len({PurePosixPath(name).suffix for name, _ in possible}) == 1
        data = [entry for entry in possible if alike or self._is_likely_data(entry[0])] or possible
        self.decisions.passed_over |= len(data) < len(possible)
        if len(data) < len(entries):
            read = {name for name, _ in data}
            skipped = (PurePosixPath(name).name for name, _ in entries if name not in read)
            self.decisions.note(f"Not read, since they do not seem to be data: {examples(skipped)}.")
        self.files_left -= len(data)
        if self.files_left < 0:
            raise InputError(f"The limit is {limits.MAX_FILES} files. Give only those of one network.")
        return data

    def _is_likely_data(self, name: str) -> bool:
        path = PurePosixPath(name)
        if self.everything or path.suffix.lower() not in _SELDOM_DATA:
            return True
        named = [value for value in map(self.decisions.given, FILE_OPTIONS) if isinstance(value, str)]
        chosen = self.decisions.given("role", path.name) or any(
            refers_to(value, path.name) for value in named
        )
        return bool(chosen) or NODE_FILE.within(path.stem) or EDGE_FILE.within(path.stem)

    def load(self, name: str, source: Path | bytes) -> bytes:
        try:
            size = source.stat().st_size if isinstance(source, Path) else len(source)
            self._spend(name, size, self.bytes_left)
            return source.read_bytes() if isinstance(source, Path) else source
        except OSError as error:
            raise InputError(f"{name} cannot be opened: {error.strerror}. Check the path.") from error

    def unpack(self, file: File, depth: int = 0) -> list[File]:
        try:
            members = self._members(file)
        except InputError:
            raise
        except RuntimeError as error:
            raise InputError(f"{file.name} cannot be unpacked ({error}). Unpack it first.") from error
        except _DAMAGE as error:
            raise InputError(f"{file.name} is damaged or cut off ({error}). Get the file again.") from error
        if members is None:
            return [file]
        if not members or depth == _MAX_NESTING:
            raise InputError(f"{file.name} is an archive with no tables near its top. Unpack it first.")
        return [inner for member in members for inner in self.unpack(member, depth + 1)]

    def _members(self, file: File) -> list[File] | None:
        """The files inside an archive; None if it is not one."""
        stream = io.BytesIO(file.content)
        growth = max(limits.UNPACKED_BYTES_ALWAYS_ALLOWED, limits.MAX_UNPACKING_RATIO * len(file.content))
        allowed = min(self.bytes_left, growth)
        for magic, opener in _STREAMS.items():
            if re.match(magic, file.content):
                packed = file.suffix in (".gz", ".bz2", ".xz")
                with opener(stream) as inner:
                    content = b"".join(self._chunks(file.name, inner, allowed))
                return [File(file.name[: -len(file.suffix)] if packed else file.name, content)]
        if file.content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            with zipfile.ZipFile(stream) as archive:
                # zipfile never yields more than the size that an entry declares.
                self._spend(file.name, sum(entry.file_size for entry in archive.infolist()), allowed)
                if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                    return None  # an office document
                entries = [(entry.filename, entry) for entry in archive.infolist() if not entry.is_dir()]
                return [File(name, archive.read(entry)) for name, entry in self.data_only(entries)]
        if file.content[257:262] == b"ustar":
            with tarfile.open(fileobj=stream, mode="r:") as tar:
                members = self.data_only([(entry.name, entry) for entry in tar if entry.isfile()])
                self._spend(file.name, sum(entry.size for _, entry in members), allowed)
                return [File(name, (tar.extractfile(entry) or stream).read()) for name, entry in members]
        return None

    def _chunks(self, name: str, stream: IO[bytes], allowed: int) -> Iterator[bytes]:
        while chunk := stream.read(2**24):
            self._spend(name, len(chunk), allowed)
            allowed -= len(chunk)
            yield chunk

    def _spend(self, name: str, size: int, allowed: int) -> None:
        if size > allowed:
            raise InputError(
                f"{name} is too large. The limit is {limits.MAX_UNPACKED_BYTES // 2**20:,} MB in all, "
                f"unpacked, and a packed file may grow {limits.MAX_UNPACKING_RATIO} times. Use less data."
            )
        self.bytes_left -= size
