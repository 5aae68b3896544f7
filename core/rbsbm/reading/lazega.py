"""The Lazega lawyers. The data may not be shipped, so it is downloaded on request and decoded here."""

import hashlib
import io
import os
import tempfile
import urllib.error
import urllib.request
from http.client import HTTPException
from pathlib import Path

import numpy as np
import pandas as pd

from rbsbm.errors import InputError

URL = (
    "https://raw.githubusercontent.com/jstats1702/redes-sociales-2022-2/"
    "3d233972985f60bec1e361d6b4c1653b20d46bd9/LazegaLawyers"
)
CHECKSUMS = {
    "ELattr.dat": "f39032236a61cf9ff06763d0d720a4dfcabed91167b4d23cfca69e33be4fc64b",
    "ELfriend.dat": "22377bf5ee45034f02c64d09003c437b1ef7ec38525556dd3545e7fd308d83d2",
}
_MAX_BYTES = 2**20
_COLUMNS = ["id", "status", "gender", "office", "years_with_firm", "age", "practice", "law_school"]
_CODES = {
    "status": ["partner", "associate"],
    "gender": ["man", "woman"],
    "office": ["Boston", "Hartford", "Providence"],
    "practice": ["litigation", "corporate"],
    "law_school": ["Harvard/Yale", "UConn", "other"],
}
# Upper ends included. With the 12 levels above, these 12 bins are the paper's 24 binary covariates.
_BINS = {"age": range(20, 71, 10), "years_with_firm": range(0, 36, 5)}
# Named outright, so that no guess can turn the 24 covariates into anything else.
OPTIONS = {"directed": True, "kind": dict.fromkeys([*_CODES, *_BINS], "category")}


def cache_folder() -> Path:
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
    return Path(os.environ.get("RBSBM_CACHE") or Path(base) / "rbsbm") / "lazega"


def is_at_hand() -> bool:
    """Whether `files` needs no download."""
    return all(map(Path.is_file, _decoded())) or bool(_decoded_copy()) or all(map(_raw_copy, CHECKSUMS))


def files() -> list[Path]:
    """The friendship edges and the node table as CSV files, from the cache, a local copy or the internet."""
    if not all(map(Path.is_file, _decoded())):
        copy = _decoded_copy()
        edges, nodes = copy or _decode(*(_raw_copy(name) or _download(name) for name in CHECKSUMS))
        for path, table in zip(_decoded(), (edges, _binned(nodes)), strict=True):
            _save(path, table)
    return _decoded()


def _decoded() -> list[Path]:
    return [cache_folder() / "edges.csv", cache_folder() / "nodes.csv"]


def _decoded_copy() -> tuple[pd.DataFrame, pd.DataFrame] | None:
    """RBSBM_DATA/lazega, if it holds the edges and the eight attributes as CSV."""
    if not os.environ.get("RBSBM_DATA"):
        return None
    folder = Path(os.environ["RBSBM_DATA"]) / "lazega"
    try:
        numbers = dict.fromkeys(_BINS, int)
        return pd.read_csv(folder / "edges.csv"), pd.read_csv(folder / "nodes.csv", dtype=numbers)[_COLUMNS]
    except (OSError, ValueError, KeyError):
        return None


def _raw_copy(name: str) -> bytes | None:
    places = [cache_folder() / name]
    if data := os.environ.get("RBSBM_DATA"):
        places += [Path(data) / name, *Path(data).glob(f"*/{name}")]
    copies = (path.read_bytes() for path in places if path.is_file())
    return next((content for content in copies if _is_genuine(name, content)), None)


def _is_genuine(name: str, content: bytes) -> bool:
    return hashlib.sha256(content).hexdigest() == CHECKSUMS[name]


def _download(name: str) -> bytes:
    remedy = f"Get {' and '.join(f'{URL}/{file}' for file in CHECKSUMS)}, and put them in {cache_folder()}."
    try:
        with urllib.request.urlopen(f"{URL}/{name}", timeout=20) as response:
            content: bytes = response.read(_MAX_BYTES)
    except (OSError, HTTPException) as error:
        if isinstance(error, urllib.error.HTTPError):
            error.close()
        raise InputError(f"{name} could not be downloaded ({error}). {remedy}") from error
    if not _is_genuine(name, content):
        raise InputError(f"The download of {name} has the wrong SHA-256, so it was not kept. {remedy}")
    return content


def _decode(attributes: bytes, friendships: bytes) -> tuple[pd.DataFrame, pd.DataFrame]:
    nodes = pd.DataFrame(np.loadtxt(io.BytesIO(attributes), dtype=int), columns=_COLUMNS)
    for column, levels in _CODES.items():
        nodes[column] = np.array(levels)[nodes[column] - 1]
    sources, targets = np.nonzero(np.loadtxt(io.BytesIO(friendships), dtype=int))
    ids = nodes["id"].to_numpy()
    return pd.DataFrame({"source": ids[sources], "target": ids[targets]}), nodes


def _binned(nodes: pd.DataFrame) -> pd.DataFrame:
    binned = {}
    for column, edges in _BINS.items():
        labels = [f"{low + (low > edges.start)} to {low + edges.step}" for low in edges[:-1]]
        binned[column] = pd.cut(nodes[column], list(edges), labels=labels, include_lowest=True)
    return nodes.assign(**binned)


def _save(path: Path, table: pd.DataFrame) -> None:
    """Whole or not at all, since two visitors may ask at once."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            table.to_csv(Path(scratch) / path.name, index=False)
            (Path(scratch) / path.name).replace(path)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {error.strerror}. Set RBSBM_CACHE to another folder."
        ) from error
