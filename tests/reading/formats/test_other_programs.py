"""The files of Pajek, UCINET, web libraries, statistics packages and Excel."""

import io
import json

import openpyxl
import pandas as pd
import pyreadstat
import pytest
import rdata
import xlwt

from rbsbm import InputError, read_network
from tests.reading.examples import GRAPHS, PATH, spelled


@pytest.mark.parametrize("name", GRAPHS)
def test_every_format_gives_the_same_graph(name, load):
    network = load({name: GRAPHS[name]})
    assert (spelled(network), network.n_nodes, len(network.covariates)) == (PATH, 4, 0)


def test_pajek_s_relations_partitions_and_modes(load, facts):
    net = '*Vertices 3\n1 a\n2 b\n3 c\n*Arcs :1 "likes"\n1 2\n*Edges :2 "kin"\n2 3\n'
    parts = "*Vertices 3\n1\n1\n2\n"
    for files in (
        {"g.net": net, "side.clu": parts},
        {"g.paj": f"*Network g\n{net}*Partition side.clu\n{parts}"},
    ):
        network = load(files, kind={"side code": "category"})
        assert spelled(network) == {"likes": {"a>b": 1}, "kin": {"b-c": 1}}
        assert facts(network, "c") == {"side code: 2": 1}
    assert load({"g.net": "*Vertices 5 2\n*Matrix\n1 1 0\n0 1 1\n"}).modes.tolist() == [0, 0, 1, 1, 1]


def test_ucinet_s_several_matrices_and_modes(load):
    several = "dl n=3 nm=2\nlabels:\na,b,c\nmatrix labels:\nlikes,kin\ndata:\n"
    several += "0 1 0 1 0 1 0 0 0\n0 0 1 0 0 0 1 0 0\n"
    assert spelled(load({"g.dl": several})) == {"likes": {"a>b": 1, "b>a": 1, "b>c": 1}, "kin": {"a-c": 1}}
    with pytest.raises(InputError, match="fewer cells"):
        load({"g.dl": several[:-5]})
    assert load({"g.dl": "dl nr=2, nc=3\ndata:\n1 1 0\n0 1 1\n"}).modes.tolist() == [1, 1, 0, 0, 0]


def test_json_records_and_the_limit_on_nesting(load, pairs):
    rows = [{"from": "a", "to": "b\ud800"}, {"from": "a", "to": "😀"}]
    for text in (json.dumps(rows), "\n".join(map(json.dumps, rows))):
        assert pairs(load({"e.json": text})) == {"a-b\ufffd", "a-😀"}
    with pytest.raises(InputError, match="nested deeper"):
        load({"e.json": '{"a":' * 100_000})


EDGES = pd.DataFrame({"source": [1.0, 2.0, 3.0], "target": [2.0, 3.0, 4.0]})
NODES = pd.DataFrame(
    {"id": [1.0, 2.0, 3.0, 4.0], "site": [1.0, 1.0, 2.0, 2.0], "age": [30.5, None, 41.0, 52.0]}
)
SITES = {1: "north", 2: "south"}


@pytest.mark.parametrize("suffix", ["dta", "sav", "rds", "RData"])
def test_statistics_packages(suffix, tmp_path, pairs, facts):
    labelled = NODES.assign(site=pd.Categorical(NODES["site"].map(SITES)))
    if suffix == "RData":
        rdata.write_rda(tmp_path / "study.RData", {"ties": EDGES, "staff": labelled})
    for name, frame in (("ties", EDGES), ("staff", labelled)):
        path = tmp_path / f"{name}.{suffix}"
        if suffix == "dta":
            frame.to_stata(path, write_index=False)
        elif suffix == "sav":
            labels = {"site": SITES} if name == "staff" else {}
            pyreadstat.write_sav(NODES if labels else frame, path, variable_value_labels=labels)
        elif suffix == "rds":
            rdata.write_rds(path, frame)
    network = read_network(tmp_path)
    assert pairs(network) == {"1-2", "2-3", "3-4"} and facts(network, "2") == {"site: north": 1, "age": None}


def test_a_damaged_spss_file_is_named(load):
    with pytest.raises(InputError, match=r"a\.sav is damaged.*SPSS"):
        load({"a.sav": b"$FL2" + bytes(range(200))})


