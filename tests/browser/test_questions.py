"""Two questions that an analyst puts to a result, each from upload to download."""

import io
import re

import networkx as nx
import numpy as np
import pandas as pd
from playwright.sync_api import expect

N = 151
TEAM = np.arange(N) % 3
NAMES = np.array(["Hub", *(f"Person {number}" for number in range(1, N))])


def write_firm(folder):
    """Three teams, which are the departments but for Person 4. Hub knows everybody."""
    rng = np.random.default_rng(0)
    linked = rng.random((N, N)) < np.where(TEAM[:, None] == TEAM, 0.3, 0.005)
    linked[0] = True
    edges = pd.DataFrame(NAMES[np.argwhere(np.triu(linked, 1))], columns=["source", "target"])
    departments = np.array(["<b>R&D</b>", "Sales - north", "Legal"])[np.where(np.arange(N) == 4, 2, TEAM)]
    lockers = [f"row {number}" for number in rng.integers(40, size=N)]
    nodes = pd.DataFrame({"id": NAMES, "locker": lockers, "department": departments})
    edges.to_csv(folder / "edges.csv", index=False)
    nodes.to_csv(folder / "nodes.csv", index=False)
    return edges


def fitted_firm(visit, folder):
    user, edges = visit(), write_firm(folder)
    user.load([folder / "edges.csv", folder / "nodes.csv"])
    user.fit()
    return user, nx.from_pandas_edgelist(edges)


def downloaded(user, label):
    return pd.read_csv(io.BytesIO(user.download(user.button(label).first)))


def test_does_this_just_follow_our_departments(visit, tmp_path):
    user, _ = fitted_firm(visit, tmp_path)
    user.open("Your columns")
    expect(user.main).to_contain_text("“locker” does no better than chance")
    expect(user.main).to_contain_text("Yes: the communities largely follow “department”")
    expect(user.figure("column-flows")).to_contain_text("<b>R&D</b>")
    expect(user.figure("exceptions")).to_contain_text("Person 4")

    user.click_at(user.figure("crosstab").locator(".nsewdrag"), 0.5, 0.5)
    user.figure("cell").wait_for()
    cell = downloaded(user, "These nodes as CSV")
    expect(user.figure("cell").locator("tbody tr")).to_have_count(len(cell))
    assert len(cell) > 45 and cell["value"].nunique() == cell["community"].nunique() == 1

    user.button("Refit without this column").click()
    expect(user.main).to_contain_text("This fit leaves out department.")
    expect(user.main).to_contain_text(re.compile(r"Of 151 nodes in both fits, \w+ moved"))
    expect(user.main).to_contain_text("Yes: the communities largely follow “department”")
    expect(user.main).not_to_contain_text("The fit saw this column")
    user.button("Refit from the links alone").click()
    expect(user.main).to_contain_text("rests on the links alone")
    user.settle()

    user.figure("ranking").locator(".ytick text").last.click()
    expect(user.main).to_contain_text("No: the communities do not follow “locker”")
    ranking = downloaded(user, "The ranking as CSV")
    assert ranking["column"].tolist() == ["department", "locker"] and not ranking["in_fit"].any()


def test_who_matters_and_who_bridges(visit, tmp_path):
    user, graph = fitted_firm(visit, tmp_path)
    user.open("Communities")
    user.choose("Compare with", "2 · ")
    expect(user.figure("comparison")).to_contain_text("department")
    team = dict(zip(NAMES, TEAM, strict=True))
    named = set(user.figure("linkers").locator("[data-pick^='node:']").all_inner_texts()) - {"Hub"}
    sides = {team[name] for name in named}
    across = [(a, b) for a, b in graph.edges if {team[a], team[b]} == sides and "Hub" not in (a, b)]
    assert len(sides) == 2 and named >= {name for pair in across for name in pair}

    user.open("Nodes")
    user.main.get_by_role("tab", name="All nodes").click()
    table = user.figure("all-nodes")
    first = table.locator("tbody tr").first
    table.get_by_role("button", name="Node", exact=True).click()
    expect(table.locator("tbody tr").nth(10)).to_contain_text("Person 10")
    table.get_by_role("button", name="Brokerage").click()
    expect(table.locator("[aria-sort=descending]")).to_have_text("Brokerage")
    first.get_by_role("button", name="Hub", exact=True).click()

    neighbours = user.figure("neighbours")
    expect(neighbours.locator("h4")).to_have_text(f"{N - 1} neighbours")
    for row in (49, 99):
        neighbours.locator("tbody tr").nth(row).scroll_into_view_if_needed()
    expect(neighbours.locator("tbody tr")).to_have_count(N - 1)
    neighbours.get_by_role("searchbox").fill("person 149")
    neighbours.get_by_role("button", name="Person").click()
    expect(user.main.locator(".app-heading")).to_have_text("Person 149")

    user.main.get_by_role("tab", name="All nodes").click()
    expect(table.locator("[aria-sort=descending]")).to_have_text("Brokerage")
    user.choose("Filter by the column", "department")
    user.choose("Only the value", "Legal")
    expect(user.main).to_contain_text("of 51, out of 151 nodes")
    user.enter("Search the table", "person 4")
    expect(user.main).to_contain_text("of 4, out of 151 nodes")
    user.page.reload()
    listed = downloaded(user, "This list as CSV")
    assert sorted(listed["id"]) == ["Person 4", "Person 41", "Person 44", "Person 47"]
    assert listed["degree"].tolist() == [graph.degree[node] for node in listed["id"]]
    assert listed["brokerage"].is_monotonic_decreasing and set(listed["department"]) == {"Legal"}
