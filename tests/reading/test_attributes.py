import numpy as np
import pytest

N = 24
RING = "source,target\n" + "".join(f"n{i},n{(i + 1) % N}\n" for i in range(N))
FRUIT = ["apple", "pear", "plum", "fig", "lime"]


@pytest.fixture
def with_column(load):
    """A ring whose nodes n0, n1, ... have one column. `cell` gives the text of row i."""

    def with_column(name, cell, **options):
        rows = "".join(f'n{i},"{cell(i)}"\n' for i in range(N))
        return load({"e.csv": RING, "n.csv": f"id,{name}\n{rows}"}, **options)

    return with_column


@pytest.mark.parametrize(
    ("name", "cell", "expected"),
    [
        ("x", lambda i: FRUIT[i % 3], {"x: pear": 1}),
        ("x", lambda i: ["PEAR", "pear", "fig", "pear"][i % 4], {"x: pear": 1}),
        ("x", lambda i: ["Köln", "Ko\u0308ln", "Bonn"][i % 3], {"x: Köln": 1}),
        ("x", lambda i: ["sql; go", "SQL; go", "sql"][i % 3], {"sql": 1, "go": 1}),
        ("x", lambda i: ["", "x", "y"][i % 3], {"x: x": 1}),
        ("x", lambda i: "FM"[i % 2], {"x: M": 1}),
        ("x", lambda i: i % 3 + 1, {"x: 2": 1}),
        ("x", lambda i: f"0213{i % 4}", {"x: 02131": 1}),
        ("dept_id", lambda i: 10 * (i % 7), {"dept_id: 10": 1}),
        ("x", lambda i: ["Boston, MA", "Austin, TX", "Salem, MA"][i % 3], {"x: Austin, TX": 1}),
        ("x", lambda i: ["No", "YES", "n/a"][i % 3], {"x": 1}),
        ("x", lambda i: ["", "x"][i % 2], {"x": 1}),
        ("x", lambda i: 20 + i * 3 % 17, {"x": 23}),
        ("x", lambda i: 20 + i, {"x": 21}),
        ("x", lambda i: f"${i * 1234.5:,.2f}", {"x": 1234.5}),
        ("x", lambda i: f"{i * 1234:,}", {"x": 1234}),
        ("x", lambda i: f"{i} 234,5 €", {"x": 1234.5}),
        ("x", lambda i: f"−{i}.5%", {"x": -1.5}),
        ("x", lambda i: "ask me" if i == 1 else i * 1.5, {"x": None}),
        ("x", lambda i: f"{2000 + i}-07-02", {"x": pytest.approx(2001.5, abs=0.01)}),
        ("x", lambda i: f"{i + 1}/07/{2000 + i}", {"x": pytest.approx(2001.5, abs=0.01)}),
        ("x", lambda i: f"7/{i + 1}/{i:02d} 10:30", {"x": pytest.approx(2001.5, abs=0.01)}),
        ("x", lambda i: f"July 2, {1600 + i}", {"x": pytest.approx(1601.5, abs=0.01)}),
        ("x", lambda i: "; ".join(FRUIT[i % 5 : i % 5 + 2]), {"pear": 1, "plum": 1}),
        ("x", lambda i: "|".join(FRUIT[i % 5 : i % 5 + 2]), {"pear": 1, "plum": 1}),
        ("x", lambda i: ", ".join(FRUIT[i % 5 : i % 5 + 2]), {"pear": 1, "plum": 1}),
        ("x", lambda i: FRUIT[i % 5 : i % 5 + 2], {"pear": 1, "plum": 1}),
        ("x", lambda i: f"The {FRUIT[i % 5]} and the {FRUIT[i % 4]}, only{i}.", {"pear": 2}),
        ("x", lambda i: f"Er mag die {FRUIT[i % 5]} und das ist nur{i}", {"mag": 1, "pear": 1}),
        (
            "x",
            lambda i: "研究" + "天地人山川"[i % 5] + chr(0x5100 + i) + chr(0x5200 + i),
            {"研究": 1, "究地": 1},
        ),
        ("x", lambda i: f"{150 + i % 13} cm", {"x": 151}),
        ("x", lambda i: f"+1 555 {1000 + 7 * i}", {}),
        ("x", lambda i: ",".join(f"{i + 64:b}"), {}),
        ("First name", lambda i: FRUIT[i % 5], {}),
        ("x", lambda i: "same", {}),
        ("x", lambda i: "", {}),
        ("x", lambda i: f"user{i}@example.org", {}),
        ("x", lambda i: i + 1, {}),
        ("account_id", lambda i: 977 * i, {}),
        ("Betweenness Centrality", lambda i: i / 7, {}),
    ],
)
def test_a_column_is_read_by_its_content(name, cell, expected, with_column, facts):
    assert facts(with_column(name, cell), "n1") == expected


