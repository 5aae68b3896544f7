from itertools import combinations

import pytest

from rbsbm.figures.cloud import cloud


def words_of(words):
    return cloud("", "", [(text, weight, f"covariate:{text}") for text, weight in words], "#000000").spec[
        "words"
    ]


def test_words_do_not_overlap_and_shrink_with_their_weight():
    texts = ["physics", "x", "数学与物理", "علم الفلك", "a rather long name of a thing, and then more"] * 6
    words = words_of([(text, 1 / (1 + index)) for index, text in enumerate(texts)])
    assert [word["full"] for word in words[:10]] == texts[:10]
    sizes = [word["size"] for word in words]
    assert sizes == sorted(sizes, reverse=True) and sizes[0] > 2 * sizes[-1]
    for one, other in combinations(words, 2):
        beside = abs(one["x"] - other["x"]) >= (one["width"] + other["width"]) / 2 - 1
        above = abs(one["y"] - other["y"]) >= 0.4 * (one["size"] + other["size"])
        assert beside or above


@pytest.mark.parametrize("weights", [[], [0, 0], [float("nan")], [-1.0, -2.0]])
def test_weights_that_wordcloud_refuses_give_an_empty_cloud(weights):
    assert words_of([("word", weight) for weight in weights]) == []


def test_a_lone_word_stands_in_the_middle():
    spec = cloud("", "", [("word", 1.0, "")], "#000000").spec
    assert [2 * spec["words"][0][place] for place in "xy"] == pytest.approx(spec["size"])


def test_a_long_column_name_is_cut_before_its_value():
    (word,) = words_of([("a column with a very long name indeed: kinase (shaky)", 1)])
    assert word["text"] == "a column with a…: kinase (shaky)"
