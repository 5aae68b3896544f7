"""The network's controls, mostly in a report: the same script as in the dashboard, without a server."""

import pytest
from defusedxml import ElementTree
from playwright.sync_api import expect

from rbsbm import RBSBM, Network, Run
from rbsbm.export.report import report_html
from tests.browser.driver import Visit


@pytest.fixture
def show(browser, tmp_path):
    visits = []

    def opened(run):
        (tmp_path / "report.html").write_text(report_html(run, sections=["network"]), encoding="utf-8")
        visits.append(Visit(browser, (tmp_path / "report.html").as_uri()))
        return visits[-1], visits[-1].page.locator(".rb-network")

    yield opened
    for each in visits:
        each.context.close()
        assert each.errors == []


def shown_ids(view):
    return set(view.evaluate("({ network }) => network.scene.nodes.map((node) => network.spec.id[node])"))


def places(view):
    return view.evaluate("({ network: { frame } }) => [...frame.x, ...frame.y]")


def test_a_node_is_found_and_its_neighbourhood_isolated_by_keyboard(show, pure_run, office):
    user, view = show(pure_run)
    view.get_by_label("Find a node").focus()
    user.page.keyboard.type("schref")
    user.page.keyboard.press("Enter")
    view.locator("[data-focus=steps]").focus()
    user.page.keyboard.press("ArrowDown")
    edges = office[0][(office[0] == "Schreffler").any(axis=1)]
    assert shown_ids(view) == set(edges.to_numpy().ravel())
    expect(view.locator("[data-focus=steps]")).to_be_focused()


def test_the_saved_picture_shows_what_is_on_screen(show, pure_run):
    user, view = show(pure_run.renamed(2, "مرحبا <b>"))
    before = places(view)
    view.locator("[data-focus=colour]").select_option("age")
    view.get_by_role("checkbox").nth(1).uncheck()
    assert places(view) == before
    view.locator("[data-focus=colour]").select_option("Community")
    view.get_by_role("button", name="Show only 3 · ").click()
    assert shown_ids(view) == set(pure_run.network.ids[pure_run.labels == 2])
    view.locator("[data-focus=beside]").select_option("site")
    picture = ElementTree.fromstring(user.download(user.page.get_by_role("button", name="SVG")))
    text = " ".join(picture.itertext())
    assert all(words in text for words in ("مرحبا <b>", "Pune", f"{pure_run.sizes[2]} of 90 nodes are shown"))
    assert "1 · " not in text


def test_a_bubble_opens_into_its_members(show, pure_run):
    _, view = show(pure_run)
    view.locator("[data-focus=layout]").select_option("bubbles")
    assert shown_ids(view) == set()
    x, y = view.evaluate(
        "({ network: { scene: { bubbles: [b] }, frame } }) => [frame.toX(b[1]), frame.toY(b[2])]"
    )
    view.locator(".rb-panel").click(position={"x": x, "y": y})
    assert shown_ids(view) == set(pure_run.network.ids[pure_run.labels == 0])


def test_links_are_filtered_by_relation_and_weight(show, office):
    edges = office[0].assign(weight=office[0].index % 4 + 1, relation="mail")
    edges.loc[edges.index % 3 == 0, "relation"] = "call"
    network = Network.from_pandas(edges, directed=True)
    _, view = show(Run(network, RBSBM(2).fit(network)))
    view.get_by_role("checkbox", name="Show mail").uncheck()
    view.get_by_role("slider").press("End")
    wanted = edges.query("relation == 'call' and weight == 4")
    assert view.evaluate("({ network }) => network.frame.links.length") == len(wanted)
    expect(view.locator(".rb-notes")).to_contain_text("below 4 are hidden. Hidden: mail.")


def test_the_reports_title_and_notes_outlast_a_reload(visit):
    user = visit()
    user.open("Export")
    user.enter("Title", "Who works <with> whom")
    user.settle()
    user.main.get_by_label("Note", exact=True).fill("Met in May.")
    user.main.locator("h1").click()
    user.settle()
    again = visit(user.page.url)
    expect(again.main.get_by_label("Note", exact=True)).to_have_value("Met in May.")
    report = again.download(again.button("report.html")).decode()
    assert "<title>Who works &lt;with&gt; whom</title>" in report and ">Met in May.</p>" in report