@pytest.mark.parametrize("name", ["Label", "label", "nimi"])
def test_distinct_labels_are_display_names(name, with_column):
    network = with_column(name, lambda i: f"{FRUIT[i % 5].title()}, {FRUIT[i // 5].title()}son")
    assert network.names[1] == "Pear, Appleson"
    assert network.classes is None and len(network.covariates) == 0


@pytest.mark.parametrize(("name", "options"), [("label", {}), ("CLASS", {}), ("x", {"truth": "x"})])
def test_known_classes_are_never_covariates(name, options, with_column):
    network = with_column(name, lambda i: [0, 1, "NA"][i % 3], **options)
    assert network.classes[:3].tolist() == ["0", "1", ""]
    assert len(network.covariates) == 0


def test_known_classes_under_a_second_name_are_left_out(load):
    rows = "".join(f"n{i},{FRUIT[i % 3]},{i % 3}\n" for i in range(N))
    assert len(load({"e.csv": RING, "n.csv": "id,label,label_id\n" + rows}).covariates) == 0


def test_guesses_can_be_overridden(with_column, facts):
    assert facts(with_column("label", lambda i: FRUIT[i % 2], truth=""), "n1") == {"label: pear": 1}
    assert facts(with_column("x", lambda i: i % 3 + 1, kind={"x": "number"}), "n1") == {"x": 2}
    assert facts(with_column("x", lambda i: ["EU", "NA"][i % 2], missing=[]), "n1") == {"x: NA": 1}


def test_missing_is_not_zero(with_column, noted):
    network = with_column("x", lambda i: [0, "", "N/A", 2.5, 7][i % 5])
    np.testing.assert_array_equal(network.covariates.column(0)[:4], [0, np.nan, np.nan, 2.5])
    assert noted(network, "missing cells: 10 in 'x'")


def test_ten_equal_bins(with_column):
    values = [0, 100, *np.random.default_rng(0).uniform(0, 100, N - 2).round(2)]
    covariates = with_column("x", values.__getitem__, binning="equal").covariates
    counts = np.histogram(values, bins=10)[0]
    assert covariates.values.sum(axis=0).tolist() == counts[counts > 0].tolist()
    assert (covariates.names[0], covariates.names[-1]) == ("x: 0 to <10", "x: 90 to 100")
    assert covariates.groups[0].kind == "category"


def test_bins_of_equal_size(with_column):
    skewed = with_column("x", lambda i: 1.5**i, kind={"x": "bins"}, bins=4).covariates
    assert skewed.values.sum(axis=0).tolist() == [6, 6, 6, 6]
    spiked = with_column("x", lambda i: max(0, i - 20) / 2, binning="quantile", bins=2).covariates
    assert spiked.values.sum(axis=0).tolist() == [21, 3]


@pytest.mark.parametrize(("width", "kinds"), [(3, ["flag"] * 3), (40, ["bag"])])
def test_many_sparse_columns_are_one_bag(width, kinds, load):
    values = np.eye(N, width, dtype=int) + np.eye(N, width, width - N, dtype=int) * (1 + (width > 3))
    header = "id,age," + ",".join(f"w{j:02d}" for j in range(width))
    rows = [f"n{i},{30 + i % 9}," + ",".join(map(str, values[i])) for i in range(N)]
    covariates = load({"e.csv": RING, "n.csv": "\n".join([header, *rows])}).covariates
    assert [group.kind for group in covariates.groups] == ["number", *kinds]
    np.testing.assert_array_equal(covariates.values.toarray()[:, 1:], values)


def test_long_covariates(load, facts, noted):
    files = {
        "e.csv": "source,target\na,b\nb,c\nc,d\n",
        "n.csv": "id\na\nb\nc\n",
        "w.csv": "node,covariate,value\nb,007,2\na,zoo,0.5\na,NA,1\nb,007,1\ne,zoo,1\n",
    }
    network = load(files)
    assert list(network.covariates.names) == ["007", "NA", "zoo"]
    assert facts(network, "b") == {"007": 3}
    assert facts(network, "c") == {}
    assert set(facts(network, "d").values()) == {None}
    assert noted(network, "only among the covariates", "'e'") and noted(network, "1 repeated row")


def test_a_long_table_of_measurements_is_a_node_table(load, facts):
    rows = "".join(f"n{i},age,{20 + i % 7}\nn{i},balance,{i - 5.5}\n" for i in range(1, N))
    network = load({"e.csv": RING, "w.csv": "node,covariate,value\nn0,age,50\n" + rows})
    assert facts(network, "n0") == {"age": 50, "balance": None}


def test_covariate_names_are_distinct(load):
    rows = "".join(f"n{i},{i * i},age; {FRUIT[i % 2]},{FRUIT[i % 2]}; fig\n" for i in range(N))
    names = load({"e.csv": RING, "n.csv": "id,age,a,b\n" + rows}).covariates.names
    assert list(names) == ["age", "a: age", "a: apple", "a: pear", "b: apple", "fig", "b: pear"]