def test_a_slow_reading_is_not_called_damage(load, monkeypatch):
    monkeypatch.setattr("rbsbm.reading.formats.statistics._SECONDS_ALWAYS_ALLOWED", 0)
    with pytest.raises(InputError, match=r"a\.sav could not be read within 0 seconds.*as CSV"):
        load({"a.sav": b"$FL2" + bytes(range(200))})


RING = [["source", "target"], *([f"p{n}", f"p{(n + 1) % 6}"] for n in range(6))]
STAFF = [["id", "About", None, "dept"], [None, "age", "note", None]]
STAFF += [[f"p{n}", 20.5 + n, "AB"[n % 2], {0: "sales", 3: "law"}.get(n)] for n in range(6)]
MERGES = [(0, 1, 0, 0), (0, 0, 1, 2), (0, 1, 3, 3), (2, 4, 3, 3), (5, 7, 3, 3)]


def xlsx(sheets, merges=()):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for top, bottom, left, right in merges:
        sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(content)
    return content.getvalue()


def xls(sheets, merges):
    book, content = xlwt.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.add_sheet(title, cell_overwrite_ok=True)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                sheet.write(row, column, cell)
    for merge in merges:
        sheet.merge(*merge)
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize("write", [xlsx, xls])
def test_merged_cells_and_a_header_of_two_rows(write, load, facts):
    network = load({f"b.{write.__name__}": write({"ties": RING, "staff": STAFF}, MERGES)})
    assert network.n_nodes == 6 and facts(network, "p4") == {"age": 24.5, "note: A": 1, "dept: law": 1}


def test_excel_s_escapes_formulas_and_codebooks(load, facts, noted):
    staff = [["id", "team", "age"], *([f"p{n}", ["x_x000D_\n", "y", "x"][n % 3], 20.5 + n] for n in range(6))]
    codebook = [["Field", "Meaning"], *([name, f"what the {name} is"] for name in staff[0])]
    network = load({"b.xlsx": xlsx({"ties": RING, "staff": staff, "notes": codebook})})
    assert network.n_nodes == 6 and facts(network, "p0") == {"team: x": 1, "age": 20.5}
    staff[1][2] = "=20+1"
    assert noted(load({"b.xlsx": xlsx({"ties": RING, "staff": staff})}), "1 formula", "C2", "save it")
    with pytest.raises(InputError, match=r"6 formulas.*Open the file in Excel"):
        load({"b.xlsx": xlsx({"ties": [[*RING[0], "weight"], *([*row, "=1+1"] for row in RING[1:])]})})


def test_gml_on_one_line_with_ampersands_and_mixed_directions(load, pairs):
    nodes = 'node [ id 0 label "R&reg &amp; co" ] node [ id 1 label "b" ] node [ id 2 label "c" ]'
    edges = "edge [ source 0 target 1 directed 0 ] edge [ source 1 target 2 ]"
    network = load({"g.gml": f'Creator "x" graph [ directed 1 {nodes} {edges} ]'})
    assert pairs(network) == {"0>1", "1>0", "1>2"} and network.names[0] == "R&reg & co"


def test_gexf_over_time_and_with_lists(load, facts):
    def values(key, *pairs):
        return (
            "<attvalues>"
            + "".join(f'<attvalue for="{key}" value="{v}" {t}/>' for v, t in pairs)
            + "</attvalues>"
        )

    latest, first = 'start="2010"', 'start="2000" end="2010"'
    nodes = "".join(
        f'<node id="{n}">{values(0, (f"[&quot;Rome, {n % 2}&quot;, Oslo]", latest), ("[B]", first))}</node>'
        for n in range(4)
    )
    edge = f'<edge source="0" target="1">{values("weight", (5, first), (0, latest))}</edge>'
    declared = '<attributes class="node"><attribute id="0" title="tags" type="liststring"/></attributes>'
    network = load(
        {"g.gexf": f"<gexf><graph>{declared}<nodes>{nodes}</nodes><edges>{edge}</edges></graph></gexf>"}
    )
    assert network.n_edges == 1 and facts(network, "1") == {"Oslo": 1, "Rome, 1": 1}


def test_graphml_s_group_boxes_are_a_category(load, facts):
    boxes = "".join(f'<node id="{g}"><graph><node id="{g}1"/><node id="{g}2"/></graph></node>' for g in "ab")
    network = load({"g.graphml": f'<graphml><graph>{boxes}<edge source="a1" target="b2"/></graph></graphml>'})
    assert network.n_nodes == 4 and facts(network, "b1") == {"group: b": 1}
