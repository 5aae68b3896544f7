import bz2
import gzip
import io
import pickle
import tarfile
import zipfile

import networkx as nx
import openpyxl
import pandas as pd
import pytest

from rbsbm import InputError, limits
from rbsbm.reading.reader import read_network

EDGES = "source,target\na,b\nb,c\nc,a\nc,d\n"
NODES = "id,team\na,x\nb,y\nc,x\nd,y\n"
LINKS = {"a-b", "b-c", "a-c", "c-d"}


def workbook(sheets, hidden=()):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def graph_file(write, graph):
    write(graph, content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf, nx.write_gml])
@pytest.mark.parametrize("directed", [True, False])
def test_graph_files_written_by_networkx(write, directed, load):
    graph = nx.gnm_random_graph(20, 40, seed=1, directed=directed)
    for node in graph:
        graph.nodes[node].update(team=["R&D", "Köln"][node % 2], age=20.5 + node)
    nx.set_edge_attributes(graph, 3, "weight")
    network = load({"graph": graph_file(write, graph)}, counts=True)
    assert network.directed == directed
    assert (network.adjacency != nx.to_scipy_sparse_array(graph)).nnz == 0
    assert list(network.covariates.names) == ["age", "team: Köln", "team: R&D"]
    assert network.covariates.values[[3]].toarray().tolist() == [[23.5, 1, 0]]


def test_gexf_1_3_with_defaults_and_lists(load, pairs, facts):
    text = """<?xml version="1.0" encoding="ISO-8859-7"?>
    <gexf xmlns="http://gexf.net/1.3" version="1.3"><graph defaultedgetype="directed">
    <attributes class="node"><attribute id="0" title="team" type="string"><default>x</default></attribute>
    <attribute id="1" title="tags" type="liststring"/></attributes>
    <nodes><node id="1" label="Zoλ">
    <attvalues><attvalue for="1" value="[p, q]"/></attvalues></node>
    <node id="2" label="Bo">
    <attvalues><attvalue for="0" value="y"/>
    <attvalue for="1" value="q"/></attvalues></node>
    <node id="3" label="Cy"/></nodes>
    <edges><edge source="1" target="2"/><edge source="2" target="3" type="undirected"/></edges>
    </graph></gexf>"""
    network = load({"g.gexf": text.encode("iso-8859-7")})
    assert pairs(network) == {"1>2", "2>3", "3>2"}
    assert list(network.names) == ["Zoλ", "Bo", "Cy"]
    assert facts(network, "1") == {"p": 1, "q": 1, "team: x": 1}


def test_gml_that_networkx_refuses(load, pairs):
    text = """Creator "me"\ngraph\n[ directed 1 # remark
    node [ id 1 label "Zoë [x]" graphics [ x 1 ] ] node [ id 2 label "Bo" ]
    edge [ source 1 target 2 ] edge [ source 1 target 2 ] ]"""
    network = load({"g.gml": text})
    assert (pairs(network), list(network.names)) == ({"1>2"}, ["Zoë [x]", "Bo"])


@pytest.mark.parametrize(("text", "hub"), [("a pp b c\nlone\n", "a"), ("a 1\tbinds to\tb\tc\nlone\n", "a 1")])
def test_sif(text, hub, load, pairs):
    network = load({"g.sif": text})
    assert pairs(network) == {f"{hub}-b", f"{hub}-c"}
    assert "lone" in network.ids


def test_linqs_in_a_tar_file(load, pairs, facts):
    rows = [f"{i}\t" + "\t".join(str(int(j % 6 == i)) for j in range(30)) + f"\tc{i % 2}\n" for i in range(6)]
    with tarfile.open(fileobj=(content := io.BytesIO()), mode="w:gz") as archive:
        for name, text in {"x.cites": "1\t2\n1\t3\n", "x.content": "".join(rows), "README": "Hello"}.items():
            entry = tarfile.TarInfo(f"x/{name}")
            entry.size = len(text)
            archive.addfile(entry, io.BytesIO(text.encode()))
    network = load({"x.tgz": content.getvalue()})
    assert pairs(network) == {"2>1", "3>1"}
    assert list(network.classes[:2]) == ["c0", "c1"]
    assert list(facts(network, "1")) == ["w0001", "w0007", "w0013", "w0019", "w0025"]
    assert [group.kind for group in network.covariates.groups] == ["bag"]


