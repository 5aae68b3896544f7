"""Find names as people type them."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc


def matches(columns: Sequence[np.ndarray], text: str, importance: np.ndarray) -> np.ndarray:
    """Rows where a column contains the text, whatever its case and accents.

    Whole matches come first, then those that start with the text, each by falling importance.
    """
    wanted = _folded([text.strip()])[0].as_py()
    quality = np.zeros(len(importance), dtype=int)
    for column in map(_folded, columns):
        tests = pc.match_substring(column, wanted), pc.starts_with(column, wanted), pc.equal(column, wanted)
        quality = np.maximum(quality, sum(test.to_numpy(zero_copy_only=False).astype(int) for test in tests))
    rows = np.flatnonzero(quality)
    return rows[np.lexsort((-importance[rows], -quality[rows]))]


def _folded(texts: Sequence[str] | np.ndarray) -> pa.Array:
    decomposed = pc.utf8_normalize(pa.array(texts, pa.large_string()), "NFKD")
    return pc.utf8_lower(pc.replace_substring_regex(decomposed, r"\p{Mn}", ""))
