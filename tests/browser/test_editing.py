"""“I know better about this one”: from upload to download."""

import numpy as np
from playwright.sync_api import expect

import rbsbm


def pick(user, label, option):
    """From the box of an open popover, which lies outside the main area."""
    user.page.get_by_role("combobox", name=label).click()
    user.page.get_by_role("option").filter(has_text=option).first.click()


def test_split_merge_pin_undo_and_take_the_result_away(visit, office_folder, monkeypatch):
    user = visit()
    user.load(sorted(office_folder.glob("*.csv")))
    user.fit(3)
    user.open("Export")
    user.main.get_by_label("Note", exact=True).fill("Moves in May.")
    user.main.locator("h1").click()
    user.settle()
    user.open("Communities")
    user.rename("*Lab*")
    bar, heading = user.main.locator(".st-key-edits"), user.main.locator(".app-heading").first
    cards = user.figure("overview").locator(".rb-card")
    expect(bar).to_have_count(0)

    user.button("Split").click()
    expect(bar).to_contain_text("became community 4. The data fit worse than before: the evidence fell by")
    expect(cards).to_have_count(4)
    user.button("Undo").click()
    expect(bar).to_contain_text("All edits are undone")
    expect(cards).to_have_count(3)
    user.button("Redo").click()
    expect(cards).to_have_count(4)
    user.settle()
    user.button("Merge").click()
    pick(user, "Merge it with", "4 · ")
    expect(bar).to_contain_text("Merged community 4 into community 1. The data fit better")
    expect(heading).to_have_text("1 · *Lab*")
    user.settle()

    member = user.figure("typical").locator("[data-pick^='node:']").first
    node = member.get_attribute("data-pick").removeprefix("node:")
    member.click()
    user.arrive("Nodes")
    user.button("Pin").click()
    pick(user, "Pin to", "3 · ")
    expect(user.main).to_contain_text("is pinned to “3 · ")
    expect(user.main).to_contain_text("The model would put it in “1 · *Lab*”")
    user.settle()
    user.button("Unpin").click()
    expect(user.main).not_to_contain_text("is pinned to")
    user.page.reload()
    user.arrive("Nodes")
    user.button("Undo").click()
    expect(bar).to_contain_text("edited by hand: 1 split, 1 merge, 1 node now pinned.")

    user.open("Export")
    report = user.download(user.button("report.html")).decode()
    assert "edited by hand: 1 split" in report and "Moves in May." in report
    saved, variables = rbsbm.load_run(user.download(user.button("run.rbsbm"))), {}
    assert saved.labels[saved.row(node)] == 2 and saved.names == {0: "*Lab*"}
    monkeypatch.chdir(office_folder)
    expect(user.main.locator("pre:visible")).to_contain_text("edited by hand: 1 split")
    user.main.get_by_role("tab", name="Python code").click()
    exec(user.main.locator("pre:visible").filter(has_text="import rbsbm").inner_text(), variables)
    np.testing.assert_array_equal(variables["run"].labels, saved.labels)