def test_nodexl_workbook(load, pairs, facts):
    sheets = {
        "Edges": [
            [None, None, "Visual Properties", "Labels"],
            ["Vertex 1", "Vertex 2", "Color", "Label"],
            [1, 2],
            [2.0, 3],
        ],
        "Vertices": [[None, "Layout", None, "Other Columns"], ["Vertex", "X", "Y", "team", "Color"]]
        + [[i, i * 1.5, i * 2.5, "xy"[i % 2]] for i in (1, 2, 3, 4)],
        "Group Vertices": [["Group", "Vertex"], ["G1", 1], ["G1", 2], ["G2", 3]],
        "Misc": [["Graph Directedness", "Directed"]],
    }
    network = load({"b.xlsx": workbook(sheets, hidden=["Misc"])})
    assert pairs(network) == {"1>2", "2>3"}
    assert facts(network, "1") == {"team: y": 1}


def test_kumu_workbook(load, pairs, facts):
    sheets = {
        "Read me": [["About this map"], ["Made in spring"]],
        "Elements": [
            ["Label", "Type", "Tags"],
            ["a", "Person", "p|q"],
            ["b", "Firm", "q"],
            ["c", "Person", None],
        ],
        "Connections": [["From", "To", "Direction"], ["a", "b", "directed"], ["b", "c", "mutual"]],
    }
    network = load({"b.xlsx": workbook(sheets)})
    assert pairs(network) == {"a>b", "b>c", "c>b"}
    assert facts(network, "a") == {"Type: Person": 1, "p": 1, "q": 1}


def test_parquet(load, pairs, facts):
    edges = pd.DataFrame({"source": [1.0, 2.0, 3.0], "target": [2, 3, 4]})
    columns = {
        "tags": [["p", "q"], ["q"], [], None],
        "size": [1.234, None, 2.5, 3.0],
        "on": [True, False] * 2,
    }
    nodes = pd.DataFrame(columns, index=pd.Index([1, 2, 3, 4], name="id"))
    network = load({"e.parquet": edges.to_parquet(), "n.parquet": nodes.to_parquet()})
    assert pairs(network) == {"1-2", "2-3", "3-4"}
    assert facts(network, "1") == {"p": 1, "q": 1, "size": 1.234, "on": 1}


def test_a_folder_and_archives(tmp_path, load, pairs):
    files = {"e.csv": EDGES, "n.csv": NODES, "README.txt": "Hello there", ".DS_Store": "\0", "plot.png": "\0"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    network = read_network(tmp_path)
    assert pairs(network) == LINKS
    assert (
        read_network(edges=tmp_path / "e.csv", nodes=str(tmp_path / "n.csv")).fingerprint
        == network.fingerprint
    )
    assert load({"all.zip": zipped(files | {"__MACOSX/._e.csv": "\0"})}).fingerprint == network.fingerprint
    packed = {"e.csv.gz": gzip.compress(EDGES.encode()), "n.csv.bz2": bz2.compress(NODES.encode(), 1)}
    assert load(packed, edges="e.csv.gz").fingerprint == network.fingerprint


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["José", "Müller", "Françoise"]),
        ("cp1252", ["Søren", "Åsa", "O’Neil"]),
        ("cp1250", ["Łukasz", "Dvořák", "Wałęsa"]),
        ("cp1254", ["Yılmaz", "Şahin", "Doğan"]),
        ("cp1251", ["Иван Петров", "Мария Иванова", "Сергей Смирнов"]),
        ("cp1253", ["Γιώργος Παππάς", "Μαρία Νικολάου", "Ελένη Δημητρίου"]),
        ("cp1256", ["محمد علي", "فاطمة حسن", "عبد الله"]),
        ("cp932", ["山田たろう", "鈴木さくら", "佐藤ひろし"]),
        ("gb18030", ["北京大学", "清华大学", "中国科学院"]),
        ("mac_roman", ["José", "Müller", "Françoise"]),
    ],
)
def test_code_pages(encoding, names, load, noted):
    network = load({"e.csv": "from,to\n{0},{1}\n{1},{2}\n".format(*names).encode(encoding)})
    assert set(network.ids) == set(names)
    assert noted(network, "read as")


