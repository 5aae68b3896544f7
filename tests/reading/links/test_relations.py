"""Weights, kinds, signs, times and modes, held against plain pandas."""

import numpy as np
import pandas as pd
import pytest

from rbsbm import InputError, Network, limits, read_network
from rbsbm.reading.new_nodes import read_new_nodes
from rbsbm.resources import bundled
from tests.reading.examples import spelled


def random_edges(n_rows=300, n_nodes=30, **columns):
    rng = np.random.default_rng(0)
    pairs = rng.permutation(np.column_stack(np.triu_indices(n_nodes, 1)))[:n_rows]
    ends = {end: [f"n{number:02d}" for number in pairs[:, i]] for i, end in enumerate(["source", "target"])}
    return pd.DataFrame(ends | {name: rng.choice(values, n_rows) for name, values in columns.items()})


def test_the_clinic_s_log_adds_up_as_in_pandas():
    folder = bundled("sample_data") / "clinic"
    log = pd.read_csv(folder / "edges.csv", parse_dates=["date"])
    spring = log[log["date"].between("2025-03-01", "2025-05-31") & (log["relation"] != "covers a shift for")]
    options = {"since": "2025-03", "until": "2025-05", "relation": {"covers a shift for": "off"}}
    for rows, network in ((log, read_network(folder)), (spring, read_network(folder, **options))):
        pair = rows["source"] + np.where(rows["relation"] == "has lunch with", "-", ">") + rows["target"]
        assert spelled(network) == {k: p.value_counts().to_dict() for k, p in pair.groupby(rows["relation"])}
        events, names = network.events, np.array([relation.name for relation in network.relations])
        found = [
            events.times,
            network.ids[events.sources],
            network.ids[events.targets],
            names[events.relations],
        ]
        assert sorted(zip(*found, strict=True)) == sorted(rows.itertuples(index=False, name=None))


@pytest.mark.parametrize("name", ["weight", "points", "combined_score", "duration_s", "anything"])
@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_weights_are_found_in_any_unit(name, unit):
    edges = random_edges(**{name: np.array([0, 1.5, 2, 40]) * unit})
    (relation,) = Network.from_pandas(edges).relations
    assert relation.amount == "weight"
    np.testing.assert_allclose(np.sort(relation.edges()[2]), np.sort(edges[name][edges[name] > 0]))


@pytest.mark.parametrize(
    "column",
    [{"mutual": [0, 1]}, {"key": [0, 1, 2]}, {"edge_id": range(999)}, {"source_age": range(70)}],
    ids=lambda column: next(iter(column)),
)
def test_other_numbers_are_not_weights(column):
    network = Network.from_pandas(random_edges(150, **column))
    assert network.is_plain and network.n_edges == 150


def test_a_fact_about_one_end_is_neither_a_weight_nor_a_kind():
    edges = random_edges()
    number = edges["source"].str[1:].astype(int)
    assert Network.from_pandas(
        edges.assign(tweet_count=number % 7, town=np.where(number % 2, "x", "y"))
    ).is_plain


def test_the_released_options_keep_their_meaning():
    edges = pd.DataFrame({"source": list("aabcd"), "target": list("bbcda"), "weight": [3, 1.2, 1, 7, -2]})
    ones = Network.from_pandas(edges, weight="")
    assert ones.is_plain and spelled(ones) == {"links": dict.fromkeys(["a-b", "b-c", "c-d", "a-d"], 1)}
    counts = Network.from_pandas(edges, counts=True)
    assert counts.is_plain and spelled(counts) == {"links": {"a-b": 4, "b-c": 1, "c-d": 7}}
    assert spelled(Network.from_pandas(edges, min_weight=4)) == {"links": {"a-b": 4.2, "c-d": 7}}
    assert [r.amount for r in Network.from_pandas(edges, weighted=False).relations] == ["none", "none"]


def test_a_few_repeats_are_slips_and_many_are_weights():
    edges = random_edges()
    assert Network.from_pandas(pd.concat([edges, edges[:3]], ignore_index=True)).is_plain
    assert (
        Network.from_pandas(pd.concat([edges, edges[:90]], ignore_index=True)).relations[0].links.max() == 2
    )


