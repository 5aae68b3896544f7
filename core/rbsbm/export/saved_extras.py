"""The part of run.rbsbm that holds the columns which no fit reads. Files without it are whole too."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from rbsbm.data.extras import Extras, LinkRows, coded


def dump_extras(extras: Extras) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    """Each column's distinct texts for the manifest, and its codes as an array."""
    arrays: dict[str, np.ndarray] = {}

    def levels(key: str, cells: pa.DictionaryArray) -> list[str]:
        arrays[key] = cells.indices.to_numpy()
        return cells.dictionary.to_pylist()

    def columns(key: str, named: Mapping[str, pa.DictionaryArray]) -> dict[str, list[str]]:
        return {name: levels(f"{key}_{i}", cells) for i, (name, cells) in enumerate(named.items())}

    links = []
    for i, part in enumerate(extras.links):
        arrays |= {f"sources_{i}": part.sources, f"targets_{i}": part.targets}
        kinds, own = levels(f"kinds_{i}", part.kinds), columns(f"links_{i}", part.columns)
        links.append({"kinds": kinds, "columns": own, "weight": part.weight_name})
    return {
        "nodes": columns("nodes", extras.nodes),
        "links": links,
        "categories": [*extras.categories],
    }, arrays


def restore_extras(described: Mapping[str, Any], arrays: Mapping[str, np.ndarray], ids: np.ndarray) -> Extras:
    def columns(key: str, named: Mapping[str, list[str]], count: int) -> dict[str, pa.DictionaryArray]:
        return {
            name: coded(checked_indices(arrays[f"{key}_{i}"], count, len(levels)), levels)
            for i, (name, levels) in enumerate(named.items())
        }

    links = []
    for i, part in enumerate(described["links"]):
        count = len(arrays[f"sources_{i}"])
        sources, targets = (
            checked_indices(arrays[f"{end}_{i}"], count, len(ids)) for end in ("sources", "targets")
        )
        kinds = coded(checked_indices(arrays[f"kinds_{i}"], count, len(part["kinds"])), part["kinds"])
        links.append(
            LinkRows(sources, targets, kinds, columns(f"links_{i}", part["columns"], count), part["weight"])
        )
    nodes = columns("nodes", described["nodes"], len(ids))
    return Extras(ids, nodes, links, tuple(described.get("categories", ())))


def checked_indices(array: np.ndarray, count: int, stop: int) -> np.ndarray:
    if array.shape != (count,) or array.dtype.kind not in "iu" or ((array < 0) | (array >= stop)).any():
        raise ValueError(f"expected {count} whole numbers below {stop}")
    return array
