import numpy as np
import pytest

EARLY, LATE = "from,to\na,b\nb,c\nc,d\n", "from,to\na,b\na,c\n"


def dated_pairs(network):
    events = network.events
    pairs = ["".join(sorted(pair)) for pair in network.ids[np.c_[events.sources, events.targets]]]
    return sorted(zip(events.times.tolist(), pairs, strict=True))


@pytest.mark.parametrize(
    ("early", "late", "times"),
    [
        ("edges_2019", "edges_2021", (2019, 2021)),
        ("wave9", "wave10", (9, 10)),
        ("before", "after", (1, 2)),
        ("mails March", "mails April", (1, 2)),
        ("12-2019", "01-2020", (1, 2)),
        ("dec 2019", "jan 2020", (2019, 2020)),
    ],
)
def test_periods_follow_the_names_of_the_files(load, noted, early, late, times):
    network = load({f"{late}.csv": LATE, f"{early}.csv": EARLY}, edge_tables="periods")
    first, second = times
    assert dated_pairs(network) == [
        (first, "ab"),
        (first, "bc"),
        (first, "cd"),
        (second, "ab"),
        (second, "ac"),
    ]
    assert len(network.relations) == 1 and noted(network, f"{first} is {early}.csv")


def test_a_period_can_be_studied_alone(load):
    assert load({"2019.csv": EARLY, "2020.csv": LATE}, edge_tables="periods", since=2020).n_edges == 2


def test_files_with_dates_keep_them(load):
    files = {"x.csv": "from,to,year\na,b,2001\nb,c,2002\n", "y.csv": "from,to,year\na,c,2005\nb,c,2006\n"}
    assert sorted(load(files, edge_tables="periods").events.times) == [2001, 2002, 2005, 2006]


@pytest.mark.parametrize("names", [("advice", "lunch"), ("edges_1", "edges_2")])
def test_the_answer_holds_whatever_the_names_suggest(load, names):
    files = {f"{name}.csv": text for name, text in zip(names, (EARLY, LATE), strict=True)}
    apart, together = (load(files, edge_tables=answer) for answer in ("relations", "list"))
    assert [(each.name, each.n_edges) for each in apart.relations] == list(zip(names, (3, 2), strict=True))
    assert [each.n_edges for each in together.relations] == [4] and together.events is None


def test_kinds_of_link_inside_the_files_are_kept(load):
    head = "from,to,relation\n"
    files = {
        "x.csv": f"{head}a,b,talk\nb,c,work\nc,d,work\n",
        "y.csv": f"{head}a,c,talk\nb,d,work\na,d,work\n",
    }

    def names(answer):
        return {each.name for each in load(files, edge_tables=answer).relations}

    assert names("list") == names("periods") == {"talk", "work"}
    assert names("relations") == {"x: talk", "x: work", "y: talk", "y: work"}