@pytest.mark.parametrize(
    "text",
    [
        "from,to,weight\na,b,2\nb,c,-3\nc,d,5\nd,a,-4\n",
        "from,to,sign,weight\na,b,+,2\nb,c,-,3\nc,d,+,5\nd,a,-,4\n",
        "from,to,weight,tone\na,b,2,positive\nb,c,3,Negative\nc,d,5,positive\nd,a,4,negative\n",
        ",a,b,c,d\na,1,2,0,-4\nb,2,1,-3,0\nc,0,-3,1,5\nd,-4,0,5,1\n",
    ],
)
def test_negative_links_are_a_relation_of_magnitudes(text, load):
    network = load({"e.csv": text})
    assert spelled(network) == {"positive": {"a-b": 2, "c-d": 5}, "negative": {"b-c": 3, "a-d": 4}}
    assert [relation.negative for relation in network.relations] == [False, True]


def test_each_file_is_a_relation_with_its_own_direction(load, noted):
    advice, lunch = "from,to\na,b\nb,a\nb,c\n", "p,q\na,c\nc,a\nb,c\nc,b\n"
    files = {"advice.csv": advice, "lunch.csv": lunch, "lunch copy.csv": lunch}
    network = load(files, role={"lunch copy.csv": "ignore"})
    assert spelled(network) == {"lunch": {"a-c": 1, "b-c": 1}, "advice": {"a>b": 1, "b>a": 1, "b>c": 1}}
    assert network.n_edges == 6 and noted(load(files), "the same edges as")
    assert set(spelled(load(files, relation={"advice": "undirected"}))["advice"]) == {"a-b", "b-c"}
    assert len(load(files, merge_relations=True).relations) == 1
    assert len(load({"edges_1.csv": advice, "edges_2.csv": "from,to\nc,a\nc,d\n"}).relations) == 1
    with pytest.raises(InputError, match="Every relation is switched off"):
        load(files, relation="off")
    with pytest.raises(InputError, match="no such relation"):
        load(files, relation={"dinner": "off"})


def test_rare_kinds_are_pooled(noted):
    kinds = [f"kind {number}" for number in range(20) for _ in range(number + 1)]
    network = Network.from_pandas(random_edges(len(kinds)).assign(type=kinds))
    sizes = {relation.name: relation.n_edges for relation in network.relations}
    assert len(sizes) == limits.MAX_RELATIONS == 12 and noted(network, "limit is 12", "9 rarest")
    assert sizes == {f"kind {number}": number + 1 for number in range(9, 20)} | {"other kinds": 45}


def test_one_pair_listed_both_ways_is_a_slip():
    edges = random_edges()
    back = edges.rename(columns={"source": "target", "target": "source"})
    found = [Network.from_pandas(pd.concat([edges, back[:n]], ignore_index=True)).directed for n in (1, 20)]
    assert found == [False, True]


@pytest.mark.parametrize(
    "written",
    [
        "2024-03-13 14:05:00",
        "2024-03-13T15:05:00.250+01:00",
        "13/03/2024 14:05",
        "3/13/24 2:05 PM",
        "Wed, 13 Mar 2024 07:05:00 -0700 (PDT)",
        "March 13, 2024 at 2:05 pm",
        "Wed Mar 13 14:05:00 +0000 2024",
        "1710338700",
        "1710338700000",
    ],
)
def test_times_in_many_spellings(written):
    later = written.replace("2024", "2025").replace("/24", "/25").replace("171", "174")
    edges = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "time": [written, later]})
    assert Network.from_pandas(edges).events.times[0] == np.datetime64("2024-03-13T14:05:00")


def test_a_spreadsheet_s_serial_dates_and_trailing_minus(load):
    network = load({"e.csv": "from,to,date,weight\na,b,45364,2.5-\nb,c,45365.5,1\n"})
    assert sorted(network.events.times.astype(str)) == ["2024-03-13T00:00:00", "2024-03-14T12:00:00"]
    assert set(spelled(network)["negative"]) == {"a-b"}


def test_years_and_waves_stay_numbers():
    edges = random_edges(year=[2019, 2020, 2021])
    network = Network.from_pandas(edges, since=2020)
    assert not network.events.dated and network.n_edges == (edges["year"] >= 2020).sum()


