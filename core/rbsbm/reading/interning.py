"""Numbering the distinct texts of a column, at a steady pace however many there are."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

_MANY_CELLS = 2_000_000
_SAMPLE = 100_000
_BUCKETS = 32


def interned(cells: pa.Array | pa.ChunkedArray) -> tuple[pa.Array, np.ndarray]:
    """The distinct texts in order of first sight, and each cell's place among them."""
    if len(cells) >= _MANY_CELLS and len(pc.unique(cells[:_SAMPLE])) > 0.8 * _SAMPLE:
        return _by_buckets(_whole(cells.cast(pa.large_string())))
    encoded = _whole(pc.dictionary_encode(cells))
    return encoded.dictionary.cast(pa.large_string()), encoded.indices.to_numpy()


def _whole(cells: pa.Array | pa.ChunkedArray) -> pa.Array:
    return cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells


def _by_buckets(cells: pa.Array) -> tuple[pa.Array, np.ndarray]:
    """One hash table of a million texts misses the processor's cache at every cell. Small ones do not."""
    buckets = _bucket_of(cells)
    codes = np.empty(len(cells), dtype=np.int32)
    first_rows: list[np.ndarray] = []
    for rows in np.split(np.argsort(buckets, kind="stable"), np.cumsum(np.bincount(buckets))[:-1]):
        own = pc.dictionary_encode(cells.take(rows)).indices.to_numpy()
        codes[rows] = own + sum(map(len, first_rows))
        first_rows.append(rows[np.diff(np.maximum.accumulate(own), prepend=-1) > 0])
    firsts = np.concatenate(first_rows)
    order = np.argsort(firsts)
    places = np.empty(len(order), dtype=np.int32)
    places[order] = np.arange(len(order))
    return cells.take(firsts[order]), places[codes]


def _bucket_of(cells: pa.Array) -> np.ndarray:
    """A cheap hash of each text, from its middle byte and its last."""
    _, offsets, content = cells.buffers()
    bounds = np.frombuffer(offsets, np.int64)[cells.offset : cells.offset + len(cells) + 1]
    starts, stops, octets = bounds[:-1], bounds[1:], np.frombuffer(content, np.uint8)
    mixed = octets.take((starts + stops) // 2, mode="clip") * 11 + octets.take(stops - 1, mode="clip")
    return mixed % _BUCKETS * (stops > starts)
