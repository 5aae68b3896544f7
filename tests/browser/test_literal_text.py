"""Names that look like markup, formulas or links stay as they were typed."""

import csv
import io
import itertools
from xml.etree import ElementTree

import openpyxl
from playwright.sync_api import expect

NAMES = ["<b>R&D</b>", "*x*", "=1+1", "Schreffler", "مرحبا", "数学", ":red[a]", ":smile:"]
TEAMS = ["<i>T&1</i>", "_t2_"]
RENAMED = "<u>**mine**</u>"


def write_network(folder):
    """Two cliques joined by one link. The names are those of the second, smaller one."""
    groups = [[f"n{index}" for index in range(10)], NAMES]
    tables = {
        "edges.csv": [
            ("source", "target"),
            ("n0", NAMES[0]),
            *(pair for group in groups for pair in list(itertools.combinations(group, 2))[:-1]),
        ],
        "nodes.csv": [
            ("id", "team"),
            *((node, team) for group, team in zip(groups, TEAMS[::-1], strict=True) for node in group),
        ],
    }
    for name, rows in tables.items():
        with (folder / name).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    return [folder / name for name in tables]


def expect_all(locator, texts):
    for text in texts:
        expect(locator).to_contain_text(text)


def test_names_are_literal_in_every_view_and_export(visit, tmp_path):
    user = visit()
    user.load(write_network(tmp_path))
    user.fit(2)
    user.open("Communities")
    user.rename(RENAMED)
    user.figure("overview").locator(".rb-card-head button").nth(1).click()
    for key in ("members", "typical"):
        expect_all(user.figure(key), NAMES)
    for key in ("overview", "words", "bars", "covariates"):
        expect_all(user.figure(key), TEAMS[:1])
    expect_all(user.main.locator(".app-plain"), [TEAMS[0], RENAMED])
    cloud = ElementTree.fromstring(user.download(user.figure("members").get_by_role("button", name="SVG")))
    assert set(NAMES) <= set(cloud.itertext())

    user.figure("words").locator("[data-pick]").first.click()
    user.arrive("Covariates")
    expect_all(user.figure("holders"), [*NAMES, TEAMS[0]])
    expect_all(user.figure("weights-all"), [*TEAMS, RENAMED])
    user.figure("holders").get_by_role("button", name=NAMES[0]).click()
    user.arrive("Nodes")
    expect(user.main.locator(".app-heading")).to_have_text(NAMES[0])
    expect_all(user.figure("waterfall"), [TEAMS[0], RENAMED])
    expect_all(user.figure("neighbours"), NAMES[1:])
    user.main.get_by_role("tab", name="Memberships").click()
    expect_all(user.figure("grid-0"), NAMES)

    user.open("Network")
    assert set(NAMES) <= {name for name, _ in user.hover_nodes("network", 18)}
    expect_all(user.figure("blocks"), [RENAMED])

    user.open("Missing links")
    user.button("Find missing links").click()
    expect_all(user.figure("links"), NAMES[-2:])
    user.open("How sure?")
    user.button("Check stability").click()
    expect_all(user.figure("stability"), [RENAMED])

    user.open("Export")
    table = user.download(user.button("memberships.csv")).decode("utf-8-sig")
    ids = [row["id"] for row in csv.DictReader(io.StringIO(table))]
    assert set(NAMES) <= {node.removeprefix("'") for node in ids}
    book = openpyxl.load_workbook(io.BytesIO(user.download(user.button("All in Excel"))))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {*NAMES, RENAMED} <= {cell.value for cell in cells if cell.data_type == "s"}
    for label in ("GEXF for Gephi", "GraphML for Cytoscape"):
        elements = ElementTree.fromstring(user.download(user.button(label))).iter()
        assert set(NAMES) <= {element.get("id") for element in elements}

    (tmp_path / "report.html").write_bytes(user.download(user.button("report.html")))
    report = visit((tmp_path / "report.html").as_uri())
    expect_all(report.page.locator(".rb-cloud").filter(has_text=NAMES[1]), NAMES)
    expect(report.page.locator("h2, h3").filter(has_text=RENAMED).first).to_be_visible()
    assert report.hosts == set()
