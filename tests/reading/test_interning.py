import numpy as np
import pandas as pd
import pyarrow as pa

from rbsbm.reading import interning


def test_buckets_number_texts_as_pandas_does(monkeypatch):
    monkeypatch.setattr(interning, "_MANY_CELLS", 10)
    monkeypatch.setattr(interning, "_SAMPLE", 2)
    rng = np.random.default_rng(0)
    texts = ["p", "q", *("".join(rng.choice(list("ab7é語"), rng.integers(5))) for _ in range(3000)), ""]
    codes, levels = pd.factorize(np.array(texts, dtype=object))
    sliced = pa.array(["cut", *texts], pa.large_string())[1:]
    for cells in (sliced, pa.chunked_array([texts[:100], texts[100:]])):
        found_levels, found_codes = interning.interned(cells)
        assert found_levels.to_pylist() == list(levels)
        np.testing.assert_array_equal(found_codes, codes)
