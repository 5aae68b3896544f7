"""One known network, as other programs save it."""

import io

import networkx as nx
import numpy as np
import pytest

from rbsbm import InputError
from rbsbm.reading.reader import read

GRAPH = nx.relabel_nodes(nx.gnm_random_graph(30, 90, seed=1), lambda node: node + 1)
EDGES = [edge[:: 1 if row % 2 else -1] for row, edge in enumerate(GRAPH.edges)]
PAIRS = {"-".join(sorted(map(str, edge))) for edge in EDGES}
RATINGS = [(user, film) for user in range(1, 13) for film in range(1, 6) if (user + film) % 3]


def lines(rows, delimiter=" "):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def asked(text, **options):
    content = text if isinstance(text, bytes) else text.encode()
    return [guess.option for guess in read(("e.csv", content), **options).questions]


@pytest.mark.parametrize("counts", ["30 90", "90 30", "32 90", "30 30 90"])
@pytest.mark.parametrize("weight", [(), (2,)])
def test_a_line_of_counts_is_not_an_edge(counts, weight, load, pairs, noted):
    network = load({"g.txt": f"{counts}\n" + lines(edge + weight for edge in EDGES)})
    assert pairs(network) == PAIRS
    assert noted(network, "skipped", "90")


def test_doubtful_counts_are_asked_about(load):
    assert asked("30 95\n" + lines(EDGES)) == ["header"]
    path = "5 4\n1 2\n2 3\n3 4\n1 5\n"
    assert asked(path) == ["header"]
    assert [load({"e.csv": path}, header=header).n_edges for header in (True, False)] == [4, 5]


def test_the_column_numbers_of_pandas_are_not_taken_for_an_edge():
    assert asked("0,1\n" + lines(((a + 100, b + 100) for a, b in EDGES), ",")) == ["header"]


@pytest.mark.parametrize("largest", [5, 20, 25, 30, 40, 500])
def test_an_amount_between_the_ends_is_never_silently_an_end(largest, pairs):
    amounts = np.random.default_rng(0).integers(1, largest + 1, len(EDGES))
    rows = ((a, amount, b) for (a, b), amount in zip(EDGES, amounts, strict=True))
    reading = read(("e.csv", ("kuka,summa,kenelle\n" + lines(rows, ",")).encode()))
    if reading.network:
        assert pairs(reading.network) == PAIRS
    else:
        assert 5 < largest < 500 and reading.questions[0].option in ("source", "target")


@pytest.mark.parametrize(("kind", "directed"), [("asym", True), ("sym", False)])
def test_konect_states_the_direction(kind, directed, load):
    network = load({"out.g": f"% {kind} unweighted\n% 90 30 30\n" + lines(EDGES)})
    assert (network.n_nodes, network.n_edges, network.directed) == (30, 90, directed)


def test_konect_numbers_two_kinds_of_node_apart(load):
    network = load({"out.g": "% bip unweighted\n" + lines(RATINGS)})
    assert (network.n_nodes, network.n_edges) == (17, len(RATINGS))


def test_user_1_is_not_film_1(load, facts):
    files = {
        "e.csv": "userId,movieId\n" + lines(RATINGS, ","),
        "m.csv": "movieId,genre\n1,x\n2,y\n3,x\n4,y\n5,x\n",
    }
    assert asked(files["e.csv"]) == ["two_mode"]
    network = load(files, two_mode=True)
    assert (network.n_nodes, network.n_edges) == (17, len(RATINGS))
    assert facts(network, "movieId: 1") == {"genre: x": 1}
    assert facts(network, "userId: 1") == {"genre: x": None, "genre: y": None}
    assert load(files, two_mode=False).n_nodes == 12


def test_adjacency_lists(load, pairs):
    graph, saved = GRAPH.copy(), io.BytesIO()
    graph.add_node(99)
    nx.write_adjlist(graph, saved)
    gephi = lines(([node, *graph[node]] for node in graph), ";")
    for content in (saved.getvalue(), gephi):
        network = load({"g.txt": content})
        assert pairs(network) == PAIRS and network.n_nodes == 31


def test_an_edge_index_of_two_rows(load, pairs):
    assert pairs(load({"e.csv": lines(zip(*EDGES, strict=True), ",")})) == PAIRS


def test_cytoscape_names_an_edge_by_its_ends(load, pairs):
    rows = ((500 + row, "pp", f"{a} (pp) {b}") for row, (a, b) in enumerate(EDGES))
    assert pairs(load({"e.csv": "SUID,interaction,name\n" + lines(rows, ",")})) == PAIRS