ENTITY = (
    '<?xml version="1.0"?><!DOCTYPE g [<!ENTITY x "a">]><graphml><graph><node id="&x;"/></graph></graphml>'
)
TRIANGLE = nx.cycle_graph(3)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("e.csv", "", "is empty"),
        ("e.csv", "\ufeff\r\n,,\r\n", "is empty"),
        ("e.csv", bytes(range(256)) * 4, "binary"),
        ("e.csv", pickle.dumps([1, 2]), "pickle"),
        ("e.csv", EDGES + "d", "line 6.*cut off"),
        ("e.csv", EDGES + 'd,"e\nf,g\n', "line 6.*never closes"),
        ("e.csv", EDGES + 'd,"e\nf,g"\n', "line 6.*several lines"),
        ("e.csv", EDGES + "Lee, Ann,d\na,d\n", "line 6: 3 cells"),
        ("e.csv", (EDGES + "é,è\nà,é").encode()[:-1], "line 7.*cut off"),
        ("e.txt", "a b c d\nb c\nc d\nd a\n", "line 1: 4 cells"),
        ("m.csv", ",a,b,c,d\na,0,1,0,1\nb,1,0,0,0\nc,0,1,0,0\n", "cut off"),
        ("e.csv.gz", gzip.compress(EDGES.encode())[:-9], "cut off"),
        ("e.zip", zipped({"e.csv": EDGES})[:-9], "cut off"),
        ("e.zip", zipped({}), "no tables"),
        ("e.xlsx", workbook({"a": [[1, 2]]})[:-99], "cut off"),
        ("e.xlsx", zipped({"[Content_Types].xml": "<a/>"}), "damaged"),
        ("e.xls", b"\xd0\xcf\x11\xe0\xa1", r"\.xlsx"),
        ("e.parquet", pd.DataFrame({"a": [1]}).to_parquet()[:-9], "cut-off"),
        ("g.graphml", ENTITY, "entities"),
        ("g.graphml", graph_file(nx.write_graphml, TRIANGLE)[:-30], "cut off.*line"),
        ("g.gml", graph_file(nx.write_gml, TRIANGLE)[:-5], "cut off"),
        ("g.sif", "a pp b\nb pp", "line 2"),
        ("g.net", "*Vertices 2\n1 a\n2 b\n*Edges\n1 3\n", "line 5: '3' is not a vertex"),
        ("e.csv", "<!DOCTYPE html><p>Not found", "web page"),
        ("g.json", '{"nodes": []}', "JSON"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_a_bad_file_is_named_with_the_cause(name, content, message, load):
    with pytest.raises(InputError, match=f"^{name}.*{message}"):
        load({name: content})


def test_a_path_that_is_not_there(tmp_path):
    with pytest.raises(InputError, match=r"nope\.csv cannot be opened"):
        read_network(tmp_path / "nope.csv")


@pytest.mark.parametrize(
    ("limit", "value"),
    [
        ("MAX_NODES", 3),
        ("MAX_COVARIATES", 1),
        ("MAX_ROWS", 3),
        ("MAX_COLUMNS", 1),
        ("MAX_FILES", 1),
        ("MAX_UNPACKED_BYTES", 40),
    ],
)
def test_limits(limit, value, load, monkeypatch):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match="limit"):
        load({"e.csv": EDGES, "n.csv": NODES})


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped({"e.csv": content})])
def test_a_file_that_unpacks_without_end_is_refused(pack, load, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES_ALWAYS_ALLOWED", 1000)
    with pytest.raises(InputError, match="too large"):
        load({"e": pack(b"a,b\n" * 500_000)})


def test_an_unreadable_file_can_be_left_out(load, pairs):
    assert pairs(load({"e.csv": EDGES, "bad.csv": ""}, role={"bad.csv": "ignore"})) == LINKS
