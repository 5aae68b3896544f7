import numpy as np
import pytest

from rbsbm import InputError
from rbsbm.reading.pairs import read_pairs

IDS = np.array(["Ann", "Bob", "Cy", "7"], dtype=object)


@pytest.mark.parametrize("header", ["source,target\n", ""])
def test_pairs_keep_their_order_and_repeats(header):
    def pairs(rows):
        return read_pairs(("pairs.csv", (header + rows).encode()), IDS)

    assert pairs("Cy,Ann\nBob,7.0\nCy,Ann\n") == (["Cy", "Bob", "Cy"], ["Ann", "7", "Ann"])
    assert pairs("Ann,Ann\n") == (["Ann"], ["Ann"])
    with pytest.raises(InputError, match=f"line {2 + bool(header)}: 'Zed' is not a node"):
        pairs("Cy,Ann\nBob,Zed\n")