def test_neo4j_has_nodes_and_edges_in_one_table(load, facts):
    rows = [(n, 20 + n / 2, "", "", "") for n in GRAPH] + [("", "", a, b, "KNOWS") for a, b in EDGES]
    network = load({"all.csv": "_id,age,_start,_end,_type\n" + lines(rows, ",")})
    assert (network.n_edges, network.directed, facts(network, "3")) == (90, True, {"age": 21.5})


def test_the_extra_header_rows_of_qualtrics_are_not_nodes(load):
    header = 'Q1,Q2\nYour number,Your team\n"{""ImportId"":""QID1""}","{""ImportId"":""QID2""}"\n'
    network = load({"e.txt": lines(EDGES), "q.csv": header + lines(((n, "xy"[n % 2]) for n in GRAPH), ",")})
    assert network.n_nodes == 30 and list(network.covariates.names) == ["Q2: x", "Q2: y"]


def test_a_form_lists_contacts_in_one_cell(load, pairs, facts):
    rows = (
        (f"2024-03-01 10:{n:02}", f"p{n}", "xy"[n % 2], f"p{(n + 1) % 12};p{(n + 3) % 12}") for n in range(12)
    )
    network = load({"form.csv": "Timestamp,You,Team,Whom do you ask?\n" + lines(rows, ",")})
    assert pairs(network) == {f"p{n}>p{(n + step) % 12}" for n in range(12) for step in (1, 3)}
    assert facts(network, "p1")["Team: y"] == 1


def test_a_pivot_table_s_empty_sources_are_explained(load, noted):
    assert noted(load({"e.csv": "from,to\na,b\n,c\n,d\nb,c\n,d\n"}), "3 rows", "the one above")


def test_a_lone_two_mode_matrix_is_read_as_one(load):
    files = {"m.csv": "who,gala,fair,talk\n" + "".join(f"p{n},1,{n % 2},0\n" for n in range(8))}
    assert (load(files).n_edges, load(files).mode_names) == (12, ("who", "groups"))
    assert load(files, role="matrix").n_edges == 12


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", "北京 刘洋 李娜"),
        ("gbk", "李娜 马超 高飞"),
        ("euc_kr", "서울 부산 윤아"),
        ("cp1255", "דוד שרה משה"),
    ],
)
def test_a_few_words_are_decoded_rightly_or_asked_about(encoding, names):
    content = "from,to\n{0},{1}\n{1},{2}\n".format(*names.split()).encode(encoding)
    reading = read(("e.csv", content))
    if reading.network:
        assert set(reading.network.ids) == set(names.split())
    else:
        assert names.split()[0] in reading.questions[0].reason


def test_notes_name_no_command_line_flags(load):
    network = load({"e.csv": "from,to,weight\na,b,3\nA,c,0\nb,c,2\n"}, zero_links=True)
    notes = " ".join(network.notes)
    assert "strong links" in notes and "nearly" in notes and "zero" in notes and "--" not in notes


@pytest.mark.parametrize(
    ("top", "row", "bottom"),
    [
        ("| from | to |\n|---|---|\n", "| {} | {} |", ""),
        (" src | dst\n-----+-----\n", " {} | {}", "(90 rows)\n"),
        ("", "({}, {})", ""),
        ("", "['{}', '{}'],", ""),
    ],
)
def test_printed_tables(top, row, bottom, load, pairs):
    network = load({"e.txt": top + "".join(row.format(*edge) + "\n" for edge in EDGES) + bottom})
    assert pairs(network) == PAIRS and network.n_nodes == 30


def test_counts_above_named_nodes(load):
    assert load({"e.txt": "30 90\n" + lines((f"v{a}", f"v{b}") for a, b in EDGES)}).n_nodes == 30


def test_an_adjacency_list_that_a_spreadsheet_padded(load, pairs):
    assert pairs(load({"e.csv": lines(([n, *GRAPH[n], *[""] * 20][:20] for n in GRAPH), ",")})) == PAIRS


def test_amounts_that_overlap_more_than_the_ends_are_asked_about():
    edges = nx.barabasi_albert_graph(200, 2, seed=1).edges
    amounts = np.random.default_rng(0).integers(1, 200, len(edges))
    assert asked(lines((*edge, amount) for edge, amount in zip(edges, amounts, strict=True)))


def test_ids_of_two_kinds_are_suspected_by_their_numbers():
    assert asked("student_id,module_id\n" + lines(RATINGS, ",")) == ["two_mode"]
    assert not asked("employee_id,manager_id\n" + lines(((n, n // 4) for n in range(1, 30)), ","))


@pytest.mark.parametrize(
    ("name", "text"), [("g.dot", "digraph G {\na -> b;\n}\n"), ("g.tgf", "1 a\n2 b\n#\n1 2\n")]
)
def test_other_graph_formats_are_named_and_refused(name, text, load):
    with pytest.raises(InputError, match="Save the data as CSV"):
        load({name: text})
