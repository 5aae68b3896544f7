"""Small differences in how a file was typed or saved must not change the network."""

import unicodedata

import pandas as pd
import pytest

from rbsbm import Network, read_network
from rbsbm.reading.reader import read

EDGES = "source,target\n" + "".join(f"{50 + n},{50 + (n + 1) % 12}\n" for n in range(12))
NODES = "id,office,age\n" + "".join(
    f"{50 + n},{['Boston', 'Hartford'][n // 6]},{30.5 + n}\n" for n in range(12)
)


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        ("51,Boston", "51,Boston.", "punctuation"),
        ("51,Boston", "５１,Ｂｏｓｔｏｎ", "full-width"),
        ("57,", "5.7E+01,", ""),
        ("age\n", "age\n,,years\n", "units"),
        ("age\n", "age\n(number),(city),(years)\n", "units"),
        ("id,office,age\n", "id,About,\n,office,age\n", "one header"),
    ],
)
def test_the_clean_file_s_result(old, new, note, load, noted):
    network = load({"e.csv": EDGES, "n.csv": NODES.replace(old, new)})
    assert network.fingerprint == load({"e.csv": EDGES, "n.csv": NODES}).fingerprint and noted(network, note)


def ring(n_nodes, **columns):
    ids = [f"n{number}" for number in range(n_nodes)]
    return pd.DataFrame({"source": ids, "target": ids[1:] + ids[:1]}), pd.DataFrame({"id": ids, **columns})


def test_thirty_labels_of_five_nodes_are_classes():
    assert len(set(Network.from_pandas(*ring(150, label=[f"c{n % 30}" for n in range(150)])).classes)) == 30


@pytest.mark.parametrize(
    ("values", "kinds"),
    [
        ([3, 417, 88, 1502, 9031], ["category"]),
        ([30_000, 35_000, 42_500, 60_000, 90_000], ["number"]),
        ([0, 1, 2, 3, 17], ["number"]),
        (["#ff0000", "#00ff00", "#0000ff", "#123456", "#abcdef"], []),
    ],
)
def test_codes_quantities_and_colours(values, kinds):
    assert [group.kind for group in Network.from_pandas(*ring(30, v=values * 6)).covariates.groups] == kinds


def test_large_ids_stored_as_floats():
    ids = [10**11 + 7 * n for n in range(5)]
    assert Network.from_pandas(pd.DataFrame({"source": ids[:4], "target": map(float, ids[1:])})).n_nodes == 5


def test_annotations_are_shown_by_their_description():
    edges, nodes = ring(12)
    rows = [
        (node, f"x.{node}", f"T{t}", f"task {t}") for i, node in enumerate(nodes["id"]) for t in (i % 3, 4, 5)
    ]
    terms = pd.DataFrame(rows, columns=["node", "identifier", "term ID", "term description"])
    assert list(read_network(edges, terms).covariates.names) == [f"task {t}" for t in (0, 1, 2, 4, 5)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("We've said it isn't the bank's fire system", {"said", "bank", "fire", "system"}),
        ("el trabajo y el tiempo de los otros", {"trabajo", "tiempo"}),
        ("qu'il parle de l'été et de la force", {"parle", "force"}),
        ("นักเรียนไปโรงเรียนและตลาด", {"นักเรียน", "โรงเรียน", "ตลาด"}),
        ("the café of the résumé", {"café", "résumé"}),
    ],
)
def test_words(text, words):
    edges, nodes = ring(2, about=[text, unicodedata.normalize("NFD", text)])
    assert set(Network.from_pandas(edges, nodes, kind={"about": "text"}).covariates.names) == words


def test_stop_words_are_shown_and_can_be_added_or_restored():
    edges, nodes = ring(2, about=["the study of us", "a study of us and the reef"])
    options = {"edges": edges, "nodes": nodes, "kind": {"about": "text"}}
    assert read(**options).removed_words == ("of", "the", "us")
    reading = read(**options, stop_words=["Study"], keep_words=["US"])
    assert (list(reading.network.covariates.names), reading.removed_words) == (["us"], ("of", "study", "the"))
