"""A random network, written in a random dialect, reads back as itself."""

import csv
import gzip
import io
import random
import zipfile

import numpy as np
import openpyxl
import pytest

from rbsbm.reading.reader import read

FIRST = ["Zoë", "José", "Åsa", "Renée", "Jürgen", "Chloé", "Ann", "Bo", "Omar", "Li", "Maya", "Tom", "Iván"]
LAST = ["O'Neil", "Müller", "Peña", "Smith", "Khan", "Ito", "de Vries", "Novak"]
ID_STYLES = {
    "numbers": lambda rng, n: [str(i) for i in range(rng.choice([0, 1, 1000]), 2000)][:n],
    "padded": lambda rng, n: ["7", "NA", *(f"{i:03d}" for i in range(n - 2))],
    "codes": lambda rng, n: [f"p{i}" for i in range(n)],
    "names": lambda rng, n: rng.sample([f"{a} {b}" for a in FIRST for b in LAST], n),
    "surnames first": lambda rng, n: rng.sample([f"{b}, {a}" for a in FIRST for b in LAST], n),
    "hashtags": lambda rng, n: [
        f"#{a}{b}" for a in ("big", "red", "new", "top", "old", "fun") for b in FIRST
    ][:n],
}
HEADERS = [("source", "target", "id"), ("FROM", "TO", "Name"), ("kuka", "kenet", "tunnus"), None]
TEAMS = ["Genève", "Köln", "New York"]


def random_network(rng):
    ids = rng.choice(list(ID_STYLES.values()))(rng, rng.randint(25, 60))
    edges = {tuple(rng.sample(ids[:-2], 2)) for _ in range(4 * len(ids))}
    edges |= {(ids[0], ids[1]), (ids[1], ids[0])}
    nodes = {
        node: (rng.choice(TEAMS), rng.choice([None, *[rng.randint(10, 900_000) / 4] * 5]), rng.random() < 0.5)
        for node in ids
    }
    return sorted(edges), nodes


def written(rng, rows, header):
    """The rows as some program would save them."""
    if rng.random() < 0.1:
        book = openpyxl.Workbook()
        for row in [["Survey of 2024"], []] * (rng.random() < 0.5) + [header] * bool(header) + rows:
            book.active.append(row)
        book.save(content := io.BytesIO())
        return ".xlsx", content.getvalue()
    delimiter, comma = rng.choice(
        [(",", False), (";", True), (";", False), ("\t", True), ("\t", False), ("|", False)]
    )
    grouping, blank = rng.choice(["", ",", ","]), rng.choice(["", "N/A", "NA", "null", "#N/A"])
    yes, no = rng.choice([("yes", "no"), ("TRUE", "FALSE"), ("1", "0"), ("Y", "N")])
    padding, trailing = rng.choice(["", "", " "]), [""] * rng.choice([0, 0, 2])

    def text(cell):
        if isinstance(cell, float):
            number = f"{cell:{grouping}.2f}"
            return number.translate(str.maketrans(",.", ".,")) if comma else number
        return blank if cell is None else (yes if cell else no) if isinstance(cell, bool) else cell

    lines = [
        [padding + text(cell) + padding for cell in row] + trailing for row in [header] * bool(header) + rows
    ]
    for _ in range(rng.choice([0, 0, 3])):
        lines.insert(rng.randint(1, len(lines)), rng.choice([[], [""] * len(lines[0])]))
    ending = rng.choice(["\n", "\r\n", "\r"])
    out = io.StringIO()
    out.write(rng.choice(["", "", f"Survey of 2024{ending}{ending}", f"# exported, by me{ending}"]))
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(out, delimiter=delimiter, lineterminator=ending, quoting=quoting).writerows(lines)
    content = out.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]))
    if rng.random() < 0.1:
        return ".csv.gz", gzip.compress(content)
    if rng.random() < 0.1:
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
            archive.writestr("export/table.txt", content)
        return ".zip", packed.getvalue()
    return rng.choice([".csv", ".txt"]), content


@pytest.mark.parametrize("seed", range(150))
def test_a_random_dialect_reads_back(seed, load, pairs):
    rng = random.Random(seed)
    edges, nodes = random_network(rng)
    words = rng.choice(HEADERS)
    order = rng.sample(range(4), 4)
    spreadsheet = ".0" * (
        rng.random() < 0.3 and all(node == str(int(node)) for node in nodes if node.isdigit())
    )
    edge_rows = [[a + spreadsheet * a.isdigit(), b] for a, b in rng.sample(edges, len(edges))]
    node_rows = [
        [[node, *values][i] for i in order] for node, values in rng.sample(list(nodes.items()), len(nodes))
    ]
    node_header = [[words[2] if words else "id", "team", "salary", "remote"][i] for i in order]
    files = [written(rng, edge_rows, words and list(words[:2])), written(rng, node_rows, node_header)]
    network = load(
        {name + suffix: content for name, (suffix, content) in zip(rng.sample("ab", 2), files, strict=True)}
    )

    assert pairs(network) == {f"{a}>{b}" for a, b in edges}
    assert sorted(network.ids) == sorted(nodes)
    columns = {name: network.covariates.column(i) for i, name in enumerate(network.covariates.names)}
    teams, salaries, remote = zip(*(nodes[node] for node in network.ids), strict=True)
    expected = {f"team: {team}": np.array(teams) == team for team in set(teams)}
    expected |= {"salary": np.array(salaries, dtype=float), "remote": np.array(remote)}
    assert columns.keys() == expected.keys()
    for name, values in expected.items():
        np.testing.assert_array_equal(columns[name], values)


@pytest.mark.parametrize("seed", range(40))
def test_a_random_matrix_reads_back(seed, load, pairs):
    rng = random.Random(seed)
    edges, nodes = random_network(rng)
    ids = list(nodes)
    top, left = rng.random() < 0.6, rng.random() < 0.6
    zero, linked = rng.choice(["0", "0.0"] + [""] * (top and left)), set(edges)
    rows = [[a] * left + [str(rng.randint(1, 3)) if (a, b) in linked else zero for b in ids] for a in ids]
    header = [rng.choice(["", "name"])] * left + ids if top else None
    suffix, content = written(rng, rows, header)
    network = load({"m" + suffix: content})
    name = dict(zip(ids, ids if top or left else map(str, range(1, len(ids) + 1)), strict=True))
    assert list(network.ids) == list(name.values())
    assert pairs(network) == {f"{name[a]}>{name[b]}" for a, b in edges}


@pytest.mark.parametrize("seed", range(60))
def test_a_damaged_file_gives_a_network_or_a_message(seed):
    rng = random.Random(seed)
    edges, _ = random_network(rng)
    suffix, content = written(rng, [list(edge) for edge in edges], ["source", "target"])
    damaged = bytearray(content[: rng.choice([1, 10, 30, len(content) // 2, len(content)])])
    for _ in range(rng.choice([0, 5])):
        damaged[rng.randrange(len(damaged))] = rng.choice(b'",;\n\x00\xff ')
    reading = read(("edges" + suffix, bytes(damaged)))
    assert (reading.network is None) == bool(reading.problem)