def test_an_unreadable_weight_or_date_is_named_with_its_line(load, noted):
    rows = ["a,b,10,2024-01-05", "b,c,heavy,2024-02-30", "c,d,30,2024-03-01", "d,a,50,2024-03-02"]
    files = {"e.csv": "\n".join(["from,to,weight,date", *rows])}
    network = load(files)
    assert noted(network, "line 3", "'heavy'", "Write a number") and spelled(network)["links"]["b-c"] == 30
    assert noted(network, "line 3", "'2024-02-30'", "Write dates as") and len(network.events) == 3
    for options, message in [
        ({"since": "spring"}, "Write it as 2024"),
        ({"since": "2030"}, "runs from 2024-01-05 to 2024-03-02"),
        ({"since": "2024", "time": ""}, "no column of times"),
        ({"time": "when"}, "no column 'when'"),
    ]:
        with pytest.raises(InputError, match=message):
            load(files, **options)


def test_day_or_month_first_is_asked_only_when_a_period_depends_on_it(load, noted):
    files = {"e.csv": "from,to,date\na,b,01/02/2024\nb,c,03/04/2024\n"}
    assert noted(load(files), "may start with the month")
    with pytest.raises(InputError, match="start with the day"):
        load(files, since="2024-02")
    assert load(files, since="2024-02", day_first=False).n_edges == 1


def test_two_modes_by_the_ends_or_by_a_column():
    edges = pd.DataFrame(
        [(f"p{i}", f"e{(i + j) % 4}") for i in range(12) for j in (0, 1)], columns=["person", "event"]
    )
    network = Network.from_pandas(edges)
    assert network.mode_names == ("person", "event")
    assert network.modes.tolist() == [int(node[0] == "e") for node in network.ids]
    assert Network.from_pandas(edges, modes=False).modes is None

    mixed = pd.DataFrame(
        np.random.default_rng(0).permuted(edges.to_numpy(), axis=1), columns=["source", "target"]
    )
    nodes = pd.DataFrame({"id": network.ids, "type": np.array(network.mode_names)[network.modes]})
    typed = Network.from_pandas(mixed, nodes)
    assert np.array(typed.mode_names)[typed.modes].tolist() == nodes["type"].tolist()
    assert len(typed.covariates) == 0
    assert Network.from_pandas(mixed, nodes.rename(columns={"type": "sex"})).modes is None


def test_new_nodes_links_come_by_relation():
    network = Network.from_pandas(random_edges(relation=["trade", "aid"], weight=[-2, -4, 1, 5]))
    rows = [("x", "n01", "aid", 7), ("n02", "x", "aid", -3), ("x", "n03", "war", 1)]
    new = read_new_nodes(
        network, edges=pd.DataFrame(rows, columns=["source", "target", "relation", "weight"])
    )
    found = {
        relation.name: dict(zip(network.ids[links.out_links.indices], links.out_links.data, strict=True))
        for relation, links in zip(network.relations, new.relations, strict=True)
        if links.out_links.nnz
    }
    assert found == {"aid (positive)": {"n01": 7}, "aid (negative)": {"n02": 3}}
    assert new.out_links.data.tolist() == [1, 1] and any("no relation of that kind" in n for n in new.notes)


def test_a_column_of_yes_and_no_for_each_relation():
    edges = random_edges(435, friend=[0, 0, 1], advice=[0, 1])
    sizes = {name: len(links) for name, links in spelled(Network.from_pandas(edges)).items()}
    assert sizes == edges[["friend", "advice"]].sum().to_dict()
    assert Network.from_pandas(edges[:100]).is_plain


def test_a_leading_column_without_a_header_may_be_the_time_or_the_layer(load):
    edges = random_edges()
    log, layered = (
        edges.set_index(lead).to_csv(header=False) for lead in (edges.index // 2 * 20, edges.index // 100)
    )
    assert load({"e.csv": log}).events.times.max() == 2980 and len(load({"e.csv": layered}).relations) == 3


def test_correlations_without_names(load):
    matrix = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 8))).corr()
    network = load({"c.csv": matrix.to_csv(header=False, index=False)})
    positive, negative = (relation.links.toarray() for relation in network.relations)
    np.testing.assert_allclose(positive - negative + np.eye(8), matrix)
